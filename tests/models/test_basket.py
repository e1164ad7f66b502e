import numpy as np
import pytest
from scipy import stats

from live_support import drive, paused_app, press
from market_core import InputError, analyze, fis, resume, run
from support import assert_same_table, log_returns, market_of, run_to

NAMES = [f"price_{number}" for number in range(1, 6)]


@pytest.mark.parametrize("response", [-0.6, [0.5, 1.5]])
def test_one_stock_is_dsem(response):
    def measures(**own):
        runs = [
            run({"agents": 40, "price_response": response} | own, days=60, seed=seed)
            for seed in range(100)
        ]
        days = [each.table("days") for each in runs]
        return [(log_returns(each["price"]).std(), each["volume"].sum()) for each in days]

    found = stats.mannwhitneyu(measures(model="basket", stocks=1), measures(model="dsem"))
    assert found.pvalue.min() > 0.002


def test_it_conserves_everything_and_agents_near_their_target_fractions():
    market = market_of("basket", stocks=3, price_response="0..0.5")
    days, _ = run_to(market, 1000)
    agents, prices = market.agents(), np.array([days[name][-1] for name in NAMES[:3]])
    held = np.array([agents[f"shares_{number}"] for number in (1, 2, 3)])
    assert [agents["cash"].sum(), *held.sum(axis=1)] == pytest.approx([1e6] * 4, rel=1e-12)
    assert days["price"][-1] == market.price == pytest.approx(stats.gmean(prices))
    odds = np.exp(market.arrays.holdings["evidence"])
    targets, fractions = odds / (1 + odds.sum(axis=0)), prices[:, None] * held / agents["wealth"]
    assert np.abs(fractions - targets).mean() < 0.2 * np.abs(targets - 0.25).mean()


@pytest.mark.parametrize("correlation", [0, 0.7])
def test_stocks_move_together_as_their_news_does(correlation):
    days = run("basket", seed=1, agents=30, days=3000, news_correlation=correlation).table("days")
    found = np.corrcoef([log_returns(days[name][::10]) for name in NAMES])
    assert found[np.triu_indices(5, 1)].mean() == pytest.approx(correlation, abs=0.08)


def test_it_resumes_and_every_tool_takes_it(tmp_path, cli):
    settings = {"seed": 1, "events": [{"day": 20, "news": 3, "set": {"news_correlation": 1}}]}
    run("basket", days=15, out=tmp_path / "run", format="csv", **settings)
    stored, unbroken = resume(tmp_path / "run", days=60), run("basket", days=60, **settings)
    for name in ("days", "agents"):
        assert_same_table(stored.table(name), unbroken.table(name))
    assert list(fis(stored).assets) == NAMES and analyze(stored).series.column == "price"
    assert (
        analyze(stored, column="price_2").series.values[-1] == stored.table("days")["price_2"][-1]
    )
    futures = cli("fis", "basket", "--days", 50, "--replicates", 3, "--workers", 1, "--json")
    assert futures.json["replicates"]["count"] == 3
    with pytest.raises(InputError, match="at most 1,000 agents"):
        run("basket", agents=1001)


def test_it_runs_live_with_its_stocks_on_one_chart():
    async def script(pilot):
        text = await press(pilot, "]", "g", "]", "[", "enter", "escape", "m")
        assert "stock 5" in text and "Agent wealth" in text and "Order tape" not in text
        assert "news_correlation" in await press(pilot, "t")

    drive(paused_app("basket"), script)
