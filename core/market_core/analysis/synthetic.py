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
_SHAPES = {
    "fgn": Parameter("hurst", 0.7, "", low=0.001, high=0.999),
    "levy": Parameter("alpha", 1.5, "", low=0.2, high=2),
    "poisson": Parameter("rate", 1.0, "", low=1e-6, high=1e9),
}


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

    The process `fgn` (fractional Gaussian noise) takes `hurst`, `levy` takes `alpha`, and
    `poisson` takes `rate`, in jumps a step.

    The columns are one series in three forms: each step (`return`), their sum (`level`), and a
    `price` whose log returns are the steps scaled down.
    """
    require_choice("process", process, _SHAPES)
    require_choice("method", method, ("exact", "paxson") if process == "fgn" else ("exact",))
    parameter = _SHAPES[process]
    if unknown := [name for name in shape if name != parameter.name]:
        raise InputError(f"{process} takes {parameter.name}, not {unknown[0]}.")
    value = parameter.parse(shape.get(parameter.name, parameter.default))
    length = _LENGTH.parse(length)
    random = stream(fresh_seed() if seed is None else SEED.parse(seed), "synthesis")
    if process == "levy":
        steps = synthesis.levy_steps(value, length, random)
    elif process == "poisson":
        steps = synthesis.poisson_brownian_steps(value, length, random)
    elif method == "paxson":
        steps = synthesis.paxson_fgn(value, length, random)
    else:
        steps = synthesis.exact_fgn(value, length, random)[0]
    level = np.cumsum(steps)
    return {
        "return": steps,
        "level": level,
        "price": 100 * np.exp(level / max(100, np.abs(level).max() / 5)),
    }
