"""The three plain verdicts, on series whose answers are known: % right / % wrong (rest unclear)."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from market_core.base.arrays import Floats
from market_core.stats.stylized_facts import stylized_facts_of
from market_core.stats.synthesis import exact_fgn, levy_steps

LENGTHS = (600, 2500)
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


def main() -> None:
    questions = "fat tails", "returns", "volatility"
    print(" " * 26 + "".join(f"{f'{each}, {n}':>18}" for each in questions for n in LENGTHS))
    for name in KNOWN:
        both = [rates(name, length) for length in LENGTHS]
        cells = [
            f"{100 * right[question]:.0f} / {100 * wrong[question]:.0f}"
            for question in range(3)
            for right, wrong in both
        ]
        print(f"  {name:<24}" + "".join(f"{cell:>18}" for cell in cells), flush=True)
