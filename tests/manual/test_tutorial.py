"""The tutorial's commands work, and print what it shows. --snapshot-update rewrites that."""

import re
import shlex
import sys

import pytest

from support import ROOT

TUTORIAL = ROOT / "docs" / "tutorial.md"
SHOWN = re.compile(r"```console\n\$ (?P<command>.*)\n(?P<output>(?:(?!```).*\n)*)```")
FILE = re.compile(r"Save this as `(?P<name>.*)`:\n\n```python\n(?P<code>(?s:.*?))```")


@pytest.fixture
def type_in(cli, monkeypatch, tmp_path):
    """Runs a line of the tutorial beside the files that it asks for, and gives the output."""
    for file in FILE.finditer(TUTORIAL.read_text(encoding="utf-8")):
        (tmp_path / file["name"]).write_text(file["code"], encoding="utf-8")
    monkeypatch.setattr("tui_market.reports.printing._chart_lines", lambda *_: [])

    def type_in(line):
        program, *arguments = shlex.split(line)
        assert program == "tui-market"
        with monkeypatch.context() as patch:
            if arguments[:1] in ([], ["watch"]):  # tests/live drives the screen itself
                patch.setattr(sys.stdin, "isatty", lambda: True)
                patch.setattr(sys.stdout, "isatty", lambda: True)
                patch.setattr("tui_market.live.launch.launch", lambda *_: None)
            outcome = cli(*arguments)
        assert outcome.status == 0 and "Warning" not in outcome.err, (line, outcome.err)
        return outcome.out

    return type_in


def words_of(output):
    """The words alone, since times vary, and another processor gives other numbers."""
    return re.findall(r"[^\W\d]{2,}", output)


def test_the_steps_print_what_is_shown(type_in, request):
    page = TUTORIAL.read_text(encoding="utf-8")
    steps = list(SHOWN.finditer(page))
    assert len(steps) == page.count("```console") > 0
    for step in steps:
        printed = type_in(step["command"])
        if request.config.getoption("--snapshot-update"):
            page = page.replace(step[0], f"```console\n$ {step['command']}\n{printed}```")
            TUTORIAL.write_text(page, encoding="utf-8")
        else:
            assert words_of(printed) == words_of(step["output"]), step["command"]


def test_each_of_five_exercises_has_a_command_that_works(type_in):
    exercises = TUTORIAL.read_text(encoding="utf-8").split("## Exercises")[1]
    blocks = re.findall(r"```sh\n(.*?)```", exercises, re.DOTALL)
    assert len(blocks) == 5
    for line in "".join(blocks).splitlines():
        type_in(line)
