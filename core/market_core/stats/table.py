"""The table of statistics: each is declared here once, and `analyze` and sweeps read it.

To add one, write its estimator in this package and give it an entry in STATISTICS.
"""

from collections.abc import Mapping
from typing import Any

from market_core.stats.asymmetry import asymmetry
from market_core.stats.hurst import estimate, memory_length, volatility_hurst
from market_core.stats.moments import moments
from market_core.stats.sampling import waits_between
from market_core.stats.statistic import Data, Statistic
from market_core.stats.tails import tails
from market_core.stats.wealth import wealth_distribution


def _of_one_tail(side: str, moves: str) -> list[Statistic]:
    """The entries of the `positive` tail, whose moves are rises, or of the `negative` one."""
    return [
        Statistic(
            name=f"alpha_{side}",
            path=f"tails.{side}.alpha",
            function=tails,
            needs=Data.RETURNS,
            plain_name=f"rarity of large {moves}",
            technical_name=f"power-law exponent of the {side} tail",
            meaning=f"The higher it is, the faster {moves} grow rarer with their size; it counts "
            "only if the cut-off is above 3.",
        ),
        Statistic(
            name=f"cutoff_{side}",
            path=f"tails.{side}.cutoff",
            function=tails,
            needs=Data.RETURNS,
            plain_name=f"reach of large {moves}",
            technical_name=f"exponential cut-off of the {side} tail",
            meaning=f"Beyond this many standard deviations, {moves} are much rarer than a power "
            "law would make them.",
        ),
    ]


# The order is that of a sweep's columns, and of the report's further statistics.
STATISTICS = [
    Statistic(
        name="volatility",
        path="returns.std",
        function=moments,
        needs=Data.RETURNS,
        plain_name="typical move",
        technical_name="standard deviation of returns",
        meaning="It says how far the price usually moves in one step.",
    ),
    Statistic(
        name="kurtosis",
        path="returns.kurtosis",
        function=moments,
        needs=Data.RETURNS,
        plain_name="fatness of tails",
        technical_name="excess kurtosis",
        meaning="It is 0 for a bell curve, and higher when very large moves are more common.",
    ),
    # For the next three, `analyze` makes a fuller estimate of its own, by the chosen method.
    Statistic(
        name="hurst",
        function=estimate,
        needs=Data.FOUR_MINUTE_RETURNS,
        plain_name="tendency to trend",
        technical_name="Hurst exponent of returns",
        meaning="It is 0.5 for a random walk, higher if moves go on, and lower if they reverse.",
    ),
    Statistic(
        name="volatility_hurst",
        function=volatility_hurst,
        needs=Data.TICK_RETURNS,
        plain_name="persistence of stormy spells",
        technical_name="Hurst exponent of absolute returns",
        meaning="It is above 0.5 when large moves tend to follow large ones.",
    ),
    Statistic(
        name="memory",
        function=memory_length,
        needs=Data.TICK_RETURNS,
        plain_name="length of memory",
        technical_name="crossover scale",
        meaning="Trends or reversals last for about this many steps, or for more if the series "
        "is too short to show their end.",
    ),
    *_of_one_tail("positive", "rises"),
    *_of_one_tail("negative", "falls"),
    Statistic(
        name="leverage",
        path="asymmetry.leverage",
        function=asymmetry,
        needs=Data.RETURNS,
        plain_name="link from a move to later wildness",
        technical_name="leverage effect",
        meaning="It is below 0 when the price moves more wildly after a fall than after a rise.",
    ),
    Statistic(
        name="skew_20",
        path="asymmetry.skew_20",
        function=asymmetry,
        needs=Data.RETURNS,
        plain_name="lean towards large rises",
        technical_name="skew of returns over 20 steps",
        meaning="It is below 0 when the largest falls over 20 steps outdo the largest rises.",
    ),
    Statistic(
        name="gini",
        path="wealth.gini",
        function=wealth_distribution,
        needs=Data.WEALTH,
        plain_name="inequality",
        technical_name="Gini index",
        meaning="It is 0 when all agents are equally rich, and near 1 when one owns everything.",
    ),
    Statistic(
        name="wealth_share_low",
        path="wealth.share_low",
        function=wealth_distribution,
        needs=Data.WEALTH,
        plain_name="the low group's share",
        technical_name="wealth share of the lowest group",
        meaning="This part of all wealth belongs to the agents with the lowest values of the "
        "market's main parameter, such as price_response.",
    ),
    Statistic(
        name="wealth_share_high",
        path="wealth.share_high",
        function=wealth_distribution,
        needs=Data.WEALTH,
        plain_name="the high group's share",
        technical_name="wealth share of the highest group",
        meaning="This part of all wealth belongs to the agents with the highest values of the "
        "market's main parameter, such as price_response.",
    ),
    Statistic(
        name="wealth_ratio",
        path="wealth.high_over_low",
        function=wealth_distribution,
        needs=Data.WEALTH,
        plain_name="the high group's lead",
        technical_name="ratio of mean wealth",
        meaning="An average agent of the high group is this many times as rich as one of the low.",
    ),
    Statistic(
        name="wait_variation",
        path="waits.variation",
        function=waits_between,
        needs=Data.TRADE_TIMES,
        plain_name="unevenness of trading",
        technical_name="coefficient of variation of waiting times",
        meaning="It is 1 when trades come at random times, and higher when they come in bursts.",
    ),
]


def estimate_all(data: Mapping[Data, Any]) -> dict[str, Any]:
    """Run each estimator that needs one of these kinds of data, and give each result under
    its name in an analysis.

    An estimator that serves several statistics runs once. Data that are None give None.
    """
    results: dict[str, Any] = {}
    for statistic in STATISTICS:
        if statistic.needs in data and statistic.attribute not in results:
            values = data[statistic.needs]
            results[statistic.attribute] = None if values is None else statistic.function(values)
    return results


def figures_in(results: Mapping[str, Any]) -> dict[Statistic, float]:
    """The number that each statistic picks from the results of `estimate_all`, if it has one."""
    return {
        statistic: statistic.figure(result)
        for statistic in STATISTICS
        if (result := results.get(statistic.attribute)) is not None
    }
