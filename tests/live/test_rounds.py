"""The rules of a round, its dealers and its score card, without a screen."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from market_core import load_scenario, run
from market_core.base.errors import InputError
from tui_market.live.play.dealing import HISTORY_DAYS, HistoryDealer, ScenarioDealer
from tui_market.live.play.score_card import score_card

WALK = 37 * np.exp(np.cumsum(np.random.default_rng(1).normal(0, 0.02, 1000)))


def dealer_of(later_prices):
    """It has just enough history, all at 50, so every seed deals the same stretch."""
    return HistoryDealer("file", np.array([50.0] * 20 + list(later_prices)), str, len(later_prices))


def played(dealer, choices, seed=1):
    game = dealer.deal(seed)
    for wants_stock in choices:
        game.choose(wants_stock)
        game.play_day()
    return game.standing


@given(st.lists(st.booleans(), max_size=30), st.integers(0, 1000))
def test_the_player_earns_just_the_moves_that_follow_each_choice(choices, seed):
    dealer = HistoryDealer("file", WALK, str, days=30)
    standing = played(dealer, choices, seed)
    first, last = (int(word.strip(".")) for word in dealer.reveal(standing).split()[-3::2])
    moves = WALK[first + 1 : last + 1] / WALK[first:last]
    assert standing.values[-1] == pytest.approx(10_000 * moves[np.array(choices, bool)].prod())
    assert standing.holding[-1] == pytest.approx(10_000 * moves.prod())
    seen = np.append(standing.history, standing.prices)
    assert seen == pytest.approx(100 * WALK[first - HISTORY_DAYS + 1 : last + 1] / WALK[first])


def test_seeds_deal_different_stretches():
    dealer = HistoryDealer("file", WALK, str)
    assert len({dealer.reveal(dealer.deal(seed).standing) for seed in range(20)}) > 15


def test_a_choice_taken_back_is_no_trade_and_an_ended_round_stays():
    game = dealer_of([60]).deal(1)
    game.choose(True)
    game.choose(False)
    game.play_day()
    game.choose(True)
    game.play_day()
    assert (game.standing.day, game.standing.trades, game.standing.wants_stock) == (1, [], False)


def test_the_card_has_both_returns_and_worst_falls():
    dealer = dealer_of([60, 30, 45, 40, 99])
    card = score_card(played(dealer, [True, False, True, True], seed=7), dealer)
    assert card.title == "Score card · file · seed 7 · 4 of 5 days"
    assert card.outcome == "You ended 8,000 ahead of holding, with 3 trades and 3 days in stock."
    assert card.table[1].split() == ["You", "16,000", "+60.0%", "11.1%"]
    assert card.table[2].split() == ["Holding", "8,000", "-20.0%", "50.0%"]
    assert "cannot tell the lead from chance" in card.verdict
    assert "from 19 to 23" in card.text()
    assert "play momentum" in card.text()


def test_foresight_is_called_skill_and_holding_is_no_lead():
    dealer = dealer_of(WALK[:60])
    rises = np.diff(WALK[:60], prepend=50) > 0
    assert "hard to put down to chance" in score_card(played(dealer, rises), dealer).verdict
    card = score_card(played(dealer, [True] * 60), dealer)
    assert "level with holding" in card.outcome
    assert "did not beat holding" in card.verdict


def test_a_short_series_is_told_the_longest_round_that_fits():
    with pytest.raises(InputError, match="--days 80,"):
        HistoryDealer("file", WALK[:100], str)
    assert played(HistoryDealer("file", WALK[:100], str, 80), [True] * 80).is_over


@pytest.mark.parametrize("preset", ["index", "csem-stable", "basket"])
def test_a_player_in_cash_sees_the_scenarios_own_run(preset):
    standing = played(ScenarioDealer(load_scenario(preset), days=5), [False] * 5, seed=3)
    closes = run(preset, seed=3, days=HISTORY_DAYS + 5).table("days")["price"][-6:]
    assert standing.prices == pytest.approx(100 * closes / closes[0])
    assert standing.values == pytest.approx(10_000)


@pytest.mark.parametrize(("stake", "is_notable"), [(None, False), (1, True)])
def test_only_a_large_stake_moves_the_price(stake, is_notable):
    dealer = ScenarioDealer(load_scenario("index", guest_fill="auction"), 10, stake)
    standing = played(dealer, [True] * 10)
    assert (standing.values[-1] != pytest.approx(standing.holding[-1], rel=1e-3)) == is_notable
    assert ("moved the price" in score_card(standing, dealer).text()) == is_notable


def test_a_scenarios_events_and_orders_are_left_out():
    events = [{"day": 251, "news": -20}, {"day": 3, "hold": 1}]
    scripted = ScenarioDealer(load_scenario("index", events=events))
    plain = ScenarioDealer(load_scenario("index"))
    assert "events are left out" in scripted.notes[0]
    assert list(played(scripted, [True] * 4).values) == list(played(plain, [True] * 4).values)
