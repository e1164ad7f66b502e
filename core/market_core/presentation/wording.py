"""Write numbers for people to read."""

import math

MISSING = "–"


def number(value: float, digits: int = 4) -> str:
    """A number to about `digits` significant digits, with commas and no needless exponent."""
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
    """A number in few characters, for narrow columns and axes: 12.3k, 0.25, 4e-7."""
    size = abs(value)
    for unit, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if max(unit, 1e4) <= size < unit * 1000:
            return brief(value / unit, digits).replace(",", "") + suffix
    mantissa, mark, exponent = number(value, digits).partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return mantissa + mark + exponent


def fixed(value: float, decimals: int = 2) -> str:
    """A number with that many decimals, unless it is huge or missing."""
    return f"{value:z,.{decimals}f}" if abs(value) < 1e12 else number(value)


def percent(fraction: float, decimals: int = 1, signed: bool = False) -> str:
    """A fraction as a percentage. A gain of 10,000% or more is shown as a multiple: ×101."""
    if not math.isfinite(fraction):
        return MISSING
    if fraction >= 100:
        return f"×{brief(1 + fraction)}"
    return f"{fraction:{'+' if signed else ''}z,.{decimals}%}"


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 day", "2,000 days"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
