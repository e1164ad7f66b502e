"""Every public function does the obvious thing with its arguments, or raises InputError."""

import datetime
import inspect
import io
import random
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import fields
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import market_core
from market_core import InputError, analyze, fis, hurst, load_scenario, read_prices, resume, run
from market_core.sources.options import SourceOptions

PRICES = 100 * np.exp(np.random.default_rng(1).normal(0, 0.01, (600, 2)).cumsum(axis=0))
TABLE = pd.DataFrame(
    {"Date": pd.bdate_range("2020-01-01", periods=600), "A": PRICES[:, 0], "B": PRICES[:, 1]}
)
FUNCTIONS = sorted(
    {
        each.__name__
        for name in market_core.__all__
        if inspect.isfunction(each := getattr(market_core, name))
    }
)
ODD = [
    *(None, True, False, 0, 1, -999, 2.5, float("nan"), float("inf"), 10**400, 1j, Decimal(2)),
    *("", "x", "2", "a\0b", "\ud800", "x" * 300, b"x", Path("x"), io.StringIO("1\n2\n")),
    *([], [0.5, 0.5], ["A", "B"], [[1, 2], [3]], [None], (1, 2), {1, 2}, range(3)),
    *({}, {"A": 1}, {1: 2}, {"A": [None]}, {"agents": {}}, {"model": 5}, {"A": [1], "B": [1, 2]}),
    *(np.int64(2), np.array(2.0), np.zeros((2, 2)), np.array(["a", "b"]), np.array([1j, 2j])),
    *(datetime.date(2020, 2, 3), pd.Timestamp("2020-02-03", tz="UTC"), pd.NaT, pd.NA),
    *(TABLE[:9], TABLE["A"][:9], TABLE["Date"][:9], pd.DataFrame(PRICES[:9]), pd.DataFrame()),
    *(object(), str, lambda: None),
]
EACH = 12
"""How many of those each argument is tried with. Set it to len(ODD) to try them all."""


class Started(BaseException):
    """The arguments were accepted, and the long work would begin."""


class Idle(Executor):
    def submit(self, *_):
        raise Started


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return run("calm", days=20, agents=10, seed=1, out="stored")


def good_call(name, stored):
    """Arguments that work. With an executor, any scheduler is refused before it is called."""
    small, short = {"days": 20, "agents": 10, "seed": 1}, TABLE[["Date", "A"]][:12]
    if name == "open_sweep":
        with ThreadPoolExecutor(1) as thread:
            return [market_core.sweep("calm", out="swept", executor=thread, **small)], {}
    return {
        "backtest": ([short], {"strategies": [lambda view: None]}),
        "fis": ([TABLE[:12]], {"executor": Idle()}),
        "hurst": ([PRICES[:12, 0]], {}),
        "list_presets": ([], {}),
        "load_scenario": (["calm"], small | {"friction": 0.1, "events": [], "model": "dsem"}),
        "open_run": ([stored], {}),
        "reproduce": ([], {"quick": True, "executor": Idle()}),
        "resume": ([stored], {}),
        "run": (["calm"], small),
        "sweep": (["calm"], small | {"out": "swept", "executor": Idle()}),
        "synthesize": (["fgn"], {"length": 10, "hurst": 0.6}),
    }.get(name, ([short], {}))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_any_argument_is_taken_or_refused(name, stored):
    function, (first, usual) = getattr(market_core, name), good_call(name, stored)
    parameters = inspect.signature(function).parameters
    options = [each.name for each in fields(SourceOptions)] * ("options" in parameters)
    choose, faults = random.Random(name), []
    ours = [stored, stored.scenario, read_prices(PRICES[:12, 0])]
    for place, key in enumerate(dict.fromkeys([*parameters, *usual, *options, "misspelt"])):
        for value in choose.sample(ODD, EACH) + ours:
            if value is None and key == "executor":
                continue
            given, named = ([value], usual) if place == 0 else (first, usual | {key: value})
            try:
                function(*given, **named)
            except (InputError, Started):
                pass
            except Exception as error:
                faults.append(f"{key}={value!r:.30}: {error!r:.90}")
    assert not faults, "\n".join(faults)


def test_numbers_and_lists_name_columns():
    np.testing.assert_array_equal(read_prices(TABLE, column=3, date_column=1).values, TABLE["B"])
    assert list(fis(TABLE.assign(C=1.0), column=["B", "A"]).assets) == ["B", "A"]


def test_a_number_marks_missing_prices(tmp_path):
    (tmp_path / "p.csv").write_text("price\n10\n-999\n-999.00\n11\n")
    for source in (tmp_path / "p.csv", [10, -999, 11]):
        assert list(read_prices(source, missing=-999).values) == [10, 11]


def test_weights_may_be_a_list_or_a_series():
    expected = fis(TABLE, weights="A=0.25,B=0.5").to_dict()
    for weights in ([0.25, 0.5], np.array([0.25, 0.5]), pd.Series({"B": "50%", "A": 0.25})):
        assert fis(TABLE, weights=weights).to_dict() == expected
    with pytest.raises(InputError, match="one for each of: A, B"):
        fis(TABLE, weights=[1])


def test_sources_may_come_as_one_list():
    assert list(fis(["calm", "trending"], days=30, seed=1).assets) == ["calm", "trending"]
    assert len(fis([10, 11, 12]).assets) == 1


def test_hurst_takes_the_steps_of_a_series():
    returns = np.diff(np.log(PRICES[:, 0]))
    expected = hurst(returns, "whittle").value
    for series in (read_prices(PRICES[:, 0]), read_prices(returns, kind="returns")):
        assert hurst(series, "whittle").value == pytest.approx(expected)


def test_a_run_stands_for_its_folder_and_true_shows_progress(stored, capsys):
    assert resume(stored, days=30, progress=True).days == 30
    assert capsys.readouterr().err.endswith("100%\n")
    with pytest.raises(InputError, match="not stored"):
        resume(run(scenario="calm", days=5))


def test_a_scenario_is_a_source_and_a_tilde_is_home(stored, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(Path.cwd()))
    for source in (stored.scenario, stored.scenario.to_dict(), "~/stored"):
        np.testing.assert_array_equal(read_prices(source).values, stored.table("days")["price"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fis(TABLE, fractional="no"), "fractional must be either True or False; got 'no'"),
        (lambda: analyze(TABLE, header_rows=1.5), "header_rows must be a whole number"),
        (lambda: read_prices(TABLE["Date"].to_numpy()), "A source is"),
        (lambda: hurst(PRICES, metod="rs"), "Did you mean 'method'"),
        (lambda: market_core.sweep("calm"), "missing a required .*'out'"),
        (lambda: load_scenario(5), "a name or a path; got 5"),
    ],
)
def test_a_refusal_names_the_argument(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_commands_have_functions_of_their_names():
    assert market_core.synth is market_core.synthesize
    assert market_core.presets is market_core.list_presets
