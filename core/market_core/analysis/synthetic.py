"""Series with known answers, to try the estimators on."""

from typing import Any

import numpy as np

from market_core.base.arguments import public
from market_core.base.arrays import Array, Table
from market_core.base.errors import InputError, require_choice
from market_core.base.results import plain
from market_core.base.seeds import stream
from market_core.presentation.chart import Chart, Plot, Series
from market_core.presentation.presentable import Presentable, data_frame
from market_core.presentation.summary import Summary
from market_core.scenario.parameters import SEED, Parameter
from market_core.scenario.scenario import fresh_seed
from market_core.stats import synthesis

_LENGTH = Parameter("length", None, "", "whole", 2, 4_000_000)
_LEAST_HURST = 0.001
_HURST = Parameter("hurst", 0.7, "", low=_LEAST_HURST, high=0.999)
_ALPHA = Parameter("alpha", 1.5, "", low=0.2, high=2)
_RATE = Parameter("rate", 1.0, "", low=1e-6, high=1e9)
_SHAPES = {"fgn": [_HURST], "levy": [_ALPHA], "flm": [_HURST, _ALPHA], "poisson": [_RATE]}
_DESCRIPTIONS = {
    "fgn": "fractional Gaussian noise, which has memory and thin tails",
    "levy": "Lévy flight, which has heavy tails and no memory",
    "flm": "fractional Lévy motion, which has memory and heavy tails",
    "poisson": "Poisson-Brownian motion, whose Gaussian jumps come at random times",
}


class Synthetic(Presentable, dict[str, Array]):
    """A made-up series: a dict of the columns "return", "level" and "price"."""

    def __init__(self, table: Table, process: str, settings: dict[str, float], seed: int) -> None:
        super().__init__(table)
        self.process, self.settings, self.seed = process, settings, seed

    @property
    def title(self) -> str:
        return f"{len(self['return']):,} steps of {self.process}, seed {self.seed}"

    def to_dict(self) -> dict[str, Any]:
        about = {"process": self.process, "length": len(self["return"]), "seed": self.seed}
        return dict(plain(about | self.settings | self))

    def to_pandas(self) -> Any:
        """A pandas DataFrame of the three columns."""
        return data_frame(self)

    def describe(self, full: bool) -> Summary:
        summary = Summary(f"This is {_DESCRIPTIONS[self.process]}.", self.title)
        summary.figures((name, f"{value:g}") for name, value in self.settings.items())
        summary.note("Its columns are the steps (return), their sum (level) and a price to match.")
        return summary

    def describe_plot(self) -> Plot:
        steps = np.arange(1.0, len(self["return"]) + 1)
        charts = [
            Chart(name.capitalize(), [Series(steps, self[name])], "step", wide=True)
            for name in ("level", "return")
        ]
        return Plot(self.title, charts)

    def _in_brief(self) -> str:
        return f"{self.title}; columns {', '.join(self)}"


@public
def synthesize(
    process: str,
    /,
    *,
    length: int = 10_000,
    seed: int | None = None,
    method: str = "exact",
    **shape: float,
) -> Synthetic:
    """Make a random series whose statistics are known.

    Args:
        process: "fgn" (fractional Gaussian noise), "levy" (Lévy flight), "flm" (fractional Lévy
            motion) or "poisson" (Gaussian jumps at random times).
        length: How many steps to make.
        seed: The seed of the random numbers. Without one, a seed is drawn.
        method: How "fgn" is made: "exact", or "paxson" for Paxson's approximation.
        **shape: `hurst` sets the memory of "fgn" and "flm", `alpha` the tails of "levy" and
            "flm", and `rate` the jumps in a step of "poisson".

    Returns:
        A dict of arrays, which are one series in three forms: each step ("return"), their sum
        ("level"), and a "price" whose log returns are the steps scaled down.

    Examples:
        >>> from market_core import synthesize
        >>> synthesize("levy", alpha=1.5, length=500, seed=1)["price"].shape
        (500,)
    """
    require_choice("process", process, _SHAPES)
    require_choice("method", method, ("exact", "paxson") if process == "fgn" else ("exact",))
    settings = _settings(process, shape)
    length = _LENGTH.parse(length)
    chosen_seed: int = fresh_seed() if seed is None else SEED.parse(seed)
    random = stream(chosen_seed, "synthesis")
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
    price = 100 * np.exp(level / max(100, np.abs(level).max() / 5))
    table = {"return": steps, "level": level, "price": price}
    return Synthetic(table, process, settings, chosen_seed)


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
