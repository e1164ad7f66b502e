import numpy as np
import pytest

from market_core import load_scenario, run
from market_core.models.market import Batch
from market_core.runs.history import History
from market_core.runs.timeline import Timeline
from market_core.scenario.events import Event
from support import assert_same_table, market_of, run_to


def go_to(timeline, day):
    timeline.rewind(day)
    while timeline.market.day < day:
        timeline.advance(day, calls=137)


@pytest.fixture(params=["wild", "csem-mixed"])
def timeline(request, monkeypatch):
    monkeypatch.setattr("market_core.runs.timeline._SECONDS_BETWEEN_CHECKPOINTS", 0)
    return Timeline(load_scenario(request.param, seed=3))


def test_going_back_and_forth_changes_nothing(timeline):
    for day in (700, 350, 351, 0, 900, 10, 640):
        go_to(timeline, day)
    unbroken = run(timeline.scenario, days=640)
    np.testing.assert_array_equal(timeline.history.recent["price"], unbroken.table("days")["price"])
    assert_same_table(timeline.market.agents(), unbroken.table("agents"))


def test_a_choice_in_the_past_replaces_the_future_and_replays_exactly(timeline):
    control = timeline.scenario.declaration.control
    for day, choice in (
        (100, {"news": 3.0}),
        (300, {"news": -3.0}),
        (200, {"changes": {control: 0.2}}),
    ):
        go_to(timeline, day)
        timeline.forget_from(day)
        timeline.choose(Event(day, **choice))
        go_to(timeline, 400)
    assert [event.day for event in timeline.scenario.events] == [100, 200]
    replay = run(timeline.scenario, days=400)
    np.testing.assert_array_equal(timeline.history.recent["price"], replay.table("days")["price"])


def test_checkpoints_are_bounded(timeline):
    go_to(timeline, 20_000)
    assert 1 < len(timeline._checkpoints) <= 24


def test_history_is_bounded_and_keeps_every_extreme():
    days, _ = run_to(market_of("dsem", agents=10), 50_000)
    history = History(rows_kept=64)
    for start, end in zip([0, 1, 17, 999, 30_000], [1, 17, 999, 30_000, 50_000], strict=True):
        history = history.extended(
            Batch({name: column[start:end] for name, column in days.items()})
        )
    whole = history.whole()
    assert len(whole["day"]) < 300 and (np.diff(whole["day"]) > 0).all()
    assert (whole["low"].min(), whole["high"].max()) == (days["price"].min(), days["price"].max())
    rows = whole["day"].astype(int)
    np.testing.assert_array_equal(whole["price"], days["price"][rows])
    np.testing.assert_allclose(whole["news"], np.cumsum(days["news"])[rows])
