import json
import shlex
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from market_core import InputError, calibrate, load_scenario, run
from market_core.calibration import calibrating, fitted_parameters, search, surface, targets
from market_core.runs.tasks import Task, scenario_of

SHORT = search.Effort(reaches=(0.5,), trials=surface.LEAST_TRIALS + 2, batch=4, longest_run=300)


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(calibrating, "QUICK", SHORT)
    monkeypatch.setattr(calibrating, "_REFITS", 3)
    monkeypatch.setattr(targets, "_SAMPLES", 40)


def fitted(source, threads=1, **options):
    with ThreadPoolExecutor(threads) as executor:
        return calibrate(source, quick=True, seed=1, executor=executor, workers=threads, **options)


def figure(result, name):
    return next(each.value for each in result.parameters if each.name == name)


def test_the_search_starts_at_the_preset():
    preset, position = load_scenario("index"), fitted_parameters.preset_position()
    settings = fitted_parameters.settings_at(position, fitted_parameters.preset_scale())
    assert ((position > 0) & (position < 1)).all()
    for name in settings:
        assert preset.replace(**settings)[name] == preset[name]


def stand_in(task):
    """Returns that answer to the parameters much as the market's do, and cost almost nothing."""
    market = scenario_of(task)
    news, moods = np.random.default_rng(market["seed"]).normal(size=(2, market["days"]))
    scale, kept = market["news_response"].mean, 1 - market["rethinking"]
    mood = lfilter([np.sqrt(1 - kept**2)], [1, -kept], moods)
    recent_gain = lfilter([0, scale], [1, -0.9], news)
    wildness = 0.7 * market["price_response"].high * mood - 0.6 * market["fear"] * recent_gain
    return (scale * news * np.exp(wildness))[251:]


@pytest.mark.parametrize(("rethinking", "scale", "fear"), [(0.004, 0.003, 0), (0.05, 0.012, 8)])
def test_the_search_recovers_known_parameters(monkeypatch, rethinking, scale, fear):
    """Spells last about 1/rethinking days: here 250, and 20.

    `python -m benchmarks calibration` asks the same of the market itself, which takes a minute.
    """
    monkeypatch.setattr(calibrating, "QUICK", search.Effort((0.5, 0.3, 0.22), 50, 24, 10_000))
    monkeypatch.setattr(search, "_returns", stand_in)
    truth = load_scenario("index").replace(
        seed=5, days=20_000, rethinking=rethinking, news_response=scale, fear=fear
    )
    result = fitted(np.exp(stand_in(Task.of(truth)).cumsum()))
    assert result.inside >= 7 and result.moments[2].inside
    assert not (result.verdict.like_noise or result.verdict.too_short)
    assert 0.4 < figure(result, "rethinking") / rethinking < 2.5
    assert figure(result, "mean news_response") == pytest.approx(scale, rel=0.2)
    assert figure(result, "fear") == pytest.approx(fear, abs=2)


def test_the_fitted_scenario_has_the_size_of_returns_and_the_fear_of_its_source(monkeypatch):
    monkeypatch.setattr(calibrating, "QUICK", search.Effort((0.4,), 50, 12, 2000))
    settings = fitted_parameters.settings_at(fitted_parameters.preset_position(), 0.012)
    source = run("index", seed=5, days=10_000, **settings | {"rethinking": 0.05})
    result = fitted(source)
    # The size differs widely from run to run, and the fit matches the median.
    runs = [run(result.scenario, seed=seed, days=2250) for seed in range(9)]
    size = np.median([np.abs(each.history.returns()[250:]).mean() for each in runs])
    assert size == pytest.approx(np.abs(source.history.returns()).mean(), rel=0.2)
    assert 0.5 < result.scenario["fear"] / settings["fear"] < 2


def test_a_coin_keeps_its_year_and_its_growth_in_a_short_report(cli, tmp_path, monkeypatch):
    """Two years of Gaussian noise, on every day of the week, that triples each year."""
    steps = np.random.default_rng(1).normal(0, 0.03, 730)
    steps = 0.03 * (steps - steps.mean()) / steps.std(ddof=1) + np.log(3) / 365.25
    dates = pd.date_range("2021-01-01", periods=len(steps) + 1)
    prices = np.exp(np.append(0, steps).cumsum())
    pd.DataFrame({"Date": dates, "Close": prices}).to_csv(tmp_path / "coin.csv", index=False)
    monkeypatch.setenv("COLUMNS", "100")

    found = fitted(tmp_path / "coin.csv", out=tmp_path / "coin.toml").to_dict()
    error = 0.03 * 365.25 / np.sqrt(730)
    assert found["growth"] == pytest.approx({"value": 2, "error": error}, rel=1e-3)
    assert found["leverage"].keys() >= {"data", "low", "high", "model", "inside"}
    assert len(found["moments"]) == 9 and found["lacks"].keys() == {"growth", "skew"}
    assert load_scenario("coin.toml").days_a_year == 365

    text = cli("calibrate", "coin.csv", "--quick", "--workers", 1, "--seed", 1).out
    assert "too short to tell the fit from Gaussian noise" in text and "A good fit" not in text
    assert len(text.splitlines()) <= 30
    command = text.splitlines()[-2]
    assert "days_a_year=365" in command
    assert f"--days 3650 --growth 2.000 --growth-error {error:.3f}" in command
    words = shlex.split(command.replace("--replicates 1000", "--replicates 2"))[1:]
    assert json.loads(cli(*words, "--workers", 1, "--json").out)["replicates"]["count"] == 2


def test_a_series_that_it_cannot_match_gets_a_poor_fit(cli, tmp_path):
    steps = np.random.default_rng(1).choice([-0.01, 0.01], 3000) * (1 + np.arange(3000) // 25 % 2)
    prices = np.exp(np.convolve(steps, [1, -0.7], "valid").cumsum())
    pd.DataFrame({"My close": prices}).to_csv(tmp_path / "a b.csv", index=False)
    asked = "calibrate", "a b.csv", "--quick", "--workers", 1, "--column", "My close", "--seed", 1
    text = cli(*asked, "--out", "odd.toml", "--plot", "odd.png").out
    assert "A poor fit" in text and "could not match: day-to-day trend" in " ".join(text.split())
    assert "tui-market watch odd.toml --beside 'a b.csv' '--column=My close'\n" in text
    assert load_scenario("odd.toml")["herding"] == 1
    assert "already exists" in cli(*asked, "--out", "odd.toml").err


def test_a_seed_gives_one_result_on_any_number_of_workers():
    assert fitted("sp500", days=600).to_dict() == fitted("sp500", 3, days=600).to_dict()


def test_ctrl_c_keeps_the_best_so_far(tmp_path):
    def stop_at(count):
        def progress(done, total):
            if done == count:
                raise KeyboardInterrupt

        return fitted("sp500", days=600, progress=progress, out=tmp_path / "best.toml")

    with pytest.raises(KeyboardInterrupt):
        stop_at(SHORT.batch + 3)
    result = stop_at(SHORT.batch + surface.LEAST_TRIALS + 1)
    assert (result.complete, result.trials) == (False, surface.LEAST_TRIALS + 1)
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
