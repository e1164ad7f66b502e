"""Running experiments: the command, its report, and resuming."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from market_core import InputError, reproduce
from market_core.experiments.catalogue import EXPERIMENTS
from market_core.experiments.experiment import Claim, Experiment, Findings, Study


def test_a_folder_with_an_earlier_release_s_sweep_goes_on(tmp_path):
    small = {"model": "dsem", "agents": 20, "days": 50}
    earlier = replace(
        EXPERIMENTS["pareto"],
        studies={"wealth": Study(small, {}, 1)},
        conclude=lambda _: Findings(),
    )
    studies = {
        name: replace(study, scenario=small, replicates=1)
        for name, study in EXPERIMENTS["pareto"].studies.items()
    }
    with ThreadPoolExecutor(1) as thread:
        reproduce(earlier, out=tmp_path, seed=1, executor=thread)
        manifest = tmp_path / "pareto/wealth/sweep.json"
        gone = {"extra": "market_core.experiments.questions:richest"}
        manifest.write_text(json.dumps(json.loads(manifest.read_text()) | gone))
        found = reproduce(
            replace(EXPERIMENTS["pareto"], studies=studies), out=tmp_path, executor=thread
        )
    assert (found.seed, found.failed, len(found.questions)) == (1, 0, 1) and manifest.exists()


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
        assert "1 of 3 claims agrees, 1 at odds, 1 undecided, 1 not run" in text
        assert "ask nicely" in text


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
    screen = cli("reproduce", "--quick", "--out", "out").out.splitlines()
    assert screen[0].startswith("Set beside the thesis") and len(screen) <= 30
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
