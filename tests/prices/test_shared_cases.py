"""Small files in vendors' awkward layouts, each with the answers that count as right."""

import json

import pytest

from support import real_data

RULES = ("what", "today", "command", "args", "or", "refuse", "must_mention", "must_not_mention")
SIMULATED = ("open_every_day.csv", "two_that_move_together.csv")  # slow, and not about reading


def said(report):
    """Every warning and note, at any depth."""
    if isinstance(report, list):
        return " ".join(map(said, report))
    if not isinstance(report, dict):
        return ""
    return " ".join(
        " ".join(value) if key in ("warnings", "notes") else said(value)
        for key, value in report.items()
    )


def agrees(key, found, expected):
    if key == "column":
        return expected.casefold() in found.casefold()
    if key.endswith("_date"):
        return found.startswith(expected)
    if isinstance(expected, list):
        return found is not None and expected[0] <= found <= expected[1]
    return found == (pytest.approx(expected) if isinstance(expected, float) else expected)


def faults(outcome, answer):
    """How a command's outcome differs from one right answer. An empty list means that it agrees."""
    if outcome.status != (2 if answer.get("refuse") else 0):
        return [f"status {outcome.status}: {outcome.err}"]
    report = {} if outcome.status else outcome.json
    text, found = (said(report) + outcome.err).casefold(), []
    for key in answer.keys() - RULES:
        figure = report
        for part in key.split("."):
            figure = figure[part]
        if not agrees(key, figure, answer[key]):
            found.append(f"{key} is {figure}")
    for words in answer.get("must_mention", []):
        choices = [words] if isinstance(words, str) else words
        if not any(word.casefold() in text for word in choices):
            found.append(f"no {words}")
    return found + [word for word in answer.get("must_not_mention", []) if word.casefold() in text]


@pytest.mark.parametrize("folder", ["cases", "cases-2"])
def test_every_case_gets_a_right_answer(cli, folder):
    cases = json.loads(real_data(f"{folder}/expected.json").read_text(encoding="utf-8"))
    assert len(cases) >= 13
    wrong = {}
    for name, case in cases.items():
        if name in SIMULATED:
            continue
        path = str(real_data(f"{folder}/{name}"))
        outcome = cli(case.get("command", "analyze"), path, "--json", *case.get("args", []))
        found = [faults(outcome, answer) for answer in (case, *case.get("or", []))]
        if all(found):
            wrong[name] = found
    assert not wrong
