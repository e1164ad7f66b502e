import contextlib
import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from market_core import InputError, Scenario, list_presets, load_scenario, run
from market_core.scenario.files import save_preset, scenario_toml
from market_core.scenario.register import built_in_models
from support import ROOT

PRESETS = sorted(path.stem for path in (ROOT / "presets").glob("*.toml"))
TEXT = 'model = "dsem"\ndescription = "Café crème"\nfriction = "0.01..0.05"\n'


def test_every_preset_file_is_listed():
    assert sorted(preset.name for preset in list_presets()) == PRESETS


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_runs_and_survives_being_printed(name):
    scenario = load_scenario(name)
    assert Scenario.from_dict(tomllib.loads(scenario_toml(scenario))) == scenario
    assert run(scenario, days=3).days == 3


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fricton": 1}, "Did you mean 'friction'"),
        ({"memory": 1}, "belongs to the model csem"),
        ({"friction": -1}, "friction must be a number from 0 to 1,000"),
        ({"friction": "0.3..0.1"}, "from low to high"),
        ({"friction": []}, "1 to 1,000 values"),
        ({"friction": "nan"}, "friction must be"),
        ({"friction": "0,02"}, "friction must be"),
        ({"agents": 10**9}, "agents must be a whole number from 2 to 5,000,000"),
        ({"agents": 2.5}, "whole number"),
        ({"agents": True}, "whole number"),
        ({"price_response.2": 1}, "price_response.0 to price_response.1"),
        ({"model": "csem"}, "cannot be changed"),
        ({"events": [{"day": 1, "set": {"agents": 5}}]}, "Event 1: agents cannot change"),
        ({"events": [{"day": 1, "new": 5}]}, "Did you mean 'news'"),
        ({"events": [{"news": 5}]}, "needs a day"),
        ({"format_version": 2}, "Upgrade"),
    ],
)
def test_a_bad_setting_names_its_cause(settings, message):
    with pytest.raises(InputError, match=message):
        load_scenario("wild", **settings)


def test_a_memory_too_short_for_its_degree_is_refused_in_events_too():
    with pytest.raises(InputError, match=r"day 4: memory must be at least 3\.4"):
        load_scenario("csem-stable", memory=3, events=[{"day": 4, "set": {"degree": 2}}])


def test_numbers_ranges_and_lists_are_dealt_as_written():
    settings = {
        "memory": "20..30",
        "degree": "0..2",
        "risk_aversion": "[1, 4]",
        "forecast_error": 0.3,
    }
    agents = run("csem-stable", agents=6000, days=1, seed=1, **settings).table("agents")
    assert np.quantile(agents["memory"], [0, 0.5, 1]) == pytest.approx([20, 25, 30], abs=0.3)
    assert np.bincount(agents["degree"].astype(int)) == pytest.approx([2000] * 3, rel=0.08)
    assert set(agents["risk_aversion"]) == {1, 4} and set(agents["forecast_error"]) == {0.3}


def test_one_entry_of_a_list_can_be_set():
    assert load_scenario("wild", **{"price_response.1": "1.25"})["price_response"].values == (
        0.5,
        1.25,
    )


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.filterwarnings("ignore:.*encoding was guessed")
def test_files_saved_on_windows_read_the_same(tmp_path, encoding):
    (tmp_path / "mine.toml").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert load_scenario(tmp_path / "mine.toml") == load_scenario(tomllib.loads(TEXT))


def test_own_presets_are_listed_and_a_broken_one_says_why(config_folder):
    save_preset(load_scenario("calm", agents=7), "mine")
    (config_folder / "presets" / "broken.toml").write_text("model = ")
    own = {preset.name: preset for preset in list_presets() if not preset.builtin}
    assert load_scenario("mine")["agents"] == 7
    assert not own["mine"].error and "not valid TOML" in own["broken"].error
    for name in ("mine", "calm", "../escape"):
        with pytest.raises(InputError):
            save_preset(load_scenario("calm"), name)


VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text("0123456789.-e[], x", max_size=12),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["day", "news", "set"]), inner)
    ),
    max_leaves=5,
)
KEYS = sorted({"events", *(key for model in built_in_models().values() for key in model.keys)})


@given(
    st.sampled_from(list(built_in_models())),
    st.lists(st.tuples(st.sampled_from(KEYS), VALUES), max_size=12),
)
def test_any_value_is_refused_politely_or_survives_a_round_trip(model, settings):
    scenario = load_scenario({"model": model})
    for key, value in settings:
        with contextlib.suppress(InputError):
            scenario = scenario.replace(**{key: value})
    assert Scenario.from_dict(tomllib.loads(scenario_toml(scenario))) == scenario


@given(st.binary(max_size=200))
def test_arbitrary_bytes_are_refused_politely(tmp_path, data):
    (tmp_path / "junk.toml").write_bytes(data)
    with pytest.raises(InputError, match=r"junk\.toml"):
        load_scenario(tmp_path / "junk.toml")
