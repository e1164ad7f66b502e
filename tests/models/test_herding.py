import numpy as np
import pytest

from market_core import load_scenario, resume, run
from market_core.models.dsem.market import DsemMarket
from market_core.models.dsem.plain_engine import PlainDsemMarket
from market_core.stats import nine_moments
from market_core.stats.stylized_facts import stylized_facts_of
from support import assert_same_table, log_returns, market_of, run_to

CHECKED = {
    "model": "dsem",
    "agents": 62,
    "wealth_spread": 1.19,
    "price_response": "-0.352..0.929",
    "news_response": "0.00385..0.00756",
    "friction": "0.000206..0.00103",
    "herding": 0.697,
    "rethinking": 0.00811,
}


def test_the_shares_that_copy_rethink_and_keep_are_those_set():
    market = market_of("dsem", agents=20_000, price_response="0..1", herding=0.6, rethinking=0.25)
    before = market.column("price_response").copy()
    run_to(market, 1)
    after = market.column("price_response")
    kept, fresh = after == before, ~np.isin(after, before)
    assert (kept.mean(), fresh.mean()) == pytest.approx((0.75 * 0.4, 0.25), abs=0.013)
    assert (after[fresh].mean(), after[fresh].var()) == pytest.approx((1 / 2, 1 / 12), abs=0.016)


def test_copying_alone_loses_variety_as_in_the_wright_fisher_model():
    """Two agents differ with a chance that falls by 1/N a day, if all copy yesterday's values."""
    chances = []
    for seed in range(300):
        market = market_of("dsem", agents=20, price_response="0..0.5", herding=1, seed=seed)
        run_to(market, 14)
        responses = market.column("price_response")
        chances.append(np.mean(responses[:, None] != responses))
    assert np.mean(chances) == pytest.approx(0.95**15, abs=0.045)


@pytest.mark.parametrize("agents", [30, 600])
def test_a_seed_gives_every_engine_the_same_opinions_and_the_same_news(agents):
    scenario = load_scenario(CHECKED, agents=agents, seed=1)
    plain, fast = PlainDsemMarket(scenario), DsemMarket(scenario)
    news = [run_to(market, 5)[0]["news"].tolist() for market in (plain, fast)]
    assert news[0] == news[1] == run("calm", seed=1, days=5).table("days")["news"].tolist()
    assert plain.column("price_response").tolist() == fast.column("price_response").tolist()


@pytest.mark.parametrize("agents", [30, 600])
def test_herding_switched_on_and_off_resumes_and_steps_as_one_run(tmp_path, agents):
    on, off = {"herding": 0.5, "rethinking": 0.02}, {"herding": 0, "rethinking": 0}
    events = [{"day": 10, "set": on}, {"day": 20, "news": 3}, {"day": 30, "set": off}]
    scenario = load_scenario(CHECKED | off, agents=agents, seed=2, days=40, events=events)
    unbroken = run(scenario)
    run(scenario, days=7, out=tmp_path)
    for days in (10, 15, 31, 40):
        resumed = resume(tmp_path, days=days)
    assert_same_table(resumed.table("trades"), unbroken.table("trades"))
    market = DsemMarket(scenario)
    while market.day < 40:
        market.advance(40, calls=7, tape=True)
    assert_same_table(market.agents(), unbroken.table("agents"))
    assert np.abs(log_returns(unbroken.table("trades")["price"])).max() < 0.1


def test_the_checked_settings_give_the_figures_of_a_literal_implementation():
    """The means, and deviations between runs, of 400 runs of one written apart from ours."""
    means = np.array([-0.011, 0.2937, 0.719, 0.1787, 0.1554, 0.1472, 0.1285, 0.102, 0.0633])
    deviations = np.array([0.023, 0.027, 0.059, 0.03, 0.029, 0.03, 0.028, 0.028, 0.027])
    runs = [run(CHECKED, seed=seed, days=7251).history.returns()[500:] for seed in range(30)]
    ours = np.mean([nine_moments.nine_moments(each) for each in runs], axis=0)
    assert (np.abs(ours - means) < 3.5 * deviations / np.sqrt(len(runs))).all(), ours


def test_the_default_market_passes_for_a_real_one_by_day_2000():
    runs = [run("sp500", seed=seed, days=2000).history.returns() for seed in range(30)]
    real = [all(fact.holds for fact in stylized_facts_of(each).named().values()) for each in runs]
    assert np.mean(real) >= 0.9


def test_the_former_name_of_wild_still_loads_it():
    assert load_scenario("realistic") == load_scenario("wild")
