"""Can a classifier tell a generator's daily returns from those of real stock indices?

Returns are cut into windows of two years, and each window is described by 24 statistics. A forest
of trees learns them from half of the indices in one era and half of the simulated runs, and is
tested on the other halves in the other era. Its score is the AUC: the chance that it rates a real
window as more real than a simulated one. At 0.5 it is guessing, and at 1 it always knows.
"""

from itertools import product
from typing import Any

import numpy as np

from benchmarks.measure import DATA
from market_core import read_prices
from market_core.base.arrays import Floats

WINDOW = 500
INDICES = ("sp500", "cac40", "nikkei225", "nasdaq100")
ERAS = (("1984-01-01", "2002-01-01"), ("2002-01-01", "2100-01-01"))


def standardised(rows: Floats) -> Floats:
    return (rows - rows.mean(axis=1, keepdims=True)) / rows.std(axis=1, keepdims=True)


def moving_sums(rows: Floats, days: int) -> Floats:
    return np.lib.stride_tricks.sliding_window_view(rows, days, axis=1).sum(axis=2)


def moment(rows: Floats, power: int) -> Floats:
    return np.mean(standardised(rows) ** power, axis=1)


def lead(earlier: Floats, later: Floats, lags: Any) -> Floats:
    """The correlation of one standardised quantity with another some days later, over some lags."""
    return np.mean([np.mean(earlier[:, :-lag] * later[:, lag:], axis=1) for lag in lags], axis=0)


def describe(windows: Floats) -> Floats:
    """A row of statistics for each row of returns. Neither drift nor scale plays a part."""
    returns = standardised(windows)
    sizes, weeks = standardised(np.abs(returns)), moving_sums(returns, 5)
    far_down, down, up, far_up = np.quantile(returns, [0.05, 0.25, 0.75, 0.95], axis=1)
    shape = [
        moment(returns, 3),
        np.log(moment(returns, 4)),
        np.abs(returns).mean(axis=1),
        far_down + far_up,
        up - down,
        returns.min(axis=1) + returns.max(axis=1),
    ]
    memory = [
        lead(returns, returns, [1]),
        lead(returns, returns, range(2, 6)),
        moving_sums(returns, 20).var(axis=1) / 20,
    ]
    spans = [1], range(2, 6), range(6, 21, 2), range(21, 61, 5)
    clustering = [lead(sizes, sizes, lags) for lags in spans]
    leverage = [
        lead(returns, sizes, [1, 2]),
        lead(returns, sizes, range(1, 11)),
        lead(sizes, returns, range(1, 11)),
    ]
    # A surprise is a return in units of the volatility of the 20 days before it.
    surprises = returns[:, 20:] / np.sqrt(moving_sums(returns**2, 20)[:, :-1] / 20 + 1e-6)
    other_scales = [
        moment(weeks, 3),
        np.log(moment(weeks, 4)),
        np.log(moment(surprises, 4)),
        moment(surprises, 3),
    ]
    log_variance = np.log(moving_sums(returns**2, 10) + 1e-6)
    changes = log_variance[:, 10:] - log_variance[:, :-10]
    trends, choppiness = standardised(np.abs(weeks)), standardised(moving_sums(np.abs(returns), 5))
    volatility = [
        log_variance.std(axis=1),
        moment(changes, 3),
        changes.var(axis=1) / log_variance.var(axis=1),
        lead(trends, choppiness, [5, 10]) - lead(choppiness, trends, [5, 10]),  # Zumbach's effect
    ]
    return np.column_stack([*shape, *memory, *clustering, *leverage, *other_scales, *volatility])


def described_windows(returns: Floats, stride: int = WINDOW) -> Floats:
    """Days without a move are dropped first, since holidays leave such days in real files."""
    moves = returns[returns != 0]
    return describe(np.lib.stride_tricks.sliding_window_view(moves, WINDOW)[::stride])


def index_returns(name: str, start: str = ERAS[0][0], end: str = ERAS[1][1]) -> Floats:
    """The daily log returns of one of the real indices, from `start` until just before `end`."""
    series = read_prices(DATA / "indices" / f"{name}.csv")
    days = series.times[1:]
    return series.steps[(days >= np.datetime64(start)) & (days < np.datetime64(end))]


def real_windows() -> list[list[Floats]]:
    """The described windows of each index, in each era. They overlap, since history is short."""
    return [
        [described_windows(index_returns(name, *era), WINDOW // 4) for era in ERAS]
        for name in INDICES
    ]


def trained_forest(real: Floats, simulated: Floats) -> Any:
    from sklearn.ensemble import ExtraTreesClassifier

    forest = ExtraTreesClassifier(200, min_samples_leaf=4, class_weight="balanced", random_state=0)
    return forest.fit(np.vstack([real, simulated]), [1] * len(real) + [0] * len(simulated))


def auc(real: list[list[Floats]], runs: list[Floats]) -> float:
    """The mean AUC of the four ways to choose the indices and the era to learn from."""
    from sklearn.metrics import roc_auc_score

    indices = real[: len(real) // 2], real[len(real) // 2 :]
    simulated = [np.vstack([described_windows(run) for run in runs[half::2]]) for half in (0, 1)]
    scores = []
    for half, era in product((0, 1), repeat=2):
        forest = trained_forest(np.vstack([each[era] for each in indices[half]]), simulated[half])
        unseen = np.vstack([each[1 - era] for each in indices[1 - half]]), simulated[1 - half]
        is_real = [1] * len(unseen[0]) + [0] * len(unseen[1])
        scores.append(roc_auc_score(is_real, forest.predict_proba(np.vstack(unseen))[:, 1]))
    return float(np.mean(scores))
