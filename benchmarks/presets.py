"""What the tour's captions promise, and whether skill is possible in a round of play."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from benchmarks.measure import show
from market_core import load_scenario
from market_core.models.market import Market, create_market
from market_core.runs.history import History
from market_core.runs.running import run
from market_core.trading.luck import SIGNIFICANCE, luck
from tui_market.live.readings import Measuring, Readings, take_readings

# No setting or caption was chosen on these seeds.
TOUR_SEEDS = range(7101, 7121)
ROUND_SEEDS = range(200, 400)
HISTORY_DAYS = ROUND_DAYS = 250


def watched_until(day: int, market: Market, history: History) -> History:
    """Run as the live view does, which also records the crowd's trend-following and fear."""
    market.prepare()
    while market.day < day:
        history = history.extended(market.advance(day, tape=True))
    return history


def ends_of_stages(seed: int) -> Iterator[tuple[Readings, History]]:
    """What the live view has measured each time that the tour waits."""
    tour = load_scenario("tour", seed=seed)
    market, history = create_market(tour), History()
    for stop in (event.day for event in tour.events if event.wait):
        history = watched_until(stop, market, history)
        changes = [event for event in tour.events if event.changes and event.day < stop]
        yield take_readings(history, changes, Measuring()), history


def verdicts(readings: Readings) -> tuple[str, ...]:
    return tuple(fact.word for fact in readings.facts.named().values())


def tour_promises(seed: int) -> dict[str, bool]:
    """Whether each promise of each caption is kept."""
    stages, histories = zip(*ends_of_stages(seed), strict=True)
    news, followers, herding, fear, too_much = stages
    coin_toss, real = ("no", "unpredictable", "steady"), ("yes", "unpredictable", "clustered")
    crowd = histories[2].recent["crowd"][-len(herding.returns) :]
    fear_at_close = histories[3].recent["fear"][-len(fear.returns) :]
    is_afraid = fear_at_close[:-1] > np.median(fear_at_close)
    next_day = fear.returns[1:]
    growth = followers.returns.std() / news.returns.std()
    return {
        "1: the three verdicts of a coin toss": verdicts(news) == coin_toss,
        "2: returns double, and the verdicts stay": 1.7 < growth < 2.3
        and verdicts(followers) == coin_toss,
        "3: trend-following drifts; a real market's verdicts": np.ptp(crowd) > 0.5
        and verdicts(herding) == real,
        "4: fear rises in a fall, and returns widen with it": verdicts(fear) == real
        and np.corrcoef(np.diff(fear_at_close), next_day)[0, 1] < -0.5
        and next_day[is_afraid].std() > 1.3 * next_day[~is_afraid].std(),
        "5: the price moves threefold, and returns trend": verdicts(too_much)[1] == "trend"
        and np.ptp(np.cumsum(too_much.returns)) > np.log(3),
    }


def follow_the_trend_late(view) -> float | None:
    """All in if the price rose over the ten days that ended two days ago, and else all out."""
    if view.day < HISTORY_DAYS:
        return None
    has_risen = view.prices[-3] > view.prices[-13]
    is_in = view.shares * view.prices[-1] > view.cash
    return None if has_risen == is_in and view.day > HISTORY_DAYS else float(has_risen)


def luck_of_a_round(preset: str, seed: int) -> float:
    played = run(preset, seed=seed, days=HISTORY_DAYS + ROUND_DAYS, strategy=follow_the_trend_late)
    days = played.history.recent
    return luck(days["guest"][HISTORY_DAYS - 1 :], days["price"][HISTORY_DAYS - 1 :])


def rounds_won(preset: str, seeds: range) -> int:
    """In how many rounds the trend follower's lead over holding is beyond chance."""
    return sum(luck_of_a_round(preset, seed) < SIGNIFICANCE for seed in seeds)


def main() -> None:
    kept: Counter[str] = Counter()
    for seed in TOUR_SEEDS:
        kept.update({promise: int(holds) for promise, holds in tour_promises(seed).items()})
    for promise, count in kept.items():
        show(promise, count, "/20", least=18)
    rule = "a late trend follower beats chance"
    show(f"momentum: {rule}", rounds_won("momentum", ROUND_SEEDS), "/200", least=140)
    # Chance alone wins 10 rounds of 200, and more than 17 only once in 80 trials.
    show(f"index: {rule}", rounds_won("index", ROUND_SEEDS), "/200", most=17)
