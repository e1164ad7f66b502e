"""Series with known answers, to try the estimators on."""

import numpy as np

from market_core.base.arguments import public
from market_core.base.arrays import Table
from market_core.base.errors import InputError, require_choice
from market_core.base.seeds import stream
from market_core.scenario.parameters import SEED, Parameter
from market_core.scenario.scenario import fresh_seed
from market_core.stats import synthesis

_LENGTH = Parameter("length", None, "", "whole", 2, 4_000_000)
_LEAST_HURST = 0.001
_HURST = Parameter("hurst", 0.7, "", low=_LEAST_HURST, high=0.999)
_ALPHA = Parameter("alpha", 1.5, "", low=0.2, high=2)
_RATE = Parameter("rate", 1.0, "", low=1e-6, high=1e9)
_SHAPES = {"fgn": [_HURST], "levy": [_ALPHA], "flm": [_HURST, _ALPHA], "poisson": [_RATE]}


@public
def synthesize(
    process: str,
    /,
    *,
    length: int = 10_000,
    seed: int | None = None,
    method: str = "exact",
    **shape: float,
) -> Table:
    """Make a random series whose statistics are known.

    The process `fgn` (fractional Gaussian noise) takes `hurst`, `levy` (Lévy flight) takes `alpha`,
    `flm` (fractional Lévy motion) takes both, and `poisson` takes `rate`, in jumps a step.

    The columns are one series in three forms: each step (`return`), their sum (`level`), and a
    `price` whose log returns are the steps scaled down.
    """
    require_choice("process", process, _SHAPES)
    require_choice("method", method, ("exact", "paxson") if process == "fgn" else ("exact",))
    settings = _settings(process, shape)
    length = _LENGTH.parse(length)
    random = stream(fresh_seed() if seed is None else SEED.parse(seed), "synthesis")
    if process == "levy":
        steps = synthesis.levy_steps(settings["alpha"], length, random)
    elif process == "flm":
        _require_flm_to_exist(settings["hurst"], settings["alpha"])
        steps = synthesis.fractional_levy_steps(
            settings["hurst"], settings["alpha"], length, random
        )
    elif process == "poisson":
        steps = synthesis.poisson_brownian_steps(settings["rate"], length, random)
    elif method == "paxson":
        steps = synthesis.paxson_fgn(settings["hurst"], length, random)
    else:
        steps = synthesis.exact_fgn(settings["hurst"], length, random)[0]
    level = np.cumsum(steps)
    return {
        "return": steps,
        "level": level,
        "price": 100 * np.exp(level / max(100, np.abs(level).max() / 5)),
    }


def _settings(process: str, given: dict[str, float]) -> dict[str, float]:
    """Check the settings that were given for the process, and add the defaults of the rest."""
    parameters = {each.name: each for each in _SHAPES[process]}
    if unknown := [name for name in given if name not in parameters]:
        raise InputError(f"{process} takes {' and '.join(parameters)}, not {unknown[0]}.")
    return {name: each.parse(given.get(name, each.default)) for name, each in parameters.items()}


def _require_flm_to_exist(hurst: float, alpha: float) -> None:
    """Refuse a memory so long, for tails so heavy, that the sum of past steps has no limit."""
    limit = round(1.5 - 1 / alpha, 12)
    if hurst < limit or hurst == 0.5:
        return
    if limit <= _LEAST_HURST:
        allowed = "0.5"
    elif limit <= 0.5:
        allowed = f"under 1.5 - 1/alpha = {limit:.6g}, or exactly 0.5"
    else:
        allowed = f"under 1.5 - 1/alpha = {limit:.6g}"
    raise InputError(
        f"Fractional Lévy motion does not exist at hurst {hurst:g} and alpha {alpha:g}. "
        f"At this alpha, hurst must be {allowed}. "
        f"At this hurst, alpha must be above {1 / (1.5 - hurst):.6g}."
    )
