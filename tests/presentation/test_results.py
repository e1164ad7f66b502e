"""Every result shows itself in the same ways, and its report fits one screen."""

import html
import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import market_core as market
from market_core import run
from tui_market.reports.output import show

ONE_SCREEN = 30  # lines, at the 100 columns that conftest sets
DATES = pd.bdate_range("2015-01-01", periods=700)


def stock(seed=1):
    steps = np.random.default_rng(seed).normal(0, 0.01, len(DATES))
    return pd.Series(100 * np.exp(steps.cumsum()), DATES, name=f"stock {seed}")


def half(view):
    return 0.5


FUTURES = {"replicates": 4, "days": 100, "seed": 1, "workers": 1}
SWEPT = {"days": 200, "seed": 1, "replicates": 2, "workers": 1, "out": "swept"}
RESULTS = {
    "run": lambda: run("index", days=600, seed=1),
    "run with a strategy": lambda: run("index", days=600, seed=1, strategy=half),
    "run of CSEM": lambda: run("csem-stable", days=600, seed=1),
    "read_prices": lambda: market.read_prices(stock()),
    "analyze": lambda: market.analyze(stock()),
    "analyze a run": lambda: market.analyze("index", days=600, seed=1),
    "hurst": lambda: market.hurst(market.read_prices(stock())),
    "synth": lambda: market.synth("fgn", length=300, seed=1),
    "logperiodic": lambda: market.logperiodic(stock()),
    "logperiodic with both tests": lambda: market.logperiodic(
        stock()[:110], confidence=True, walk_forward=True, horizon=10
    ),
    "fis": lambda: market.fis(stock()),
    "fis of many assets": lambda: market.fis(
        *map(stock, range(12)), commission=5, deposit=100, benchmark=stock(20)
    ),
    "fis on futures": lambda: market.fis("calm", **FUTURES),
    "backtest": lambda: market.backtest(stock(), strategies=[half], fee_rate=0.001),
    "backtest on futures": lambda: market.backtest("calm", strategies=[half], **FUTURES),
    "backtest with a stake": lambda: market.backtest(
        "calm", strategies=[half], stake=0.1, **FUTURES
    ),
    "sweep": lambda: market.sweep("calm", {"price_response": "0:0.95:0.05"}, **SWEPT),
    "sweep of two settings": lambda: market.sweep(
        "calm", {"price_response": [0, 0.5], "friction": [0.01, 0.02, 0.05]}, **SWEPT
    ),
}


@pytest.mark.parametrize("name", RESULTS)
def test_it_shows_itself_in_every_way(name, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    result = RESULTS[name]()

    answer = result.describe(full=False).answer
    assert answer.endswith(".") and html.escape(answer) in result._repr_html_()
    for text in (result.summary(), result.summary(full=True)):
        assert " ".join(text.split()).startswith(answer)
    assert len(repr(result)) <= 120 and "\n" not in repr(result)
    if name != "hurst":  # one estimate makes no table
        assert not result.to_pandas().empty

    figure = result.plot()
    assert isinstance(figure, Figure) and figure.axes
    figure.savefig(io.BytesIO(), dpi=20)

    show(result, as_json=False, full=False, plot=None)
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] and answer.startswith(lines[0])
    assert len(lines) <= ONE_SCREEN and max(map(len, lines)) <= 100
