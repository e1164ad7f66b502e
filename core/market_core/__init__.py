"""Two agent-based stock markets from H. J. Blok's thesis, and the tools to measure any market.

The names in `__all__` are the public API; `docs/python.md` describes them. They are imported
on first use, so that importing the package costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from market_core.version import VERSION as __version__

if TYPE_CHECKING:
    from market_core.analysis import analyze
    from market_core.errors import InputError, MarketError
    from market_core.experiments.reproducing import reproduce
    from market_core.experiments.summary import open_sweep
    from market_core.experiments.sweeping import sweep
    from market_core.portfolio.precursors import logperiodic
    from market_core.portfolio.strategy import fis
    from market_core.reader.sources import read_prices
    from market_core.running import Run, open_run, resume, run
    from market_core.scenario.files import load_scenario
    from market_core.scenario.presets import list_presets
    from market_core.scenario.scenario import Scenario
    from market_core.stats.hurst import hurst
    from market_core.synthetic import synthesize

_HOMES = {
    "experiments.reproducing": ["reproduce"],
    "experiments.summary": ["open_sweep"],
    "experiments.sweeping": ["sweep"],
    "portfolio.precursors": ["logperiodic"],
    "portfolio.strategy": ["fis"],
    "analysis": ["analyze"],
    "reader.sources": ["read_prices"],
    "stats.hurst": ["hurst"],
    "synthetic": ["synthesize"],
    "errors": ["InputError", "MarketError"],
    "running": ["Run", "open_run", "resume", "run"],
    "scenario.files": ["load_scenario"],
    "scenario.presets": ["list_presets"],
    "scenario.scenario": ["Scenario"],
}
__all__ = [
    "InputError",
    "MarketError",
    "Run",
    "Scenario",
    "__version__",
    "analyze",
    "fis",
    "hurst",
    "list_presets",
    "load_scenario",
    "logperiodic",
    "open_run",
    "open_sweep",
    "read_prices",
    "reproduce",
    "resume",
    "run",
    "sweep",
    "synthesize",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
