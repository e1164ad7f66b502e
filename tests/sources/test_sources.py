"""Files, runs, scenarios and data in memory all become the same kind of series."""

import math
from contextlib import contextmanager

import numpy as np
import pytest

from market_core import InputError, read_prices, run
from market_core.sources.options import SimulationProgress


def test_a_preset_its_run_and_its_folder_give_one_series(tmp_path):
    made = run("calm", seed=3, days=253, agents=20, out=tmp_path / "stored")
    named = read_prices("calm", seed=3, days=253, settings={"agents": 20})
    for series in (named, read_prices(made), read_prices(tmp_path / "stored"), read_prices(named)):
        np.testing.assert_array_equal(series.values, made.table("days")["price"])
        assert series.run.seed == series.to_dict()["seed"] == 3
        assert series.notes == ["DSEM with 20 agents and seed 3"]
        assert (series.label(0), series.spacing) == ("day 0", "simulated days")
        assert (series.years, series.rows_a_year) == (1, 252)


def test_progress_is_shown_only_for_the_simulation_that_it_was_passed_to():
    seen = []

    class Recorder(SimulationProgress):
        @contextmanager
        def during(self, scenario):
            seen.append(scenario.name)
            yield lambda done, total: seen.append((done, total))
            seen.append("closed")

    read_prices("calm", days=5, simulation_progress=Recorder())
    read_prices([1, 2, 3], simulation_progress=Recorder())
    read_prices("calm", days=7)
    assert seen[0] == "calm" and seen[-2:] == [(5, 5), "closed"]
    assert seen.count("closed") == 1


def test_a_file_has_no_run_and_wins_its_name_from_a_preset(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "calm").write_text("price\n10\n11\n12\n")
    series = read_prices("calm")
    assert list(series.values) == [10, 11, 12]
    assert series.run is None and series.to_dict()["seed"] is None
    assert (series.label(0), series.spacing) == ("row 1", "undated")
    assert math.isnan(series.years)


def test_data_are_still_suspected_when_read_again():
    series = read_prices([100, 101, 100, 101, 50, 50.5, 50, 50.5])
    assert "2-for-1 split" in series.warnings[0]
    assert read_prices(series).warnings == series.warnings


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("clam", {}, "file or preset"),
        ("absent.csv", {}, "There is no file"),
        ("absent.toml", {}, "There is no file"),
        ([1, 2, 3], {"seed": 0}, "only to a preset"),
        ([1, 2, 3], {"sede": 0}, "seed"),
        (object(), {}, "A source is"),
    ],
)
def test_what_is_no_source_is_refused(source, options, message):
    with pytest.raises(InputError, match=message):
        read_prices(source, **options)
