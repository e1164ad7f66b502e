"""The built-in presets explain themselves, and the tour and `momentum` do what they say."""

import re
import textwrap
import tomllib
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.presets import rounds_won, tour_promises
from market_core import list_presets, load_scenario
from market_core.scenario.catalogue import by_group
from market_core.scenario.files import scenario_toml
from market_core.scenario.presets import PRESET_GROUPS, builtin_paths
from market_core.stats.stylized_facts import LEAST_FOR_FACTS

CARD = r".+\n\nThings to notice(\n- .+){2,3}\n\nThings to try(\n- .+){2,3}"


@pytest.mark.parametrize("name", builtin_paths())
def test_a_preset_has_a_plain_line_and_a_card_that_names_real_settings(name):
    scenario = load_scenario(name)
    assert re.fullmatch(r"[A-Z][a-zA-Z ,:']{1,64}", scenario["description"])
    assert re.fullmatch(CARD, scenario.about) and len(scenario.about) <= 700
    for key, value in re.findall(r"set (\w+) to (-?\d+(?:\.\d+)?)", scenario.about):
        assert scenario.replace(**{key: value})[key] != scenario[key]


def test_the_list_is_by_group_with_the_users_own_last(cli, config_folder):
    (config_folder / "presets").mkdir()
    (config_folder / "presets" / "tour.toml").write_text('model = "dsem"\ndescription = "Mine"')
    groups = by_group(list_presets())
    assert list(groups) == [*PRESET_GROUPS, "Your own"]
    assert [preset.name for preset in groups["Start here"]][:2] == ["index", "momentum"]
    assert re.match(r"(?s)Start here\nindex .*\n\nYour own\ntour +Mine\n", cli("presets").out)


def test_a_printed_card_fits_the_terminal(cli):
    card = cli("presets", "index").out.split('"""')[1]
    assert "\nThings to try\n- " in card and max(map(len, card.splitlines())) <= 80


@given(
    st.lists(st.sampled_from(["a long word ", " ", "\n", "\\", '"', "\t", "é" * 50]), max_size=40)
)
def test_folding_a_cards_lines_leaves_its_text_as_it_was(pieces):
    scenario = load_scenario({"model": "dsem", "about": "".join(pieces)})
    assert tomllib.loads(scenario_toml(scenario))["about"] == scenario.about


def test_each_stage_of_the_tour_is_long_enough_and_waits_with_a_short_caption():
    events = load_scenario("tour").events
    assert all(after.day - before.day > LEAST_FOR_FACTS for before, after in pairwise(events))
    assert [event.wait for event in events] == [False] + [True] * 5
    assert all(len(textwrap.wrap(event.caption, 78)) <= 2 for event in events)


def test_the_tour_keeps_its_promises():
    """`python -m benchmarks presets` asks the same of 20 seeds."""
    tours = [tour_promises(seed) for seed in range(1, 6)]
    for promise in tours[0]:
        assert sum(tour[promise] for tour in tours) >= 4, promise


def test_following_the_trend_is_a_skill_in_momentum_but_not_in_index():
    assert rounds_won("momentum", range(10)) >= 5
    assert rounds_won("index", range(10)) <= 2
