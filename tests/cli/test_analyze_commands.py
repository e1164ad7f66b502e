import io

import numpy as np
import pandas as pd
import pytest

from support import real_data


def test_what_synth_writes_analyze_measures_in_all_three_forms(cli):
    assert "seed 5" in cli("synth", "fgn", "--hurst", 0.8, "--seed", 5, "--out", "a.csv").err
    for kind in ("prices", "levels", "returns"):
        found = cli("analyze", "a.csv", "--kind", kind, "--method", "whittle", "--json").json
        assert found["hurst"]["returns"]["value"] == pytest.approx(0.8, abs=0.02)
    assert "already exists" in cli("synth", "levy", "--out", "a.csv").err


def test_the_spectrum_is_drawn_only_for_the_spectral_method(cli, tmp_path):
    cli("synth", "flm", "--hurst", 0.6, "--alpha", 1.7, "--seed", 1, "--out", "a.csv")
    assert "Spectrum" not in cli("analyze", "a.csv").out
    report = cli("analyze", "a.csv", "--method", "spectral", "--plot", "a.svg").out
    assert "Spectrum of returns" in report and "Spectrum of volatility" in report
    assert "Spectrum of returns" in (tmp_path / "a.svg").read_text()


def test_json_has_the_promised_keys_with_null_for_the_unknown(cli, monkeypatch):
    text = b"Date,Close\n2024-01-02,10\n2024-01-03,\n2024-01-04,11\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text)))
    found = cli("analyze", "-", "--json").json
    keys = [
        "column",
        "rows",
        "skipped_rows",
        "first_date",
        "last_date",
        "first_price",
        "last_price",
    ]
    assert [found[key] for key in keys] == ["Close", 2, 1, "2024-01-02", "2024-01-04", 10, 11]
    assert found["returns"]["mean"] == pytest.approx(np.log(1.1))
    unknown = [found["returns"][key] for key in ("std", "skew", "kurtosis")]
    unknown += [
        found["hurst"][of][key]
        for of in ("returns", "volatility")
        for key in ("value", "low", "high")
    ]
    unknown += [
        found["tails"][side][key]
        for side in ("positive", "negative")
        for key in ("alpha", "cutoff")
    ]
    assert unknown == [None] * 13


@pytest.mark.parametrize(
    ("frequency", "a_year"), [("B", 261), ("D", 365.25), ("W", 52.2), ("MS", 12), ("h", 8766)]
)
def test_annualising_follows_the_spacing(cli, frequency, a_year):
    prices = np.exp(np.cumsum(np.random.default_rng(0).normal(0, 0.01, 600)))
    pd.Series(prices, pd.date_range("1970-01-01", periods=600, freq=frequency)).to_csv("a.csv")
    found = cli("analyze", "a.csv", "--json").json
    assert found["annual_std"] == pytest.approx(found["returns"]["std"] * a_year**0.5, rel=0.01)


@pytest.mark.parametrize("name", ["djia_1900_2000", "nasdaq_1984_2000"])
def test_real_indices_get_three_times_yes_on_one_screen(cli, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "100")
    path = real_data(f"series/{name}.csv")
    found, lines = cli("analyze", path, "--json").json, cli("analyze", path).out.splitlines()
    assert [fact["holds"] for fact in found["facts"].values()] == [True] * 3
    assert found["thesis_facts"].keys() == found["facts"].keys()
    assert list(found["nine_moments"][0]) == ["name", "value", "low", "high", "inside"]
    assert len(lines) <= 30 and lines[0] == f"{name} moves like a real market, by all 3 tests."


@pytest.mark.parametrize(
    ("frequency", "rows", "options", "given"),
    [
        ("B", 600, [], True),
        ("B", 300, [], False),
        ("W", 600, [], False),
        ("B", 600, ["--kind", "levels"], False),
        ("B", 2000, ["--every", 2], False),
    ],
)
def test_nine_moments_are_for_daily_log_returns(cli, frequency, rows, options, given):
    prices = np.exp(np.cumsum(np.random.default_rng(0).normal(0, 0.01, rows)))
    pd.Series(prices, pd.date_range("1970-01-01", periods=rows, freq=frequency)).to_csv("a.csv")
    assert bool(cli("analyze", "a.csv", *options, "--json").json["nine_moments"]) == given


@pytest.mark.parametrize("method", ["dispersional", "swv", "rs", "whittle", "spectral"])
def test_levels_taken_for_returns_get_a_warning_and_no_interval(cli, method):
    walk = np.cumsum(np.random.default_rng(0).standard_normal(2000))
    pd.Series(walk, name="x").to_csv("a.csv", index=False)
    wrong = cli("analyze", "a.csv", "--kind", "returns", "--method", method, "--json")
    assert "--kind prices or levels" in wrong.err and wrong.json["hurst"]["returns"]["low"] is None
    assert not cli("analyze", "a.csv", "--kind", "levels", "--method", method, "--json").err


def test_a_stored_run_and_its_preset_give_one_report(cli, tmp_path):
    cli("run", "two-tribes", "--seed", 2, "--days", 900, "--out", "run")
    stored = cli("analyze", "run", "--method", "all", "--plot", "a.png")
    on_the_spot = cli("analyze", "two-tribes", "--seed", 2, "--days", 900, "--method", "all")
    assert stored.out.splitlines()[2:] == on_the_spot.out.splitlines()[2:]
    assert all(
        part in stored.out for part in ("Whittle", "Times between trades", "Gini", "Nine moments")
    )
    assert (tmp_path / "a.png").exists()


@pytest.mark.parametrize(
    "prices", [[5], [5, 6], [5] * 700, [5, 6] * 350, 1.01 ** np.arange(700)], ids=len
)
def test_degenerate_series_get_reasons(cli, tmp_path, prices):
    (tmp_path / "a.csv").write_text("[/b]$x_$\n" + "\n".join(map(str, prices)))
    outcome = cli("analyze", "a.csv", "--plot", "a.svg", "--method", "all")
    assert outcome.status == 0 and "[/b]$x_$" in outcome.out and "nan" not in outcome.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["analyze", "missing.csv"], "no file"),
        (["analyze", "whipsow"], "Did you mean 'whipsaw'"),
        (["analyze", "."], "not a run folder"),
        (["analyze", "calm", "--every", "-1"], "--every takes"),
        (["analyze", "calm", "--every", "1e-9"], "Sample less often"),
        (["analyze", "calm", "--from", "2020-01-01"], "day number"),
        (["synth", "fgn", "--hurst", "1.2"], "hurst must be"),
        (["synth", "fgn", "--alpha", "1.2"], "takes hurst"),
        (["synth", "fgn", "--length", "99999999999"], "length must be"),
    ],
)
def test_bad_input(cli, arguments, message):
    outcome = cli(*arguments)
    assert outcome.status == 2 and message in outcome.err
