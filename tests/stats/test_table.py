"""One entry in the table of statistics is enough for `analyze`, its JSON and sweeps."""

import math
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from market_core import analyze, open_sweep, run, sweep
from market_core.base.results import Result
from market_core.stats import table
from market_core.stats.statistic import Data, Statistic
from released import freeze

RELEASES = sorted(Path(__file__).parents[1].glob("released/*/sweeps"))


@dataclass(frozen=True)
class Extremes(Result):
    worst: float
    best: float


def extremes(returns):
    if not len(returns):
        return Extremes(math.nan, math.nan)
    return Extremes(returns.min(), returns.max())


def declare(monkeypatch, **entry):
    words = {"plain_name": "worst day", "technical_name": "minimum", "meaning": "It hurts."}
    monkeypatch.setattr(table, "STATISTICS", [*table.STATISTICS, Statistic(**entry, **words)])


@pytest.fixture
def worst_day(monkeypatch):
    declare(
        monkeypatch, name="worst_day", path="extremes.worst", function=extremes, needs=Data.RETURNS
    )


def test_an_entry_appears_in_the_analysis_its_json_and_its_report(worst_day, cli):
    Path("a.csv").write_text("Close\n100\n50\n100\n110\n")
    found = pickle.loads(pickle.dumps(analyze("a.csv")))
    assert found.extremes.worst == pytest.approx(-math.log(2))
    assert not hasattr(found, "extreme")
    assert cli("analyze", "a.csv", "--json").json["extremes"] == pytest.approx(
        {"worst": -math.log(2), "best": math.log(2)}
    )
    assert "worst day  -0.693 (minimum). It hurts." in cli("analyze", "a.csv", "--full").out


def test_an_entry_whose_data_the_source_lacks_is_null(monkeypatch, cli):
    declare(monkeypatch, name="trade_count", function=len, needs=Data.TRADE_TIMES)
    Path("a.csv").write_text("Close\n100\n50\n100\n110\n")
    assert cli("analyze", "a.csv", "--json").json["trade_count"] is None
    assert "Further statistics" not in cli("analyze", "a.csv", "--full").out
    assert analyze("calm", days=20, seed=1).trade_count > 0


def test_an_entry_is_a_measure_of_sweeps(worst_day, tmp_path):
    with ThreadPoolExecutor(1) as thread:
        row = sweep("calm", out=tmp_path, days=50, seed=1, executor=thread).table()
    closes = run("calm", days=50, seed=int(row["seed"][0])).table("days")["price"]
    assert row["worst_day"][0] == np.diff(np.log(closes)).min()


@pytest.mark.parametrize("stored", RELEASES, ids=lambda path: path.parent.name)
def test_a_stored_sweep_that_lacks_a_measure_opens_and_resumes(worst_day, stored, tmp_path):
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    whole = open_sweep(tmp_path / "finished").table()
    assert "worst_day" not in whole
    for name, missing in (("finished", 0), ("unfinished", 2)):
        resumed = freeze.swept(tmp_path / name)
        assert resumed.ran == np.isfinite(resumed.values("worst_day")).sum() == missing
        assert resumed.table()["kurtosis"] == pytest.approx(whole["kurtosis"], nan_ok=True)
        assert "did not measure" in resumed.warnings[0] and "worst_day" in resumed.warnings[0]
        assert "worst_day" in resumed.to_dict()["summary"][0]


def test_names_are_distinct_and_an_attribute_has_one_estimator():
    assert len({each.name for each in table.STATISTICS}) == len(table.STATISTICS)
    estimators = {(each.attribute, each.function, each.needs) for each in table.STATISTICS}
    assert len(estimators) == len({each.attribute for each in table.STATISTICS})
