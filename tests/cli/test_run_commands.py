import subprocess
import sys

import pytest

import market_core
from support import ROOT


def test_json_has_the_promised_keys_and_its_seed_repeats_the_run(cli):
    first = cli("run", "calm", "--days", 50, "--json").json
    assert {
        "model",
        "seed",
        "agents",
        "days",
        "final_price",
        "seconds",
        "calls",
        "trades",
        "fills",
    } <= set(first)
    again = cli("run", "calm", "--days", 50, "--seed", first["seed"], "--json").json
    assert again["final_price"] == first["final_price"]


@pytest.mark.parametrize(
    ("name", "magic"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_a_summary_and_a_figure(cli, tmp_path, name, magic):
    outcome = cli("run", "crash", "--plot", name)
    assert "final price" in outcome.out and "▼" in outcome.out
    assert (tmp_path / name).read_bytes().startswith(magic)


@pytest.mark.parametrize("preset", ["calm", "csem-stable"])
def test_a_run_of_one_day_has_a_report(cli, preset):
    outcome = cli("run", preset, "--days", 1, "--plot", "one.png")
    assert outcome.status == 0 and "too little data" in outcome.out


def test_a_printed_preset_can_be_edited_and_run(cli, tmp_path):
    (tmp_path / "mine.toml").write_text(
        cli("presets", "crash").out.replace("agents = 200", "agents = 20")
    )
    assert (
        cli("run", "mine.toml", "--set", "price_response=[0,1.25]", "--json").json["agents"] == 20
    )


def test_users_text_stays_text(cli, tmp_path):
    (tmp_path / "[bold]$x_$.toml").write_text(
        'model = "dsem"\ndescription = "[/red] \\u001b[2J :smile:"'
    )
    outcome = cli("run", "[bold]$x_$.toml", "--days", 9, "--plot", "a.png")
    assert "[bold]$x_$" in outcome.out and "[/red]" in outcome.out and ":smile:" in outcome.out
    assert outcome.status == 0 and "\x1b" not in outcome.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "wilt"], "Did you mean 'wild'"),
        (["run", "nowhere.toml"], "no file"),
        (["run"], "Name a preset"),
        (["run", "calm", "--set", "friction"], "KEY=VALUE"),
        (["run", "calm", "--days", "0"], "days must be"),
        (["run", "calm", "--out", "x", "--format", "xls"], "parquet, csv"),
        (["run", "calm", "--plot", "a.gif"], ".png, .svg or .pdf"),
        (["run", "--resume", "."], "not a run folder"),
        (["presets", "clam"], "Did you mean 'calm'"),
        ([], "tui-market run index"),
    ],
)
def test_bad_input_exits_with_2_and_a_way_out(cli, arguments, message):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], "numba numpy rich"),
        (["presets"], "numba numpy rich"),
        (["run", "calm"], "textual pandas"),
    ],
)
def test_commands_load_only_what_they_need(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "tui_market", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "typer" in loaded and not loaded & set(unwanted.split())


def test_the_public_api_imports_and_is_documented():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in market_core.__all__:
        assert getattr(market_core, name) and f"`{name}" in page


@pytest.mark.parametrize("command", ["run", "analyze"])
def test_frequent_news_is_explained_as_slow(cli, command):
    asked = command, "calm", "--days", 3, "--json", "--set"
    assert "10,000 news items a day" in cli(*asked, "news_interval=1e-4").err
    assert "slow" not in cli(*asked, "news_interval=0.01").err


@pytest.mark.parametrize(
    "command", ["fis", "fis calm --benchmark", "logperiodic", "calibrate", "watch calm --beside"]
)
def test_every_command_explains_a_slow_source(cli, tmp_path, command):
    (tmp_path / "slow.toml").write_text('model = "dsem"\ndays = 3\nnews_interval = 1e-4')
    assert cli(*command.split(), "slow.toml").err.count("10,000 news items a day") == 1
