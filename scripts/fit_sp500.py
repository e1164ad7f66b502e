"""Search for the preset sp500: `python scripts/fit_sp500.py`, a few minutes on two cores.

Each trial is one run, with settings drawn around the present ones and a seed of its own from a
million up. Regressions on the latest trials give each moment's mean and scatter for any nearby
settings, and the search steps to where they promise the most runs with all nine inside.
`python -m benchmarks realism` judges the result.
"""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from market_core import load_scenario, run
from market_core.stats import nine_moments
from market_core.stats.memory import variance_ratio

ROUNDS, TRIALS, ROUNDS_KEPT = 5, 500, 5
WARM_UP, DAYS = 500, 6750
# The logs of: wealth spread, 1 - each of the three values of r_p, r_n and rethinking. Wider
# searches took herding to 1 and the friction near 0, and a range of r_p never passed about 21%.
START = np.log([1.3, 1.05, 0.75, 0.2, 0.0053, 0.0096])
STEPS = np.array([0.1, 0.06, 0.08, 0.08, 0.025, 0.07])


def settings(point: np.ndarray) -> dict[str, object]:
    spread, *gaps, news, rethinking = np.exp(START + STEPS * point).tolist()
    return {
        "wealth_spread": round(spread, 2),
        "price_response": [round(1 - gap, 3) for gap in gaps],
        "news_response": f"{0.93 * news:.3g}..{1.07 * news:.3g}",
        "rethinking": float(f"{rethinking:.3g}"),
    }


def trial(point: np.ndarray, seed: int) -> np.ndarray:
    """The nine moments, from -1 to 1 if inside; the variance ratio; the share of still days."""
    scenario = load_scenario("sp500", **settings(point), seed=seed, days=WARM_UP + DAYS + 1)
    returns = run(scenario, keep_tables=False).history.returns()[WARM_UP:]
    places = (2 * nine_moments.nine_moments(returns) - nine_moments.LOW - nine_moments.HIGH) / (
        nine_moments.HIGH - nine_moments.LOW
    )
    return np.append(places, [variance_ratio(returns), np.mean(returns == 0)])


def promised_best(points: np.ndarray, found: np.ndarray) -> np.ndarray:
    """Within about two steps of the origin."""

    def terms(x: np.ndarray) -> np.ndarray:
        rows, columns = np.triu_indices(x.shape[1])
        return np.column_stack([np.ones(len(x)), x, x[:, rows] * x[:, columns]])

    linear = 1 + points.shape[1]
    means = np.linalg.lstsq(terms(points), found)[0]
    misses = found - terms(points) @ means
    sizes = np.abs(misses) / np.abs(misses).mean(axis=0)
    scatters = np.linalg.lstsq(terms(points)[:, :linear], sizes - 1)[0]
    misses /= np.exp(terms(points)[:, :linear] @ scatters)

    def loss(x: np.ndarray) -> float:
        at = terms(x[None])
        runs = at @ means + misses * np.exp(at[:, :linear] @ scatters)
        coverage = np.prod(expit(8 * (1 - np.abs(runs[:, :9]))), axis=1).mean()
        ratio, still = (at @ means)[0, 9:]
        limits = ((ratio - 1) / 0.1) ** 4 + (max(still, 0) / 0.018) ** 8
        return float(-np.log(coverage) + limits + 0.02 * x @ x)

    return minimize(loss, np.zeros(points.shape[1])).x


def main() -> None:
    random, centre, trials = np.random.default_rng(1), np.zeros(len(START)), []
    with ProcessPoolExecutor() as pool:
        for number in range(ROUNDS):
            points = centre + random.standard_normal((TRIALS, len(START)))
            seeds = range(1_000_000 + number * TRIALS, 1_000_000 + (number + 1) * TRIALS)
            trials.append((points, np.array([*pool.map(trial, points, seeds, chunksize=10)])))
            points, found = map(np.concatenate, zip(*trials[-ROUNDS_KEPT:], strict=True))
            centre = centre + promised_best(points - centre, found)
            print(settings(centre), flush=True)


if __name__ == "__main__":
    main()
