"""A sweep goes on though the function that takes its further measures has moved."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from market_core import InputError, load_scenario
from market_core.parallel.pools import open_pool
from market_core.sweeps.grid import Grid
from market_core.sweeps.sweeping import run_grid


def crowd_size(seen):
    return {"size": seen.market.size}


def last_day(seen):
    return {"day": seen.market.day}


@pytest.fixture
def swept(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    grid = Grid.of(load_scenario("calm", days=20, seed=1), {"agents": [5, 6]})

    def swept(replicates, extra):
        with ThreadPoolExecutor(1) as thread, open_pool(None, None, thread) as pool:
            return run_grid(grid, tmp_path / "sweep", replicates, pool, None, extra)

    swept(1, "test_resuming:crowd_size")
    return swept


@pytest.mark.parametrize("function", ["crowd_size", "an_earlier_name"])
def test_a_moved_or_renamed_function_goes_on_and_the_stored_one_never_runs(
    swept, tmp_path, monkeypatch, function
):
    (tmp_path / "earlier_home.py").write_text("raise SystemExit('the stored module ran')")
    monkeypatch.syspath_prepend(tmp_path)
    manifest = tmp_path / "sweep/sweep.json"
    stored = json.loads(manifest.read_text()) | {"extra": f"earlier_home:{function}"}
    manifest.write_text(json.dumps(stored))
    resumed = swept(2, "test_resuming:crowd_size")
    assert resumed.ran == 2 and resumed.values("size").tolist() == [[5, 5], [6, 6]]


@pytest.mark.parametrize("extra", ["test_resuming:last_day", None])
def test_other_measures_are_a_different_sweep(swept, extra):
    with pytest.raises(InputError, match="different sweep"):
        swept(2, extra)
