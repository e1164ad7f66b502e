"""The groups and examples in --help, and completion in a shell."""

import os
import re
import shlex
import shutil
import subprocess
from dataclasses import fields

import pytest
import typer
from typer.testing import CliRunner

from market_core.prices.options import ReadOptions
from support import COMMAND, posix_only
from tui_market.cli.help_layout import COMMAND_GROUPS, COMMON, UNGROUPED
from tui_market.cli.main import app

ROOT = typer.main.get_command(app)


@pytest.mark.parametrize("name", ["", *ROOT.commands])
def test_help_ends_with_examples_that_parse(name):
    shown = CliRunner().invoke(app, [*name.split(), "--help"]).output
    assert "SEM" not in shown
    examples = shown.split("Examples:\n")[1].splitlines()
    assert 1 <= len(examples) <= 2
    for example in examples:
        program, command, *arguments = shlex.split(example.split(" > ")[0])
        assert (program, command) == ("tui-market", name or command)
        ROOT.commands[command].make_context(command, arguments)


def sections_of(*command):
    """The headings of a help screen, each with the flags or commands that are listed under it."""
    shown = CliRunner().invoke(app, [*command, "--help"], terminal_width=78).output
    shown = shown.split("Examples:\n")[0]
    assert max(map(len, shown.splitlines())) <= 80
    return {
        heading: re.findall(r"^  (?:-h, )?([\w-]+)", rows, re.MULTILINE)
        for heading, rows in re.findall(r"^(\w.*):\n((?:  .*\n)+)", shown, re.MULTILINE)
    }


@pytest.mark.parametrize("name", ROOT.commands)
def test_every_option_is_listed_once_in_a_group(name):
    sections = sections_of(name)
    sections.pop("Arguments")
    assert UNGROUPED not in sections, "give these a group in cli/help_layout.py"
    assert next(iter(sections)) == COMMON
    flags = [each.opts[0] for each in ROOT.commands[name].params if each.opts[0].startswith("--")]
    listed = [flag for group in sections.values() for flag in group]
    assert sorted(listed) == sorted([*flags, "--help"])


@pytest.mark.parametrize("name", ["watch", "play", "analyze", "calibrate", "backtest", "fis"])
def test_the_flags_for_reading_files_come_last(name):
    *_, choosing, mending = sections_of(name).values()
    reading = {field.name.replace("_", "-") for field in fields(ReadOptions)}
    reading = reading - {"kind", "start", "end"} | {"from", "to"}
    assert {flag.removeprefix("--") for flag in choosing + mending} == reading


def test_every_command_is_listed_once_in_a_group():
    sections = sections_of()
    assert list(sections) == [*COMMAND_GROUPS, "Options"]
    listed = [name for heading in COMMAND_GROUPS for name in sections[heading]]
    assert sorted(listed) == sorted(ROOT.commands)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["csem-stable", "--seed", "7"], "To watch it: tui-market watch csem-stable --seed 7"),
        (["prices.csv"], "as in: tui-market watch prices.csv"),
        (["wach"], "Did you mean 'watch'?"),
        (["x" * 5000], "No such command"),
    ],
    ids=["preset", "file", "misspelt", "long"],
)
def test_what_stands_in_place_of_a_command_gets_advice(cli, folder, arguments, advice):
    outcome = cli(*arguments)
    assert outcome.status == 2
    assert advice in outcome.err


@pytest.mark.parametrize("command", ["watch", "play"])
def test_no_message_advises_a_flag_that_the_command_lacks(cli, tmp_path, command):
    (tmp_path / "returns.csv").write_text("0.01\n-0.02\n0.03\n-0.01\n")
    said = cli(command, tmp_path / "returns.csv").err
    assert "look like returns" in said
    assert "--kind" not in said


def test_watch_explains_why_it_cannot_read_standard_input(cli):
    assert "Save the prices to a file" in cli("watch", "-").err


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("calm.csv", "calm;ls.csv", "prices.csv"):
        (tmp_path / name).touch()


def offered(line, shell="bash"):
    words = f"tui-market {line}"
    asking = {
        "_TUI_MARKET_COMPLETE": f"complete_{shell}",
        "COMP_WORDS": words,
        "COMP_CWORD": str(words.count(" ")),
        "_TYPER_COMPLETE_ARGS": words,
        "_TYPER_COMPLETE_FISH_ACTION": "get-args",
    }
    return CliRunner().invoke(app, env=asking, prog_name="tui-market").output.split()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("ana", ["analyze"]),
        ("analyze x --date-o", ["--date-order"]),
        ("presets cal", ["calm"]),
        ("fis wild --benchmark cal", ["calm", "calm.csv"]),
        ("analyze pri", []),  # which leaves files to the shell
        *(
            (f"{command} cal", ["calm", "calm.csv"])
            for command in ("watch", "run", "sweep", "analyze", "logperiodic", "fis", "fis wild")
        ),
    ],
)
def test_completion(folder, line, expected):
    assert offered(line) == expected


def test_zsh_and_fish_are_offered_the_same(folder):
    assert offered("run cal", "fish") == ["calm", "calm.csv"]
    assert '(("calm" "calm.csv"))' in " ".join(offered("run cal", "zsh"))
    assert offered("run pri", "zsh") == ["_files"]


@posix_only
@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_the_script_completes_in_bash(folder, tmp_path):
    program = tmp_path / "tui-market"
    program.write_text(f'#!/bin/sh\nexec {shlex.join(COMMAND)} "$@"\n')
    program.chmod(0o755)
    script = """eval "$(_TUI_MARKET_COMPLETE=source_bash tui-market)"
        COMP_WORDS=(tui-market watch pha); COMP_CWORD=2
        _tui_market_completion tui-market; echo "${COMPREPLY[@]}" """
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    printed = subprocess.check_output(["bash", "-c", script], env=environment, text=True)
    assert printed.split() == ["phase-tour"]
