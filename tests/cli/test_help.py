"""The examples in --help, and completion in a shell."""

import os
import shlex
import shutil
import subprocess

import pytest
import typer
from typer.testing import CliRunner

from support import COMMAND, posix_only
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
