"""The plain verdicts and the leverage's interval, on series whose answers are known."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from benchmarks.classifier import INDICES, index_returns
from benchmarks.measure import DATA
from benchmarks.realism import preset
from market_core.base.arrays import Floats
from market_core.stats.asymmetry import asymmetry, leverage
from market_core.stats.stylized_facts import stylized_facts_of
from market_core.stats.synthesis import exact_fgn, levy_steps

LENGTHS = (600, 2500)
LEVERAGE_LENGTHS = (500, 2500, 6750)
SAMPLES = 400
Maker = Callable[[int, Generator], Floats]


def fgn(hurst: float) -> Maker:
    return lambda length, random: exact_fgn(hurst, length, random)[0]


def garch(length: int, random: Generator) -> Floats:
    """GARCH(1, 1) with weights 0.09 and 0.9, and Student's t shocks with 6 degrees."""
    variance, returns = 1.0, []
    for shock in (random.standard_t(6, length + 500) / 1.5**0.5).tolist():
        returns.append(shock * variance**0.5)
        variance = 0.01 + 0.09 * returns[-1] ** 2 + 0.9 * variance
    return np.array(returns[500:])


def gjr_garch(length: int, random: Generator) -> Floats:
    """GJR-GARCH: a fall feeds the variance with weight 0.13, and a rise with 0.01.

    The variance keeps 0.91 of itself, and the shocks are Student's t with 8 degrees.
    """
    variance, returns = 1.0, []
    for shock in (random.standard_t(8, length + 500) * 0.75**0.5).tolist():
        returns.append(shock * variance**0.5)
        variance = 0.02 + (0.13 if shock < 0 else 0.01) * returns[-1] ** 2 + 0.91 * variance
    return np.array(returns[500:])


def market(name: str) -> Maker:
    """The daily returns of a preset, up to 6,750 of them."""
    return lambda length, random: preset(name, int(random.integers(2**31)))[:length]


def moody(length: int, random: Generator) -> Floats:
    """Gaussian noise whose log volatility has a long memory."""
    return random.standard_normal(length) * np.exp(0.6 * fgn(0.9)(length, random))


def halted(length: int, random: Generator) -> Floats:
    """Gaussian noise that stands still half the time, in spells of ten steps."""
    trading = np.repeat(random.random(length // 10) < 0.5, 10)
    return random.standard_normal(length) * trading


THIN, FAT = ("no", "unpredictable", "steady"), ("yes", "unpredictable", "steady")
MARKET = ("yes", "unpredictable", "clustered")
KNOWN: dict[str, tuple[Maker, tuple[str, str, str]]] = {
    "Gaussian": (lambda length, random: random.standard_normal(length), THIN),
    "Student's t, 3 degrees": (lambda length, random: random.standard_t(3, length), FAT),
    "Lévy, α = 1.5": (lambda length, random: levy_steps(1.5, length, random), FAT),
    "fGn, H = 0.2": (fgn(0.2), ("no", "reverse", "steady")),
    "fGn, H = 0.8": (fgn(0.8), ("no", "trend", "steady")),
    "fGn, H = 0.9": (fgn(0.9), ("no", "trend", "steady")),
    "GARCH": (garch, MARKET),
    "Long-memory volatility": (moody, MARKET),
    "Gaussian with halts": (halted, THIN),
}


def rates(name: str, length: int, samples: int = SAMPLES) -> tuple[Floats, Floats]:
    """For each verdict, the shares of samples in which it is right, and wrong."""
    (make, truth), random = KNOWN[name], np.random.default_rng(length)
    found = [stylized_facts_of(make(length, random)).named().values() for _ in range(samples)]
    words = np.array([[fact.word for fact in facts] for facts in found])
    right = words == truth
    return right.mean(axis=0), (~right & (words != "unclear")).mean(axis=0)


WITHOUT_LEVERAGE: dict[str, Maker] = {
    "Gaussian": KNOWN["Gaussian"][0],
    "Student's t, 3 degrees": KNOWN["Student's t, 3 degrees"][0],
    "fGn, H = 0.8": fgn(0.8),
    "GARCH": garch,
    "Skewed noise": lambda length, random: 1 - random.exponential(size=length),
    "The preset sp500": market("sp500"),
}
WITH_LEVERAGE: dict[str, Maker] = {"GJR-GARCH": gjr_garch, "The preset index": market("index")}


def interval_rates(samples: list[Floats], truth: float) -> tuple[float, float, float]:
    """The shares of the leverage's intervals that lie below 0, lie above 0, and hold the truth."""
    low, high = np.array([(each.low, each.high) for each in map(asymmetry, samples)]).T
    return np.mean(high < 0), np.mean(low > 0), np.mean((low <= truth) & (truth <= high))


def show_row(name: str, cells: list[str]) -> None:
    print(f"  {name:<24}" + "".join(f"{cell:>18}" for cell in cells), flush=True)


def in_per_cent(shares: tuple[float, ...]) -> str:
    return " / ".join(f"{100 * share:.0f}" for share in shares)


def show_leverage() -> None:
    print("  The leverage's interval: % below 0 / % above 0 / % that hold the true value")
    show_row("", ["true value", *(f"{length:,} days" for length in LEVERAGE_LENGTHS)])
    for name, make in (WITHOUT_LEVERAGE | WITH_LEVERAGE).items():
        random = np.random.default_rng(1)
        samples = [make(max(LEVERAGE_LENGTHS), random) for _ in range(SAMPLES)]
        # No formula gives a leverage that is not 0, so all the samples together stand for it.
        truth = leverage(np.concatenate(samples)) if name in WITH_LEVERAGE else 0
        found = [interval_rates([each[:n] for each in samples], truth) for n in LEVERAGE_LENGTHS]
        show_row(name, [f"{truth:.3f}", *map(in_per_cent, found)])
    if (DATA / "indices").is_dir():
        show_leverage_of_indices()


def show_leverage_of_indices() -> None:
    """Try the interval on stretches that do not overlap. Their true values are unknown."""
    histories = [index_returns(name) for name in INDICES]
    cells = []
    for n in LEVERAGE_LENGTHS:
        stretches = [
            each[end - n : end] for each in histories for end in range(len(each), n - 1, -n)
        ]
        below, above, _ = interval_rates(stretches, np.nan)
        cells.append(f"{in_per_cent((below, above))} of {len(stretches)}")
    show_row("Four real indices", ["unknown", *cells])


def show_verdicts() -> None:
    print("  The three verdicts: % right / % wrong; the rest are unclear")
    questions = "fat tails", "returns", "volatility"
    show_row("", [f"{each}, {n}" for each in questions for n in LENGTHS])
    for name in KNOWN:
        both = [rates(name, length) for length in LENGTHS]
        pairs = [
            (right[question], wrong[question]) for question in range(3) for right, wrong in both
        ]
        show_row(name, [*map(in_per_cent, pairs)])


def main() -> None:
    show_verdicts()
    show_leverage()
