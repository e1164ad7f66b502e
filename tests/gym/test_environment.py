"""The Gymnasium environment."""

import importlib
import math
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from market_core import InputError, run

NAME = "market_core.gym:Market-v0"


def episode(env, seed=None, hold=0.7):
    """The rewards of a whole episode."""
    env.reset(seed=seed)
    rewards, truncated = [], False
    while not truncated:
        _, reward, terminated, truncated, _ = env.step(np.array([hold]))
        assert not terminated
        rewards.append(reward)
    return rewards


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scenario", ["index", "csem-stable"])
def test_it_passes_gymnasiums_checks(scenario):
    check_env(gymnasium.make(NAME, scenario=scenario).unwrapped)


def test_rewards_and_observations_agree_with_the_run():
    env = gymnasium.make(NAME, days=30, window=5)
    rewards = episode(env, seed=4)
    again = run(env.unwrapped.simulation.scenario)
    assert (len(rewards), again.seed) == (30, 4)
    assert sum(rewards) == pytest.approx(math.log1p(again.guest["gain"]))
    observation = env.step([0.2])[0]
    again = run(env.unwrapped.simulation.scenario)
    returns = np.diff(np.log(again.table("days")["price"]))
    assert observation == pytest.approx([*returns[-5:], again.guest["in_stock"]])


def test_a_seed_decides_every_later_episode():
    env = gymnasium.make(NAME, days=5)
    first = [episode(env, 1), episode(env), episode(env)]
    assert first == [episode(env, 1), episode(env), episode(env)]
    assert len(set(map(tuple, first))) == 3
    seeded = gymnasium.make(NAME, days=5, seed=1)
    assert first == [episode(seeded) for _ in range(3)]


def test_actions_are_clipped_and_nonsense_is_refused():
    env = gymnasium.make(NAME, days=5)
    assert episode(env, 1, hold=3) == episode(env, 1, hold=1)
    assert episode(env, 1, hold=-3) == [0] * 5
    for action in ([math.nan], [0.1, 0.2], None, "x"):
        with pytest.raises(InputError, match="one number"):
            env.step(action)
    with pytest.raises(InputError, match="takes no guest"):
        gymnasium.make(NAME, scenario="basket")


@pytest.mark.parametrize("mode", ["sync", "async"])
def test_a_vector_of_markets_is_the_single_ones_side_by_side(mode):
    single = gymnasium.make(NAME, days=5)
    expected = [[*episode(single, seed), 0, *episode(single)] for seed in (8, 9)]
    envs = gymnasium.make_vec(NAME, 2, vectorization_mode=mode, days=5)
    envs.reset(seed=8)
    rewards = [envs.step(np.full((2, 1), 0.7))[1] for _ in range(11)]  # the sixth resets them
    envs.close()
    assert np.transpose(rewards) == pytest.approx(np.array(expected), abs=1e-7)


def test_without_gymnasium_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "gymnasium", None)
    monkeypatch.delitem(sys.modules, "market_core.gym", raising=False)
    with pytest.raises(ModuleNotFoundError, match=r"tui-market\[rl\]"):
        importlib.import_module("market_core.gym")
