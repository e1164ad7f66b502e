"""The preset sp500 against the S&P 500's nine moments, on seeds that its search never used"""

import numpy as np

from benchmarks.measure import show
from market_core import run
from market_core.stats import nine_moments
from market_core.stats.memory import variance_ratio
from market_core.stats.stylized_facts import stylized_facts_of

WARM_UP, DAYS = 500, 6750


def returns(seed: int, days: int) -> np.ndarray:
    return np.diff(np.log(run("sp500", seed=seed, days=days + 1).table("days")["price"]))


def has_three_facts(returns: np.ndarray) -> bool:
    return all(fact.holds for fact in stylized_facts_of(returns).named().values())


def judge(runs: list[np.ndarray], least_coverage: float | None) -> None:
    moments = np.array([nine_moments.nine_moments(each) for each in runs])
    inside = (moments >= nine_moments.LOW) & (moments <= nine_moments.HIGH)
    share = inside.all(axis=1).mean()
    note = f"± {196 * np.sqrt(share * (1 - share) / len(runs)):.1f}; Franke and Westerhoff: 10.1"
    show("  all nine inside", 100 * share, "%", least=least_coverage, note=note)
    show("  inside, on average", inside.sum(axis=1).mean(), "of 9")
    ratio = np.median([variance_ratio(each) for each in runs])
    show("  median variance ratio at 20 days", ratio, "", least=0.9, most=1.1)
    show("  days without a move", 100 * np.mean(np.array(runs) == 0), "%", most=2)
    show("  all three verdicts", 100 * np.mean([*map(has_three_facts, runs)]), "%")
    print("    median moments: " + " ".join(f"{each:.3f}" for each in np.median(moments, axis=0)))


def main() -> None:
    runs = [returns(seed, WARM_UP + DAYS) for seed in range(2001, 3001)]
    print("  Days 500 to 7,250, on seeds 2,001 to 3,000")
    judge([each[WARM_UP:] for each in runs], least_coverage=20)
    early = np.mean([has_three_facts(each[:1999]) for each in runs])
    show("  all three verdicts on day 2,000", 100 * early, "%", least=90)
    print("  The 6,750 days up to day 100,000, on seeds 2,001 to 2,100")
    judge([returns(seed, 100_000)[-DAYS:] for seed in range(2001, 2101)], least_coverage=None)
