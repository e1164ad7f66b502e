"""Claims 15 and 16, and the question about peaks, on the user's files."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from market_core import InputError, read_prices, reproduce
from market_core.experiments.catalogue import EXPERIMENTS
from support import real_data

DAYS = np.arange("1999-01-04", "2000-05-13", dtype="datetime64[D]")
CENTURY = np.arange("1900-01-02", "2001-01-01", dtype="datetime64[D]")


def random_walk(path, days):
    days = days[np.is_busday(days)]
    closes = 50 * np.exp(np.random.default_rng(0).normal(0, 0.01, len(days)).cumsum())
    rows = (f"{day},{close:.4f}" for day, close in zip(days, closes, strict=True))
    path.write_text("\n".join(["date,close", *rows]))
    return path


def verdicts(**keywords):
    return [claim.verdict for claim in reproduce("prices", **keywords).claims]


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


def test_the_real_series_agree_and_one_stock_of_three_decides_nothing():
    stocks = real_data("series/six_stocks_1999_2000.csv")
    assert verdicts(prices=[real_data("series/djia_1900_2000.csv"), stocks]) == ["yes", "yes"]
    assert verdicts(prices=read_prices(stocks, column="EK")) == ["not run", "undecided"]


def test_a_random_walk_fails_both(cli, tmp_path):
    dow, stock = random_walk(tmp_path / "dow.csv", CENTURY), random_walk(tmp_path / "ek.csv", DAYS)
    found = cli("reproduce", "sampling", "--quick", "--prices", dow, "--prices", stock, "--json")
    assert [claim["verdict"] for claim in found.json["claims"]] == ["no", "no"]


def test_without_prices_they_say_how_to_run():
    claims = reproduce("prices").claims
    assert [(each.verdict, 'prices="FILE"' in each.needs) for each in claims] == [
        ("not run", True)
    ] * 2


def test_prices_that_cannot_serve_are_refused_before_any_run(tmp_path):
    stock = random_walk(tmp_path / "MSFT.csv", DAYS)
    for prices, message in [
        (random_walk(tmp_path / "AAPL.csv", DAYS[100:]), "serves no claim"),
        (random_walk(tmp_path / "IBM.csv", DAYS), "serves no claim"),
        (random_walk(tmp_path / "dow.csv", CENTURY[::30]), "serves no claim"),
        ([stock, stock], "could both be MSFT"),
        (7, "takes files"),
    ]:
        with pytest.raises(InputError, match=message):
            reproduce(prices=prices, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_peaks_takes_any_long_daily_series_and_other_experiments_refuse_it(tmp_path):
    days = CENTURY[-5000:][np.is_busday(CENTURY[-5000:])]
    closes = np.exp(-0.1 * np.abs(np.sin(np.arange(len(days)) * np.pi / 60 + 0.01)))
    noise = np.random.default_rng(0).lognormal(0, 0.001, len(days))
    rows = (f"{day},{close}" for day, close in zip(days, closes * noise, strict=True))
    cusps = tmp_path / "cusps.csv"
    cusps.write_text("\n".join(["date,close", *rows]))
    short_studies = {
        name: replace(study, scenario=study.scenario | {"days": 100}, replicates=1)
        for name, study in EXPERIMENTS["peaks"].studies.items()
    }
    peaks = replace(EXPERIMENTS["peaks"], studies=short_studies)
    with ThreadPoolExecutor(1) as thread:
        found = reproduce(peaks, prices=cusps, executor=thread, seed=1)
    simulated, supplied = found.questions
    assert "in index" in simulated.evidence and not found.claims
    assert supplied.answer == "Yes" and "in cusps" in supplied.evidence

    too_short = random_walk(tmp_path / "short.csv", CENTURY[-3000:])
    for experiment, prices in [("sampling", cusps), ("peaks", too_short)]:
        with pytest.raises(InputError, match="at least 2,500 daily closes"):
            reproduce(experiment, prices=prices)
