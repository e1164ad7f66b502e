"""Target weights: the fraction of wealth that each asset, and cash, should have."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from market_core.backtesting.actions import match_asset
from market_core.base.errors import InputError, listed, quoted
from market_core.base.option_names import option

Weights: TypeAlias = Mapping[str, float | str] | Sequence[float | str] | str
"""By name, in the order of the assets, or as `--weights` takes them."""

_SUM_TOLERANCE = 1e-6


def target_weights(
    given: Weights | None, assets: Sequence[str], sharing: Sequence[str]
) -> dict[str, float]:
    """Return a weight for every asset and for cash, adding up to 1.

    What `given` leaves over is split equally among cash and the assets in `sharing`, unless `given`
    names them.
    """
    named: dict[str, float] = {}
    for name, raw in _pairs(given, assets):
        asset = match_asset(name, assets)
        if asset in named:
            raise InputError(f"{option('weights')} names {asset} twice.")
        named[asset] = parse_fraction(raw)
        if not 0 <= named[asset] <= 1:
            raise InputError(
                f"The weight of {asset} must be from 0 to 1, or a percentage; got {quoted(raw)}."
            )
    rest = [name for name in (*sharing, "cash") if name not in named]
    left = 1 - sum(named.values())
    if left < -_SUM_TOLERANCE or (left > _SUM_TOLERANCE and not rest):
        raise InputError(
            f"The weights add up to {1 - left:.7g}, not 1. Whatever is not named shares the rest."
        )
    shared = dict.fromkeys(rest, left / len(rest) if left > _SUM_TOLERANCE else 0.0)
    total = sum((named | shared).values())
    weights = {name: (named | shared).get(name, 0.0) / total for name in (*assets, "cash")}
    if not any(weights[name] for name in assets):
        raise InputError("The weights put everything in cash, so there is nothing to rebalance.")
    return weights


def parse_fraction(raw: float | str) -> float:
    """Read a fraction written as 0.1 or 10%. Return NaN if it is neither."""
    text = str(raw).strip()
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        return math.nan


def _pairs(given: Weights | None, assets: Sequence[str]) -> list[tuple[str, float | str]]:
    """Turn any form of `Weights` into pairs of a name and its unparsed weight."""
    if given is None or isinstance(given, Mapping):
        return list((given or {}).items())
    if not isinstance(given, str):
        if len(given) != len(assets):
            raise InputError(f"A list of weights needs one for each of: {listed(assets)}.")
        return list(zip(assets, given, strict=True))
    # Split at the last "=", since a name may hold one, as in EURUSD=X=0.3.
    pairs = [entry.rpartition("=") for entry in given.split(",") if entry.strip()]
    if not all(name for name, _, _ in pairs):
        raise InputError(
            f"{option('weights')} takes NAME=WEIGHT pairs, as in AAPL=0.3,cash=0.1; got "
            f"{quoted(given)}."
        )
    return [(name.strip(), value) for name, _, value in pairs]
