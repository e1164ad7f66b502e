"""Putting answers into words."""

from collections.abc import Iterable, Sequence


def join_with_and(words: Iterable[str]) -> str:
    """Join words as prose does: "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def by_case(cases: Iterable[str], answers: Sequence[str]) -> str:
    """Give the answer that all cases share, or else each with its cases: "no for a, yes for b"."""
    if len(set(answers)) == 1:
        return answers[0]
    cases_of: dict[str, list[str]] = {}
    for case, answer in zip(cases, answers, strict=True):
        cases_of.setdefault(answer, []).append(case)
    return ", ".join(f"{answer} for {join_with_and(each)}" for answer, each in cases_of.items())


def sentence(text: str) -> str:
    """Capitalize the first letter. Unlike `str.capitalize`, leave the other letters alone."""
    return text[:1].upper() + text[1:]
