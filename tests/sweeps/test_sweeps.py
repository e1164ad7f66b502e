import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from market_core import InputError, MarketError, load_scenario, open_sweep, run, sweep
from market_core.base.folders import claimed
from market_core.parallel.pools import open_pool
from market_core.stats.hurst import estimate
from market_core.sweeps.grid import Grid
from market_core.sweeps.sweeping import run_grid
from support import COMMAND, posix_only, wait_until

VARY = {"price_response": "0:0.5:0.25", "friction": "0.02,0.01..0.03"}


def in_threads(folder, vary=VARY, scenario="calm", **options):
    with ThreadPoolExecutor(2) as threads:
        return sweep(
            scenario, vary, out=folder, executor=threads, **({"days": 200, "seed": 5} | options)
        )


def results(folder):
    return pd.read_parquet(folder / "results.parquet")


def test_results_depend_neither_on_the_workers_nor_on_the_rest_of_the_grid(tmp_path):
    in_threads(tmp_path / "threads", replicates=2)
    sweep("calm", VARY, out=tmp_path / "processes", days=200, seed=5, replicates=2, workers=2)
    table = results(tmp_path / "threads")
    pd.testing.assert_frame_equal(table, results(tmp_path / "processes"))
    assert list(table.price_response) == [0] * 4 + [0.25] * 4 + [0.5] * 4 and table.seed.is_unique
    assert (
        list(table.columns[:4]) == ["price_response", "friction", "replicate", "seed"]
        and table.columns[-1] == "error"
    )
    np.testing.assert_allclose(pd.read_csv(tmp_path / "threads/results.csv").hurst, table.hurst)

    in_threads(tmp_path / "one", {"price_response": [0.5]})
    assert results(tmp_path / "one").final_price[0] == table.final_price[10]


def test_run_repeats_a_row_and_its_measures_are_as_defined(tmp_path):
    in_threads(tmp_path)
    row = next(results(tmp_path)[3:].itertuples())
    again = run(
        "calm", days=200, seed=row.seed, price_response=row.price_response, friction=row.friction
    )
    log_price, trades = np.log(again.table("days")["price"]), again.table("trades")
    assert (row.final_price, row.trades) == (again.final_price, again.counts["trades"])
    assert (row.mean_price, row.log_price_variance) == pytest.approx(
        (np.exp(log_price.mean()), log_price.var())
    )
    assert row.kurtosis == pytest.approx(stats.kurtosis(np.diff(log_price)))
    strokes = np.arange(0, 200 * 390 + 1, 4) / 390
    sampled = np.append(1.0, trades["price"])[np.searchsorted(trades["time"], strokes)]
    assert row.hurst == pytest.approx(estimate(np.diff(np.log(sampled))))


def test_means_have_students_intervals(tmp_path):
    means = in_threads(tmp_path, replicates=4).means("volatility")
    values = results(tmp_path).volatility[-4:]
    assert (means.low[-1, -1], means.high[-1, -1]) == pytest.approx(
        stats.t.interval(0.95, 3, values.mean(), values.sem())
    )


def test_more_replicates_do_only_what_is_missing(tmp_path):
    first = in_threads(tmp_path, seed=None)
    assert [in_threads(tmp_path, seed=None, replicates=count).ran for count in (3, 3, 2)] == [
        12,
        0,
        0,
    ]
    assert open_sweep(tmp_path).runs == 18 and open_sweep(tmp_path).grid == first.grid


def test_a_different_sweep_or_a_second_process_is_refused(tmp_path):
    in_threads(tmp_path / "sweep")
    for change, cause in (
        ({"days": 9}, "days"),
        ({"seed": 6}, "seed"),
        ({"vary": {"agents": [5]}}, "what it varies"),
    ):
        with pytest.raises(InputError, match=f"differs in {cause}"):
            in_threads(tmp_path / "sweep", **change)
    with claimed(tmp_path / "sweep"), pytest.raises(InputError, match="Another process"):
        in_threads(tmp_path / "sweep")
    with pytest.raises(InputError, match="holds something else"):
        in_threads(tmp_path)


def test_a_failed_run_is_a_row(tmp_path):
    assert in_threads(tmp_path, {"memory": [2, 50], "degree": [0, 2]}, "csem-stable").failed == 1
    table = results(tmp_path)
    assert "memory must be" in table.error[1] and table.highest_price.isna().tolist() == [
        False,
        True,
        False,
        False,
    ]


def die_with_seven_agents(seen):
    if seen.market.size == 7:
        os._exit(1)
    return {}


