from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from market_core import InputError, reproduce
from market_core.experiments import fits
from market_core.experiments.catalogue import EXPERIMENTS
from market_core.experiments.experiment import Claim, Experiment, Figure, Findings
from market_core.experiments.thesis import dsem_phases
from market_core.experiments.verdicts import Estimate, all_of, between, mostly


def test_the_fits_recover_planted_laws():
    x = np.arange(0.14, 0.5, 0.01)
    assert fits.fit_divergence(x, 0.05 * (x - 0.12) ** -1.57) == pytest.approx(
        (0.12, 1.57), abs=0.002
    )
    responses = np.round(np.arange(-0.4, 0.1, 0.02), 2)
    hurst = np.where(responses > -0.33, 0.28 + 0.3 * (responses + 0.33), 0.01)
    assert dsem_phases.transition(responses, hurst) == pytest.approx((-0.33, 0.28))


def test_the_variance_of_a_divergence_is_scipys():
    from scipy.optimize import curve_fit

    x = np.arange(0.14, 0.5, 0.01)
    logs = np.log(0.05 * (x - 0.1) ** -1.6) + np.random.default_rng(0).normal(0, 0.05, len(x))
    _, covariance = curve_fit(lambda x, b, at, c: c - b * np.log(x - at), x, logs, [1.6, 0.1, -3])
    assert fits.divergence_variance(x, np.exp(logs)) == pytest.approx(covariance[0, 0], rel=0.01)
    assert fits.weighted_mean(np.array([1, 4, np.nan]), np.array([1, 2, 1])) == pytest.approx(2)


def test_a_slope_over_its_error_is_scipys():
    from scipy.stats import linregress

    x, y = np.random.default_rng(0).normal(size=(2, 30))
    fitted = linregress(x, x + y)
    assert fits.slope_over_error(x, x + y) == pytest.approx(fitted.slope / fitted.stderr)


def test_noise_is_undecided_and_never_a_yes():
    assert Estimate(1.75, 0.02, 0.07).confirms(1.73, 0.03) is True
    assert Estimate(1.73, 0.3, 1.0).confirms(1.73, 0.03) is None
    assert (
        Estimate(1.85, 0.02, 0.07).confirms(1.73, 0.03) is None
    )  # the thesis may have been unlucky
    assert Estimate(2.0, 0.02, 0.07).confirms(1.73, 0.03) is False
    assert Estimate.of(Figure(np.array([1.73]))).confirms(1.73, 0.03) is None
    figure = Figure(np.array([1.0, 1.1, 0.9]))  # 0.75 to 1.25
    assert [between(figure, least) for least in (0.7, 1, 1.3)] == [True, None, False]
    assert [mostly(np.arange(20) < count) for count in (15, 14, 6, 5)] == [True, None, None, False]
    assert all_of(np.True_, True) is True and all_of(True, None) is None
    assert all_of(None, np.False_) is False


def test_the_report_tells_undecided_from_not_run(cli, tmp_path, monkeypatch):
    found = Findings({1: ("1", np.True_), 2: ("2", False), 3: ("3", None)})
    claims = [Claim(number, "", "", "", needs="ask nicely") for number in (1, 2, 3, 4)]
    monkeypatch.setitem(EXPERIMENTS, "own", Experiment("own", "", lambda _: found, {}, {}, claims))
    printed = cli("reproduce", "own", "--out", "out", "--json").json["claims"]
    assert [(each["agrees"], each["verdict"], each["needs"]) for each in printed] == [
        (True, "yes", None),
        (False, "no", None),
        (None, "undecided", None),
        (None, "not run", "ask nicely"),
    ]
    report = (tmp_path / "out/report.md").read_text(encoding="utf-8")
    for text in (report, cli("reproduce", "own").out):
        assert "1 of 3 claims agree, 1 at odds, 1 undecided, 1 not run" in text
        assert "ask nicely" in text


def test_the_rule_of_agreement_can_say_no():
    figure = Figure(np.array([1.0, 1.1, 0.9, np.nan]))
    assert figure.matches(1.25, 0.1) and not figure.matches(1.3, 0.1)
    assert f"{figure:.2f}" == "1.00±0.25" and not Figure(np.array([np.nan])).matches(1, 99)


def test_quick_covers_ten_claims_writes_a_report_and_resumes(cli, tmp_path):
    found = cli("reproduce", "--quick", "--seed", 2, "--out", "out", "--json").json
    assert [claim["id"] for claim in found["claims"]] == list(range(1, 17))
    assert sum(claim["agrees"] is not None for claim in found["claims"]) >= 10
    assert [claim["id"] for claim in found["claims"] if claim["needs"]] == [3, 15, 16]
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
    judged = [claim.verdict != "not run" for claim in (*result.claims, *result.checks)]
    assert result.failed == 0 and (judged or result.questions) and all(judged)


def test_listing_and_bad_names(cli):
    assert all(name in cli("reproduce", "--list").out for name in EXPERIMENTS)
    assert "Did you mean 'pareto'" in cli("reproduce", "paretto").err
    with pytest.raises(InputError, match="no quick form"):
        reproduce("pareto", quick=True)
