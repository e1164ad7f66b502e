"""What the presets' cards tell the reader to notice and to try, on ten seeds each."""

from collections.abc import Callable
from functools import cache, cached_property, partial

import numpy as np

from benchmarks.measure import show
from benchmarks.presets import watched_until
from market_core import load_scenario, run
from market_core.models.market import create_market
from market_core.runs.history import History
from market_core.stats.memory import variance_ratio_hurst
from market_core.stats.moments import moments
from market_core.stats.stylized_facts import stylized_facts_of

SEEDS = range(9101, 9111)
KEY_DAY = 300
"""The day on which the reader presses a key."""
BAD_NEWS = -8.0
"""What the key b sends."""


class Watched:
    """A preset's run, in which the reader may send news or change settings. The figures are those
    of the days from then on."""

    def __init__(self, preset: str, seed: int, days: int = 2000, news: float = 0, **changes):
        scenario = load_scenario(preset, seed=seed, days=days).to_dict()
        self.first = KEY_DAY if news or changes else 1
        event = {"day": KEY_DAY, "news": news, "set": changes}
        events = [*scenario.get("events", []), *([event] if news or changes else [])]
        self._market = create_market(load_scenario(scenario, events=events))
        self.days = watched_until(days, self._market, History()).recent
        self.prices = self.days["price"][self.first - 1 :]
        self.returns = np.diff(np.log(self.prices))
        self.size = self.returns.std()
        self.hurst = variance_ratio_hurst(self.returns)
        self.kurtosis = moments(self.returns).kurtosis
        self.span = self.prices.max() / self.prices.min()
        self.still_days = np.mean(self.returns == 0)
        self.first_drop = 1 - self.prices[1] / self.prices[0]
        self.has_spells = stylized_facts_of(self.returns).clustered_volatility.holds is True

    @cached_property
    def agents(self):
        return run(self._market.scenario).table("agents")

    def share_of(self, chosen) -> float:
        return self.agents["wealth"][chosen].sum() / self.agents["wealth"].sum()

    def share_of_chasers(self) -> float:
        return self.share_of(self.agents["price_response"] > 1)

    def share_of_richest_tenth(self) -> float:
        return self.share_of(self.agents["wealth"] > np.quantile(self.agents["wealth"], 0.9))

    def share_with_strong_habit(self) -> float:
        """Of the nine habits of `adaptive`, these are a third."""
        return np.mean(np.isin(self.agents["price_response"], [0.5, 0.75, 1.0]))

    def left_after_crash(self, first_day: int = 401) -> float:
        prices = self.days["price"]
        return np.median(prices[first_day : first_day + 20]) / np.median(prices[380:400])

    def widening_with_fear(self) -> float:
        fear = self.days["fear"][self.first : -1]
        is_afraid = fear > np.median(fear)
        return self.returns[1:][is_afraid].std() / self.returns[1:][~is_afraid].std()

    def deepest_fall_from_ceiling(self) -> float:
        return self.prices[np.argmax(self.prices > 900) :].min() / self.prices.max()

    def correlation_of_stocks(self) -> float:
        return np.corrcoef(self._returns_of_stocks())[np.triu_indices(5, 1)].mean()

    def size_of_one_stock(self) -> float:
        return self._returns_of_stocks().std(axis=1).min()

    def _returns_of_stocks(self):
        stocks = [prices for name, prices in self.days.items() if name.startswith("price_")]
        return np.diff(np.log(stocks))[:, self.first :]


