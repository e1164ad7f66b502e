"""Rules that turn replicates into an answer, and leave it undecided where chance could."""

from collections.abc import Iterable, Sequence
from typing import Literal

from market_core.base.arrays import Floats
from market_core.sweeps.summary import means_of

Side = Literal["above", "below", "level", "undecided"]


def side_of(replicates: Floats, level: float, margin: float = 0) -> Side:
    """Where the mean's 95% interval lies. It is level only if all of it is within the margin."""
    _, low, high = means_of(replicates)
    if level - margin < low and high < level + margin:
        return "level"
    return "above" if low > level else "below" if high < level else "undecided"


def listed(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def by_case(cases: Iterable[str], words: Sequence[str]) -> str:
    """The word on which all agree, or else each word with its cases."""
    if len(set(words)) == 1:
        return words[0]
    grouped: dict[str, list[str]] = {}
    for case, word in zip(cases, words, strict=True):
        grouped.setdefault(word, []).append(case)
    return ", ".join(f"{word} for {listed(each)}" for word, each in grouped.items())


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
