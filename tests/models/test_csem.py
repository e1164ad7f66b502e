import math

import numpy as np
import pytest

from market_core.base.seeds import stream
from support import market_of, run_to


def direct_fit(returns, memory, degree):
    """A weighted polynomial fit over the whole history, two days ahead."""
    time = np.arange(1.0 - len(returns), 1)
    weight = (1 - 1 / memory) ** -time
    basis = np.vander(time, degree + 1)
    alpha = basis.T @ (weight[:, None] * basis)
    coefficients = np.linalg.solve(alpha, basis.T @ (weight * returns))
    residual = weight @ (returns - basis @ coefficients) ** 2 / (weight.sum() - degree - 1)
    ahead = np.vander([2.0], degree + 1)[0]
    return ahead @ coefficients, residual, ahead @ np.linalg.solve(alpha, ahead)


def expected_fractions(agents, returns, noise, utility, variance):
    fractions = []
    for index in agents["id"]:
        error = agents["forecast_error"][index]
        mean, residual, leverage = direct_fit(
            returns, agents["memory"][index], int(agents["degree"][index])
        )
        forecast = mean + error * noise[index]
        risk = residual * (leverage + (variance == "prediction")) + error**2
        risk += forecast**2 * (utility == "power")
        fractions.append(np.clip(forecast / (agents["risk_aversion"][index] * risk), 0.001, 0.999))
    return np.array(fractions)


@pytest.mark.parametrize("utility", ["power", "exponential"])
@pytest.mark.parametrize("variance", ["mean", "prediction"])
def test_each_day_follows_the_rules_with_a_direct_weighted_fit(utility, variance):
    settings = {"utility": utility, "forecast_variance": variance, "forecast_error": "0.2..0.4"}
    market = market_of("csem", agents=24, degree=[0, 1, 2], memory="8..40", **settings)
    noise = stream(1, "forecasts")
    returns = [0.0] * math.ceil(2 * market.agents()["memory"].max())
    for day in range(120):
        before, last_price = market.agents(), market.price
        wanted = expected_fractions(
            before, np.array(returns), noise.standard_normal(24), utility, variance
        )
        price = wanted @ before["cash"] / ((1 - wanted) @ before["shares"])
        closed, after = market.advance(day + 1).days, market.agents()
        assert closed["price"][0] == pytest.approx(price, rel=1e-8)
        np.testing.assert_allclose(after["shares"] * price / after["wealth"], wanted, rtol=1e-7)
        bought = np.maximum(after["shares"] - before["shares"], 0).sum()
        assert closed["volume"][0] == pytest.approx(bought)
        if day:
            returns.append(market.price / last_price - 1)


def test_degree_two_keeps_its_precision_after_a_million_days():
    market = market_of(
        "csem", agents=4, degree=2, memory=20, forecast_error=0.4, investment_limit=0.001
    )
    prices = run_to(market, 1_000_000)[0]["price"][-1500:]
    before, noise = market.agents(), stream(1, "forecasts").standard_normal(4_000_004)[-4:]
    wanted = expected_fractions(before, prices[1:] / prices[:-1] - 1, noise, "power", "mean")
    market.advance(1_000_001)
    np.testing.assert_allclose(market.column("fraction"), wanted, rtol=1e-6)


@pytest.mark.parametrize(("aversion", "error"), [(1, 0.25), (2, 0.5), (3, 1.5)])
def test_the_first_price_matches_its_closed_form(aversion, error):
    k = aversion * error
    fraction = (1 - math.exp(-k * k / 2)) / (math.sqrt(2 * math.pi) * k) + math.erfc(
        k / math.sqrt(2)
    ) / 2
    settings = {"risk_aversion": aversion, "forecast_error": error, "investment_limit": 1e-9}
    market = market_of("csem", agents=400_000, utility="exponential", **settings)
    market.advance(1)
    assert market.price == pytest.approx(
        fraction / (1 - fraction), rel=0.015
    )  # four standard errors


@pytest.mark.parametrize("seed", range(3))
def test_the_price_reaches_its_ceiling_only_below_the_transition(seed):
    def highest(**settings):
        return run_to(market_of("csem", seed=seed, **settings), 10_000)[0]["price"].max()

    assert highest(forecast_error=0.05) == pytest.approx(999)
    assert highest(forecast_error=0.15) < 100
    assert highest(forecast_error=0.15, utility="exponential") == pytest.approx(999)
    assert highest(forecast_error=0.05, forecast_variance="prediction") < 100
