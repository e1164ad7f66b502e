from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from market_core import InputError, reproduce
from market_core.experiments import fits
from market_core.experiments.experiment import Figure
from market_core.experiments.thesis import EXPERIMENTS, csem_phases, dsem_phases


def test_the_fits_recover_planted_laws():
    x = np.arange(0.14, 0.5, 0.01)
    assert fits.divergence(x, 0.05 * (x - 0.12) ** -1.57) == pytest.approx((0.12, 1.57), abs=0.002)
    responses = np.round(np.arange(-0.4, 0.1, 0.02), 2)
    hurst = np.where(responses > -0.33, 0.28 + 0.3 * (responses + 0.33), 0.01)
    assert dsem_phases.transition(responses, hurst) == pytest.approx((-0.33, 0.28))


def test_finite_size_scaling_recovers_planted_exponents():
    errors, sizes = np.arange(0.01, 0.5, 0.01), np.array(list(csem_phases.DAYS_BY_SIZE))[:, None]
    critical = 0.082 + 0.4 * sizes ** (-1 / 1.82)  # all below 0.14, where the fits start
    distance = np.maximum(errors - critical, 1e-9)
    found = csem_phases._scaling_figures(
        errors, 0.5 * distance**-1.73, distance**-1.29, sizes**1.5 * np.ones(len(errors))
    )
    assert found == pytest.approx([0.082, 1.73, 1.82, 1.29, 1.5], rel=0.03)


def test_the_rule_of_agreement_can_say_no():
    figure = Figure(np.array([1.0, 1.1, 0.9, np.nan]))
    assert figure.matches(1.25, 0.1) and not figure.matches(1.3, 0.1)
    assert f"{figure:.2f}" == "1.00±0.25" and not Figure(np.array([np.nan])).matches(1, 99)


def test_quick_covers_ten_claims_writes_a_report_and_resumes(cli, tmp_path):
    found = cli("reproduce", "--quick", "--seed", 2, "--out", "out", "--json").json
    assert [claim["id"] for claim in found["claims"]] == list(range(1, 15))
    assert sum(claim["agrees"] is not None for claim in found["claims"]) >= 10
    assert all({"claim", "thesis", "measured"} <= set(claim) for claim in found["claims"])
    # Those that the rules were independently checked against, and that do not hang on noise.
    assert all(claim["agrees"] for claim in found["claims"] if claim["id"] in (2, 8, 9, 10))
    report = (tmp_path / "out/report.md").read_text(encoding="utf-8")
    assert found["claims"][1]["measured"] in report and (tmp_path / "out/dsem-1.png").exists()
    assert cli("reproduce", "--quick", "--out", "out", "--json").json["claims"] == found["claims"]
    assert "holds a quick reproduction" in cli("reproduce", "--out", "out").err


def shrunk(study):
    scenario = {
        **study.scenario,
        "agents": min(study.scenario.get("agents", 100), 500),
        "days": 200,
    }
    vary = dict(study.vary)
    if "agents" in vary:
        vary["agents"] = [20 * (index + 1) for index in range(len(vary["agents"]))]
    return replace(study, scenario=scenario, vary=vary, replicates=2)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", [name for name, each in EXPERIMENTS.items() if each.quick is None])
def test_the_long_experiments_reach_a_conclusion_when_shrunk(name, tmp_path):
    experiment = EXPERIMENTS[name]
    small = replace(
        experiment, studies={key: shrunk(study) for key, study in experiment.studies.items()}
    )
    with ThreadPoolExecutor(2) as threads:
        result = reproduce(small, out=tmp_path, seed=1, executor=threads)
    judged = [claim.agrees in (True, False) for claim in (*result.claims, *result.checks)]
    assert result.failed == 0 and (judged or result.questions) and all(judged)


def test_listing_and_bad_names(cli):
    assert all(name in cli("reproduce", "--list").out for name in EXPERIMENTS)
    assert "Did you mean 'pareto'" in cli("reproduce", "paretto").err
    with pytest.raises(InputError, match="no quick form"):
        reproduce("pareto", quick=True)