Watch = Callable[..., Watched]
CLAIMS: dict[str, dict[str, Callable[[Watch], bool]]] = {
    "index": {
        "spells, and extreme days": lambda w: w(4000).has_spells and w(4000).kurtosis > 1,
        "Hurst near 0.5": lambda w: 0.4 < w().hurst < 0.6,
        "bad news drops the price": lambda w: w(400, BAD_NEWS).first_drop > 0.02,
        "and fear jumps": lambda w: np.diff(w(400, BAD_NEWS).days["fear"])[KEY_DAY - 1] > 0.2,
        "the spells vanish": lambda w: not w(price_response=0, fear=0).has_spells,
    },
    "momentum": {
        "trends, and still days": lambda w: w().hurst > 0.6 and w().still_days > 0.3,
        "the trends vanish": lambda w: 0.4 < w(price_response=0).hurst < 0.6,
    },
    "sp500": {
        "spells, and extreme days": lambda w: w(4000).has_spells and w(4000).kurtosis > 1,
        "fewer without herding": lambda w: w(4000, herding=0).kurtosis < w(4000).kurtosis,
        "wild after falls with fear": lambda w: w(fear=15).widening_with_fear() > 1.3,
    },
    "wild": {
        "moves of 10%": lambda w: np.mean(np.abs(w().returns) > 0.1) > 0.1 and w().has_spells,
        "reversals": lambda w: w().hurst < 0.35,
        "the mild camp wins": lambda w: w().share_of_chasers() < 0.25,
        "all mild": lambda w: w(price_response=0.5).size < w().size / 3,
        "all chasing": lambda w: w(600, price_response=1.5).span > 1e3,
    },
    "crash": {
        "usually halves": lambda w: w(500).left_after_crash() < 0.5,
        "moves of 10%": lambda w: np.mean(np.abs(w(400).returns) > 0.1) > 0.1,
        "a fifth, unfollowed": lambda w: 0.7 < w(500, price_response=0).left_after_crash() < 0.9,
    },
    "calm": {
        "Hurst near 0.5, still days": lambda w: 0.4 < w().hurst < 0.6 and w().still_days > 0.2,
        "bad news drops the price": lambda w: w(400, BAD_NEWS).first_drop > 0.02,
        "followers magnify": lambda w: w(price_response=0.9).size > 3 * w().size,
    },
    "trending": {
        "moves continue": lambda w: w().hurst > 0.55,
        "bad news takes far more": lambda w: w(400, BAD_NEWS).first_drop > 0.2,
        "runs away": lambda w: w(500, price_response=1.1).span > 1e6,
    },
    "runaway": {
        "a millionfold, in trends": lambda w: w(200).span > 1e6 and w(200).hurst > 0.6,
        "swings end": lambda w: w(600, price_response=0.5).returns[50:].std() < w(300).size / 10,
    },
    "whipsaw": {
        "Hurst near 0": lambda w: w(600).hurst < 0.1,
        "news is lost": lambda w: 0.8 < w(600, BAD_NEWS).size / w(600).size < 1.25,
        "milder": lambda w: w(600, price_response=-0.45).returns[20:].std() < w(600).size / 10,
    },
    "intermittent": {
        "bursts that reverse": lambda w: w(1000).has_spells and w(1000).hurst < 0.15,
        "thrashing": lambda w: w(600, price_response=-0.6).size > 2 * w(600).size,
        "quiet": lambda w: w(600, price_response=-0.2).size < w(600).size / 3,
    },
    "two-tribes": {
        "reversals": lambda w: w().hurst < 0.35,
        "chasers lose": lambda w: w(20_000).share_of_chasers() < 1 / 3,
        "no followers": lambda w: w(price_response=0).size < w().size / 2.5,
    },
    "adaptive": {
        "the crowd gathers": lambda w: w().share_with_strong_habit() > 0.45,
        "extreme days": lambda w: w().kurtosis > 1,
        "no followers": lambda w: w(price_response=0).size < w().size / 1.3,
    },
    "crowd": {
        "2%, and thin tails": lambda w: 0.015 < w(400).size < 0.025 and w(400).kurtosis < 1,
        "bad news takes 15%": lambda w: 0.1 < w(310, BAD_NEWS).first_drop < 0.2,
    },
    "basket": {
        "loosely together": lambda w: 0.1 < w(1000).correlation_of_stocks() < 0.4,
        "a calmer average": lambda w: w(1000).size < w(1000).size_of_one_stock(),
        "as one": lambda w: w(1000, news_correlation=0.9).correlation_of_stocks() > 0.7,
        "calmer apart": lambda w: w(1000, news_correlation=0).size < w(1000).size,
    },
    "csem-stable": {
        "Hurst near 0": lambda w: w().hurst < 0.1,
        "a rich tenth": lambda w: w(3000).share_of_richest_tenth() > 0.45,
        "the ceiling": lambda w: w(3000, forecast_error=0.05).prices.max() > 900,
        "smaller leaps": lambda w: w(forecast_error=0.5).size < w().size / 1.5,
    },
    "csem-critical": {
        "a hundredfold, in spells": lambda w: w().span > 100 and w().has_spells,
        "extreme days": lambda w: w().kurtosis > 1,
        "swings end": lambda w: w(forecast_error=0.15).hurst < 0.1,
        "the ceiling": lambda w: w(3000, forecast_error=0.05).prices.max() > 900,
    },
    "csem-ceiling": {
        "the ceiling": lambda w: 900 < w(3000).prices.max() < 1000,
        "crashes": lambda w: w(3000).deepest_fall_from_ceiling() < 0.1,
        "a lower ceiling": lambda w: 90 < w(3000, investment_limit=0.01).prices[1:].max() < 100,
        "leaves it": lambda w: w(forecast_error=0.15).prices[200:].max() < 100,
    },
    "csem-mixed": {
        "Hurst near 0": lambda w: w().hurst < 0.1,
        "a rich tenth": lambda w: 0.4 < w(3000).share_of_richest_tenth() < 0.65,
        "soars": lambda w: (prices := w(3000, forecast_error=0.03).prices).max() > 100 * prices[0],
        "collapses": lambda w: w(600, BAD_NEWS).first_drop > 0.9,
    },
}
TYPICAL_DROPS = {"calm": (6, 10), "trending": (33, 50)}
"""In per cent: the cards say 8%, and a third to a half."""


def main() -> None:
    for preset, claims in CLAIMS.items():
        watches = [cache(partial(Watched, preset, seed)) for seed in SEEDS]
        for claim, holds in claims.items():
            least = 7 if claim.startswith("usually") else 9
            show(f"{preset}: {claim}", sum(map(holds, watches)), "/10", least=least)
    for preset, (low, high) in TYPICAL_DROPS.items():
        drop = np.median([Watched(preset, seed, 400, BAD_NEWS).first_drop for seed in SEEDS])
        show(f"{preset}: the median drop on bad news", 100 * drop, "%", least=low, most=high)
