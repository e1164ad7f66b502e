"""The preset index beside real indices and other generators, on seeds that its search never used"""

from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks import classifier
from benchmarks.measure import DATA, peer, show
from market_core import run
from market_core.base.arrays import Floats
from market_core.stats import nine_moments
from market_core.stats.asymmetry import leverage, skew_20
from market_core.stats.memory import variance_ratio
from market_core.stats.stylized_facts import stylized_facts_of

WARM_UP, DAYS = 500, 6750
SEEDS = range(2001, 2601)
SETS, RUNS_A_SET = 5, 24
CRASH_OF_1987 = np.log(1 - 0.2047)

Generator = Callable[[int], Floats]
"""Gives the daily log returns of one run, for a seed."""


def preset(name: str, seed: int, days: int = WARM_UP + DAYS) -> Floats:
    """The last 6,750 returns of a run."""
    return np.diff(np.log(run(name, seed=seed, days=days + 1).table("days")["price"]))[-DAYS:]


def garch(asymmetric: bool, history: Floats) -> Generator:
    """GARCH(1,1) with Student's t, or its GJR form, fitted by likelihood to the history."""
    from arch import arch_model
    from arch.univariate import StudentsT

    model = arch_model(100 * history, o=int(asymmetric), dist="t")
    fitted = model.fit(disp="off").params

    def simulate(seed: int) -> Floats:
        model.distribution = StudentsT(seed=seed)
        return model.simulate(fitted, DAYS, burn=WARM_UP)["data"].to_numpy() / 100

    return simulate


def resampled(history: Floats, seed: int) -> Floats:
    """Blocks of 250 days, drawn from the history."""
    starts = np.random.default_rng(seed).integers(len(history) - 250, size=(DAYS // 250, 1))
    return history[(starts + np.arange(250)).ravel()]


def judge(runs: list[Floats], real: list[list[Floats]] | None, has_targets: bool = False) -> None:
    def target(**limits: float) -> dict[str, float]:
        return limits if has_targets else {}

    if real:
        sets = np.array_split(runs[: SETS * RUNS_A_SET], SETS)
        scores = [classifier.auc(real, list(each)) for each in sets]
        note = f"± {np.std(scores, ddof=1) / np.sqrt(SETS):.3f}"
        show("  AUC of the classifier", np.mean(scores), "", note=note, **target(most=0.72))
    median = np.median([leverage(each) for each in runs])
    show("  median leverage", median, "", **target(least=-0.09, most=-0.055))
    show("  median skew at 20 days", np.median([*map(skew_20, runs)]), "", **target(most=0))
    found = np.array([nine_moments.nine_moments(each) for each in runs])
    share = ((found >= nine_moments.LOW) & (found <= nine_moments.HIGH)).all(axis=1).mean()
    note = f"± {100 * np.sqrt(share * (1 - share) / len(runs)):.1f}"
    show("  all nine moments inside", 100 * share, "%", note=note, **target(least=20))
    ratio = np.median([variance_ratio(each) for each in runs])
    show("  median variance ratio at 20 days", ratio, "", **target(least=0.8, most=1.25))


def show_growth_and_crashes(runs: list[Floats]) -> None:
    print("  Growth and crashes")
    worst = np.array([each.min() for each in runs])
    show("  index: yearly growth", 100 * np.expm1(252 * np.mean(runs)), "%")
    show("  index: the median run's worst day", 100 * np.expm1(np.median(worst)), "%")
    show("  index: runs with a day as bad as 1987's", 100 * np.mean(worst <= CRASH_OF_1987), "%")
    for name in classifier.INDICES:
        returns = classifier.index_returns(name)
        note = (
            f"worst day {np.expm1(returns.min()):.1%}, leverage {leverage(returns):.3f}, "
            f"skew at 20 days {skew_20(returns):.2f}"
        )
        show(f"  {name}: yearly growth", 100 * np.expm1(252 * returns.mean()), "%", note=note)


def range_over_move(highs: Floats, lows: Floats, closes: Floats) -> float:
    """The mean range of a day, from the close before it, over the mean size of its return."""
    top, bottom = np.maximum(highs[1:], closes[:-1]), np.minimum(lows[1:], closes[:-1])
    return float(np.log(top / bottom).mean() / np.abs(np.diff(np.log(closes))).mean())


def show_ranges() -> None:
    from arch.data import nasdaq, sp500

    print("  A day's range over the size of its return (a random walk has 2)")
    for name, data in (("S&P 500", sp500), ("Nasdaq Composite", nasdaq)):
        bars = data.load()[["High", "Low", "Close"]].to_numpy().T
        show(f"  {name}, 1999 to 2018", range_over_move(*bars), "")
    ratios = []
    for seed in SEEDS[:10]:
        result = run("index", seed=seed)
        closes, trades = result.table("days")["price"], result.table("trades")
        highs, lows, days = closes.copy(), closes.copy(), trades["time"].astype(int)
        np.maximum.at(highs, days, trades["price"])
        np.minimum.at(lows, days, trades["price"])
        ratios.append(range_over_move(highs, lows, closes))
    show("  index", np.mean(ratios), "")


def main() -> None:
    has_data = (DATA / "indices").is_dir() and peer("sklearn")
    real = classifier.real_windows() if has_data else None
    print(f"  index, {len(SEEDS)} runs of {DAYS:,} days")
    runs = [preset("index", seed) for seed in SEEDS]
    judge(runs, real, has_targets=True)
    show("  days without a move", 100 * np.mean(np.array(runs) == 0), "%", most=2)
    verdicts = [stylized_facts_of(each[:2000]).named().values() for each in runs]
    holds = np.mean([all(fact.holds for fact in facts) for facts in verdicts])
    show("  all three verdicts from 2,000 days", 100 * holds, "%", least=90)
    print("  index, 120 runs up to day 100,000")
    judge([preset("index", seed, 100_000) for seed in SEEDS[:120]], real)

    others: dict[str, Generator] = {"sp500": partial(preset, "sp500")}
    if real:
        history = classifier.index_returns("sp500", "1980-01-01", "2008-01-01")
        others["The S&P 500 of 1980 to 2007, resampled"] = partial(resampled, history)
        if peer("arch"):
            others |= {"GARCH-t": garch(False, history), "GJR-GARCH-t": garch(True, history)}
            show_ranges()
        show_growth_and_crashes(runs)
    for name, generator in others.items():
        print(f"  {name}, 300 runs")
        judge([generator(seed) for seed in SEEDS[:300]], real)
