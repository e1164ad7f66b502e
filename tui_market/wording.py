"""Numbers and names as people read them."""

import math
from typing import TYPE_CHECKING

from market_core.base.text import printable
from market_core.scenario.scenario import Scenario

if TYPE_CHECKING:
    from market_core.runs.playback import Recording

MISSING = "–"


def number(value: float, digits: int = 4) -> str:
    """About that many significant digits, with thousands marks and no needless exponent."""
    if math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    size = abs(value)
    if size == 0:
        return "0"
    if not 1e-4 <= size < 1e9:
        mantissa, exponent = f"{value:.{max(digits - 2, 1)}e}".split("e")
        return f"{mantissa}e{int(exponent)}"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(size)), 0)}f}"


def brief(value: float, digits: int = 3) -> str:
    """For narrow columns and axes: 12.3k, 0.25, 4e-7."""
    size = abs(value)
    for unit, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if max(unit, 1e4) <= size < unit * 1000:
            return brief(value / unit, digits).replace(",", "") + suffix
    mantissa, mark, exponent = number(value, digits).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent


def fixed(value: float, decimals: int = 2) -> str:
    return f"{value:z,.{decimals}f}" if abs(value) < 1e12 else number(value)


def percent(fraction: float, decimals: int = 1, signed: bool = False) -> str:
    if not math.isfinite(fraction):
        return MISSING
    if fraction >= 100:
        return f"×{brief(1 + fraction)}"
    return f"{fraction:{'+' if signed else ''}z,.{decimals}%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def day_name(day: int, recording: "Recording | None") -> str:
    """Its date, if it has one."""
    if recording is None or recording.dates is None:
        return f"{recording.unit if recording else 'day'} {day:,}"
    moment = recording.dates[min(max(day, 0), len(recording.dates) - 1)]
    return str(moment.astype("datetime64[m]")).replace("T", " ").removesuffix(" 00:00")


def scenario_title(scenario: Scenario) -> str:
    facts = [scenario.name, f"seed {scenario['seed']}"]
    if not scenario.model:
        del facts[1]
    elif scenario.declaration.has_agents:
        facts[1:1] = scenario.model.upper(), counted(scenario["agents"], "agent")
    elif scenario.model != scenario.name:
        facts.insert(1, scenario.model)
    return printable(" · ".join(facts))
