"""The one-page DSEM in docs/examples has the statistics of the fast engine."""

import numpy as np
import pytest
from scipy import stats

from market_core import run
from support import ROOT, log_returns

SOURCE = (ROOT / "docs" / "examples" / "plain_dsem.py").read_text()
AGENTS, DAYS, RUNS = 80, 20, 16


def figures(model, settings, runs):
    """For each run: the size of returns, the share of days with a trade, and the volume."""
    rows = []
    for seed in range(runs):
        days = run(model, agents=AGENTS, days=DAYS, seed=seed, **settings).table("days")
        rows.append(
            (log_returns(days["price"]).std(), np.mean(days["volume"] > 0), days["volume"].mean())
        )
    return np.array(rows)


def least_p_value(config_folder, source, price_response):
    (config_folder / "models").mkdir()
    (config_folder / "models" / "plain_dsem.py").write_text(source)
    settings = {"price_response": price_response}
    page = figures("plain-dsem", settings, RUNS)
    fast = figures("dsem", settings | {"cash": AGENTS, "shares": AGENTS}, 10 * RUNS)
    return stats.mannwhitneyu(page, fast).pvalue.min()


@pytest.mark.parametrize("price_response", [-0.6, 0.8])
def test_it_agrees_with_the_fast_engine(config_folder, price_response):
    assert least_p_value(config_folder, SOURCE, price_response) > 0.001


@pytest.mark.parametrize(
    "rule",
    ["not any(agent is trader for trader in traders)", "agent.shares_wanted(price) < volume"],
)
def test_the_comparison_notices_a_dropped_rule(config_folder, rule):
    """Both rules matter most where agents bet against the trend."""
    assert least_p_value(config_folder, SOURCE.replace(rule, "True"), -0.6) < 0.001
