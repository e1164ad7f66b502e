"""The command where output, fonts and disks are not what a developer has."""

import errno
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import matplotlib
import numpy as np
import pytest

from market_core.presentation import fonts
from market_core.presentation.chart import Chart, Series
from market_core.presentation.figure import save_figure
from support import COMMAND
from tui_market.reports.spelling import spelt_for

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's files")
SYNTH = ["synth", "fgn", "--length", "9", "--seed", "1"]
LINE = [Chart("", [Series(np.arange(3.0), np.arange(3.0))])]


def test_a_notebooks_backend_is_ignored(tmp_path):
    environment = os.environ | {"MPLBACKEND": "inline-of-no-such-notebook"}
    subprocess.check_output([*COMMAND, *SYNTH, "--plot", tmp_path / "a.png"], env=environment)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@linux_only
@pytest.mark.parametrize(
    ("redirection", "status", "message"),
    [(">&-", 2, "Standard output is closed"), (">/dev/full", 1, "No space left")],
)
def test_output_that_cannot_be_written(redirection, status, message):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", *COMMAND, *SYNTH]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == status and done.stderr.splitlines()[-1].startswith(
        f"Error: {message}"
    )


def test_a_figure_on_a_full_disk_leaves_the_old_one(cli, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("a.pdf").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    outcome = cli(*SYNTH, "--plot", "a.pdf")
    assert outcome.status == 1 and "Cannot write a.pdf: No space" in outcome.err
    assert Path("a.pdf").read_text() == "old"


@linux_only
def test_a_source_whose_name_is_not_utf8(cli):
    Path(name := os.fsdecode(b"caf\xe9.csv")).write_text("close\n10\n12\n9\n13\n")
    assert cli("fis", name, "--out", "out", "--plot", "a.svg").status == 0
    assert "caf" in Path("out/ledger.csv").read_text("utf-8")


def test_another_font_is_found_for_what_the_usual_one_lacks(monkeypatch):
    bundled = Path(matplotlib.get_data_path(), "fonts", "ttf")
    installed = [*bundled.glob("LastResort*"), bundled / "STIXGeneral.ttf", Path(__file__)]
    monkeypatch.setattr(fonts.font_manager, "findSystemFonts", lambda: list(map(str, installed)))
    assert fonts.fonts_for("aα") == (["DejaVu Sans"], set())
    assert fonts.fonts_for("aⒶ日") == (["DejaVu Sans", "STIXGeneral"], {"日"})


def test_without_a_font_a_figure_says_so_or_leaves_it_to_the_viewer(monkeypatch, tmp_path):
    monkeypatch.setattr(fonts.font_manager, "findSystemFonts", list)
    assert "no font here has 日" in save_figure(tmp_path / "a.png", "日", LINE)[0]
    assert save_figure(tmp_path / "a.svg", "日", LINE) == []
    assert ">日</text>" in (tmp_path / "a.svg").read_text("utf-8")


def test_what_an_encoding_lacks_is_spelt_out():
    assert spelt_for("cp1252", "α ≥ 2, Δω, é, Dvořák, 日") == "alpha >= 2, Deltaomega, é, Dvorák, ?"


def test_control_characters_never_reach_the_terminal(cli, config_folder):
    (config_folder / "presets").mkdir()
    text = 'model = "dsem"\ndescription = "a\\u009b2J"\n'
    (config_folder / "presets" / "odd.toml").write_text(text)
    Path("odd.csv").write_text("a\x9b2J\n10\n12\n9\n13\n", "utf-8")
    calls = ["presets", "presets odd", "fis odd.csv", "analyze odd.csv", "analyze \x9b"]
    for call in (*calls, "run --\x9b2J", "run calm \x9b2J", "\x9b", "run --days \x9b"):
        outcome = cli(*call.split(" "))
        assert "\x9b" not in outcome.out + outcome.err, call
    assert tomllib.loads(cli("presets", "odd").out)["description"] == "a\x9b2J"