def test_a_dead_worker_costs_only_its_run(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(os.path.dirname(__file__))  # noqa: PTH120
    grid = Grid.of(load_scenario("calm", days=50), {"agents": "5:10:1"})
    with open_pool(2) as pool:
        run_grid(grid, tmp_path, 1, pool, None, "test_sweeps:die_with_seven_agents")
    assert results(tmp_path).set_index("agents").error.dropna().to_dict() == {7: "the worker died"}


def test_workers_that_all_fail_stop_the_sweep(tmp_path, monkeypatch):
    monkeypatch.setattr("market_core.runs.tasks.ENGINE", 0)
    with pytest.raises(MarketError, match=r"keep failing .*another release"):
        in_threads(tmp_path, replicates=9)
    monkeypatch.undo()
    assert in_threads(tmp_path, replicates=9).failed == 0


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    in_threads(folder, {"agents": [100]}, days=4000, replicates=120)
    return results(folder)


@posix_only
@pytest.mark.parametrize(("stop", "status"), [("SIGKILL", -9), ("SIGINT", 130), ("full disk", 1)])
def test_a_stopped_sweep_goes_on(tmp_path, unbroken, stop, status):
    import resource

    def prepare():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        if stop == "full disk":
            resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    folder = tmp_path / "stopped"
    arguments = [
        "sweep",
        "calm",
        "--vary",
        "agents=100",
        "--days",
        "4000",
        "--seed",
        "5",
        "--replicates",
        "120",
    ]
    with subprocess.Popen(
        [*COMMAND, *arguments, "--out", folder, "--workers", "1"],
        preexec_fn=prepare,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        if stop != "full disk":
            wait_until((folder / "results.parquet").exists)
            process.send_signal(getattr(signal, stop))
        errors = process.communicate(timeout=100)[1]  # this also waits for any orphaned worker
    assert process.returncode == status and "Traceback" not in errors
    assert 0 < in_threads(folder, {"agents": [100]}, days=4000, replicates=120).ran < 120
    pd.testing.assert_frame_equal(results(folder), unbroken)


@given(st.integers(-500, 500), st.integers(1, 50), st.integers(0, 30), st.sampled_from([1, -1]))
def test_a_range_includes_its_stop_without_round_off(start, step, count, sign):
    text = f"{start / 100}:{(start + sign * step * count) / 100}:{sign * step / 100}"
    axis = Grid.of(load_scenario("calm"), {"price_response": text}).axes["price_response"]
    assert axis == [(start + sign * step * each) / 100 for each in range(count + 1)]


def test_a_huge_grid_is_not_built():
    grid = Grid.of(
        load_scenario("calm", seed=1), dict.fromkeys(("agents", "days", "cash"), "2:401:1")
    )
    assert grid.points == 400**3 and grid.settings(grid.points - 2) == {
        "agents": 401,
        "days": 401,
        "cash": 400,
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--vary", "fricton=1,2"], "Did you mean 'friction'"),
        (["--vary", "friction=1,-2"], "friction must be"),
        (["--vary", "friction=1:0:0.1"], "must lead from START"),
        (["--vary", "friction=0:1:0"], "must lead from START"),
        (["--vary", "friction=0:1:1e-9"], "more than 100,000"),
        (["--vary", "seed=1,2"], "--replicates"),
        (["--vary", "agents=2,3", "--vary", "agents=4"], "twice"),
        (["--vary", "agents=2:999:1", "--replicates", "999999"], "the limit is"),
        (["--measure", "hurts"], "Did you mean 'hurst'"),
        (["--workers", "0"], "workers must be"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(cli, tmp_path, arguments, message):
    outcome = cli("sweep", "calm", "--out", "out", *arguments)
    assert outcome.status == 2 and message in outcome.err and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "vary",
    [["price_response=[0,1.25],0.5,0..1"], ["price_response.1=1:1.5:0.25", "adaptive=true,false"]],
)
def test_the_command_draws_a_curve_or_a_heat_map(cli, tmp_path, vary):
    arguments = [
        "sweep",
        "wild",
        "--days",
        100,
        "--replicates",
        2,
        "--out",
        "out",
        *(f"--vary={each}" for each in vary),
    ]
    assert (
        "95% interval" in cli(*arguments, "--full", "--plot", "a.png").out
        and (tmp_path / "a.png").exists()
    )
    found = cli(*arguments, "--json").json
    assert (
        found["ran"] == 0
        and found["summary"][0]["hurst"]["low"] < found["summary"][0]["hurst"]["mean"]
    )
