from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from market_core import InputError, calibrate, load_scenario, run
from market_core.calibration import calibrating, fitted_parameters, search


@pytest.fixture
def short_search(monkeypatch):
    monkeypatch.setattr(calibrating, "QUICK", search._Effort((0.5,), 34, 4, 600))


def fitted(source, threads=1, **options):
    with ThreadPoolExecutor(threads) as executor:
        return calibrate(source, quick=True, seed=1, executor=executor, workers=threads, **options)


def figure(result, name):
    return next(each.value for each in result.parameters if each.name == name)


def test_it_recovers_the_size_of_returns_and_the_length_of_spells():
    """Spells last about 1/rethinking days: here 250, and 20."""
    found = []
    for rethinking, scale in ((0.004, 0.003), (0.05, 0.012)):
        settings = fitted_parameters.settings_at(np.array([0.2, 0.55, 0, 0.5]), scale) | {
            "rethinking": rethinking
        }
        source = run("sp500", seed=5, days=20_000, **settings)
        result = fitted(source)
        assert result.inside >= 7 and result.moments[2].inside
        size = np.abs(run(result.scenario, seed=9).history.returns()).mean()
        assert size == pytest.approx(np.abs(source.history.returns()).mean(), rel=0.2)
        found.append(figure(result, "rethinking") / rethinking)
    assert all(0.4 < ratio < 2.5 for ratio in found), found


def test_a_series_that_it_cannot_match_gets_a_poor_fit(cli, tmp_path, short_search):
    steps = np.random.default_rng(1).choice([-0.01, 0.01], 3000) * (1 + np.arange(3000) // 25 % 2)
    prices = np.exp(np.convolve(steps, [1, -0.7], "valid").cumsum())
    pd.DataFrame({"My close": prices}).to_csv(tmp_path / "a b.csv", index=False)
    asked = "calibrate", "a b.csv", "--quick", "--workers", 1, "--column", "My close", "--seed", 1
    text = cli(*asked, "--out", "odd.toml", "--plot", "odd.png").out
    assert "A poor fit" in text and "could not match: returns, lag 1" in text
    assert "tui-market watch odd.toml --beside 'a b.csv' '--column=My close'\n" in text
    assert load_scenario("odd.toml")["herding"] == 1
    assert "already exists" in cli(*asked, "--out", "odd.toml").err


def test_a_seed_gives_one_result_on_any_number_of_workers(short_search):
    assert fitted("sp500", days=600).to_dict() == fitted("sp500", 3, days=600).to_dict()


def test_ctrl_c_keeps_the_best_so_far(tmp_path, short_search):
    def stop_at(count):
        def progress(done, total):
            if done == count:
                raise KeyboardInterrupt

        return fitted("sp500", days=600, progress=progress, out=tmp_path / "best.toml")

    with pytest.raises(KeyboardInterrupt):
        stop_at(3)
    result = stop_at(31)
    assert (result.complete, result.trials) == (False, 31)
    assert load_scenario(tmp_path / "best.toml") == result.scenario


@pytest.mark.parametrize(
    ("rows", "spacing", "message"),
    [
        (300, "B", "299 of 500"),
        (900, "W", "not daily: its rows are weekly"),
        (900, "h", "not daily"),
    ],
)
def test_a_short_or_other_than_daily_series_is_refused(rows, spacing, message):
    prices = np.exp(np.random.default_rng(1).normal(0, 0.01, rows).cumsum())
    with pytest.raises(InputError, match=message):
        fitted({"Date": pd.date_range("2001-01-01", periods=rows, freq=spacing), "Close": prices})
