"""Search for the settings of the preset index: `python -m scripts.fit_index`, about ten minutes.

It needs the extra `bench`, and the real indices (see benchmarks/measure.py). Each trial is one run,
with settings drawn around the present ones and a seed of its own, from a million up. Regressions on
the trials predict each figure for any nearby settings. The search steps to where they promise that
the classifier does worst, while the nine moments and the leverage effect stay like the real ones.
The steps are noisy. The preset is the first round's, which did best on seeds from 500,000 up, and
`python -m benchmarks realism` judges it on yet others.
"""

from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from benchmarks import classifier
from market_core import run
from market_core.stats import nine_moments
from market_core.stats.asymmetry import leverage
from market_core.stats.memory import variance_ratio

ROUNDS, TRIALS, ROUNDS_KEPT = 4, 900, 4
WARM_UP, DAYS = 500, 6750
LEAST_COVERAGE, LEVERAGE = 0.32, -0.068
# In logs: the wealth spread, 1 less each of the three price responses, the news response,
# rethinking, fear and its memory. A point of the search counts STEPS from the START.
START = np.log([2.3, 1.28, 1.04, 0.48, 0.0062, 0.0066, 15.0, 17])
STEPS = np.array([0.1, 0.08, 0.08, 0.1, 0.025, 0.12, 0.08, 0.15])


def settings(point: np.ndarray) -> dict[str, object]:
    spread, *gaps, news, rethinking, fear, memory = np.exp(START + STEPS * point).tolist()
    return {
        "wealth_spread": round(spread, 2),
        "price_response": [round(1 - gap, 2) for gap in gaps],
        "news_response": f"{0.93 * news:.3g}..{1.07 * news:.3g}",
        "rethinking": float(f"{rethinking:.2g}"),
        "fear": round(fear, 1),
        "fear_memory": round(memory),
    }


def trial(point: np.ndarray, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """One run's figures, and its windows as the classifier sees them.

    The figures are the nine moments (from -1 to 1 if inside), the variance ratio and the leverage.
    """
    market = run("index", **settings(point), seed=seed, days=WARM_UP + DAYS + 1, keep_tables=False)
    returns = market.history.returns()[WARM_UP:]
    low, high = nine_moments.LOW, nine_moments.HIGH
    places = (2 * nine_moments.nine_moments(returns) - low - high) / (high - low)
    figures = np.append(places, [variance_ratio(returns), leverage(returns)])
    return figures, classifier.described_windows(returns)


def auc_of_each(real: list[list[np.ndarray]], runs: list[np.ndarray]) -> np.ndarray:
    """Each run's own AUC, from forests that learnt on the other half of the runs."""
    scores = np.zeros(len(runs))
    for part, era, half in product((0, 1), repeat=3):
        known = np.vstack([each[era] for each in real[2 * part : 2 * part + 2]])
        unseen = np.vstack([each[1 - era] for each in real[2 - 2 * part : 4 - 2 * part]])
        forest = classifier.trained_forest(known, np.vstack(runs[half::2][-60:]))
        ratings = np.sort(forest.predict_proba(unseen)[:, 1])
        tested = runs[1 - half :: 2]
        places = np.searchsorted(ratings, forest.predict_proba(np.vstack(tested))[:, 1])
        by_run = np.split(1 - places / len(ratings), np.cumsum([*map(len, tested)])[:-1])
        scores[1 - half :: 2] += np.array([each.mean() for each in by_run]) / 4
    return scores


def promised_best(points: np.ndarray, figures: np.ndarray) -> np.ndarray:
    """The best point within one step of the origin, by quadratics through the trials."""

    def terms(x: np.ndarray) -> np.ndarray:
        rows, columns = np.triu_indices(x.shape[1])
        return np.column_stack([np.ones(len(x)), x, x[:, rows] * x[:, columns]])

    linear = 1 + points.shape[1]
    means = np.linalg.lstsq(terms(points), figures)[0]
    # Coverage depends on how runs scatter too, so that has a regression of its own.
    misses = figures - terms(points) @ means
    sizes = np.abs(misses) / np.abs(misses).mean(axis=0)
    scatters = np.linalg.lstsq(terms(points)[:, :linear], sizes - 1)[0]
    misses /= np.exp(terms(points)[:, :linear] @ scatters)

    def promised(x: np.ndarray) -> tuple[float, float, float, float]:
        at = terms(x[None])
        runs = at @ means + misses * np.exp(at[:, :linear] @ scatters)
        coverage = np.prod(expit(20 * (1 - np.abs(runs[:, :9]))), axis=1).mean()
        return coverage, *(at @ means)[0, 9:]

    def loss(x: np.ndarray) -> float:
        coverage, ratio, effect, auc = promised(x)
        shortfall = max(np.log(LEAST_COVERAGE / coverage), 0)
        limits = ((ratio - 1) / 0.15) ** 4 + ((effect - LEVERAGE) / 0.01) ** 4
        return float(50 * auc + 12 * shortfall**2 + limits + 0.1 * x @ x)

    best = minimize(loss, np.zeros(points.shape[1]), bounds=[(-1, 1)] * points.shape[1]).x
    print("coverage {:.2f}, ratio {:.2f}, leverage {:.3f}, AUC {:.3f}".format(*promised(best)))
    return best


def main() -> None:
    random, real = np.random.default_rng(1), classifier.real_windows()
    centre, points, trials = np.zeros(len(START)), [], []
    kept = slice(-ROUNDS_KEPT * TRIALS, None)
    with ProcessPoolExecutor() as pool:
        for number in range(ROUNDS):
            points += list(centre + random.standard_normal((TRIALS, len(START))))
            seeds = range(1_000_000 + number * TRIALS, 1_000_000 + (number + 1) * TRIALS)
            trials += pool.map(trial, points[-TRIALS:], seeds, chunksize=10)
            figures, windows = zip(*trials[kept], strict=True)
            figures = np.column_stack([figures, auc_of_each(real, list(windows))])
            centre = centre + promised_best(np.array(points[kept]) - centre, figures)
            print(settings(centre), flush=True)


if __name__ == "__main__":
    main()
