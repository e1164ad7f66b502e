"""Search for the preset sp500: `python scripts/fit_sp500.py`, about a quarter of an hour.

It is the cross-entropy method. Each trial is one run, with settings drawn around the present ones
and a seed of its own from a million up. The settings then move towards the trials that came
nearest to having all nine moments inside. `python -m benchmarks realism` judges the result.
"""

import numpy as np
from scipy.special import expit

from market_core import load_scenario, run
from market_core.stats import nine
from market_core.stats.facts import three_facts
from market_core.stats.memory import variance_ratio

ROUNDS, TRIALS = 24, 600
WARM_UP, DAYS = 500, 6750
# The logs of: agents, wealth spread, 1 - each end of r_p, r_n, its high over its low end,
# f over r_n, its high over its low end, herding and rethinking.
START = np.log([62, 1.19, 1.352, 0.071, 0.0054, 1.96, 0.085, 5.0, 0.697, 0.00811])
STEPS = np.array([0.2, 0.3, 0.1, 0.3, 0.06, 0.2, 0.4, 0.3, 0.15, 0.25])


def settings(point: np.ndarray) -> dict[str, object]:
    agents, spread, low, high, news, news_span, ratio, span, herding, rethinking = np.exp(
        point
    ).tolist()

    def around(middle: float, span: float) -> str:
        return "{:.3g}..{:.3g}".format(*sorted([middle / span**0.5, middle * span**0.5]))

    return {
        "agents": round(agents),
        "wealth_spread": round(spread, 2),
        "price_response": f"{1 - low:.3g}..{1 - high:.3g}",
        "news_response": around(news, news_span),
        "friction": around(news * ratio, span),
        "herding": round(min(herding, 1), 2),
        "rethinking": float(f"{rethinking:.3g}"),
    }


def trial(point: np.ndarray, seed: int) -> tuple[float, bool]:
    """A smooth score, and whether all nine moments were inside."""
    scenario = load_scenario("sp500", **settings(point), seed=seed, days=WARM_UP + DAYS + 1)
    returns = run(scenario, keep_tables=False).history.returns()
    later = returns[WARM_UP:]
    margins = 1 - np.abs(2 * nine.nine_moments(later) - nine.LOW - nine.HIGH) / (
        nine.HIGH - nine.LOW
    )
    score = np.prod(expit(5 * margins))
    score *= np.exp(-(((variance_ratio(later) - 1) / 0.25) ** 2))
    score *= expit((0.02 - np.mean(later == 0)) / 0.003)
    score *= 1 if all(fact.holds for fact in three_facts(returns[:2000]).named().values()) else 0.2
    return float(np.nan_to_num(score)), bool((margins >= 0).all())


def main() -> None:
    random, centre, covariance = np.random.default_rng(1), START, np.diag(STEPS**2)
    for number in range(ROUNDS):
        points = random.multivariate_normal(centre, covariance, TRIALS)
        seeds = 1_000_000 + number * TRIALS + np.arange(TRIALS)
        scores, inside = np.transpose([*map(trial, points, seeds.tolist())])
        covariance = 0.6 * covariance + 0.4 * np.cov(points.T, aweights=scores)
        overshoot = 1.6 if number < ROUNDS - 6 else 1  # each step is short of the way to go
        centre = centre + overshoot * (np.average(points, axis=0, weights=scores) - centre)
        print(f"{inside.mean():.0%} of trials inside; now {settings(centre)}", flush=True)


if __name__ == "__main__":
    main()
