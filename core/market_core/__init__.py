"""Two agent-based stock markets from H. J. Blok's thesis, and the tools to measure any market.

The names in `__all__` are the public API; `docs/python.md` describes them. They are imported
on first use, so that importing the package costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from market_core.base.version import VERSION as __version__

if TYPE_CHECKING:
    from market_core.analysis.analyzing import analyze
    from market_core.analysis.synthetic import synthesize
    from market_core.backtesting.comparison import fis
    from market_core.backtesting.contest import backtest
    from market_core.base.errors import InputError, MarketError
    from market_core.bubbles.precursors import logperiodic
    from market_core.calibration.calibrating import calibrate
    from market_core.experiments.reproducing import reproduce
    from market_core.runs.running import Run, open_run, resume, run
    from market_core.runs.simulation import Simulation
    from market_core.scenario.catalogue import list_presets
    from market_core.scenario.declaration import Model
    from market_core.scenario.files import load_scenario
    from market_core.scenario.parameters import Parameter
    from market_core.scenario.scenario import Scenario
    from market_core.sources.reading import read_prices
    from market_core.stats.hurst import hurst
    from market_core.sweeps.result import open_sweep
    from market_core.sweeps.sweeping import sweep

    presets = list_presets
    synth = synthesize

_NAMES_BY_MODULE = {
    "analysis.analyzing": ["analyze"],
    "analysis.synthetic": ["synthesize"],
    "base.errors": ["InputError", "MarketError"],
    "bubbles.precursors": ["logperiodic"],
    "calibration.calibrating": ["calibrate"],
    "experiments.reproducing": ["reproduce"],
    "scenario.catalogue": ["list_presets"],
    "scenario.declaration": ["Model"],
    "scenario.scenario": ["Scenario"],
    "scenario.files": ["load_scenario"],
    "backtesting.contest": ["backtest"],
    "backtesting.comparison": ["fis"],
    "runs.running": ["Run", "open_run", "resume", "run"],
    "runs.simulation": ["Simulation"],
    "scenario.parameters": ["Parameter"],
    "sources.reading": ["read_prices"],
    "stats.hurst": ["hurst"],
    "sweeps.result": ["open_sweep"],
    "sweeps.sweeping": ["sweep"],
}
_COMMAND_ALIASES = {"presets": "list_presets", "synth": "synthesize"}
__all__ = [
    "InputError",
    "MarketError",
    "Model",
    "Parameter",
    "Run",
    "Scenario",
    "Simulation",
    "__version__",
    "analyze",
    "backtest",
    "calibrate",
    "fis",
    "hurst",
    "list_presets",
    "load_scenario",
    "logperiodic",
    "open_run",
    "open_sweep",
    "presets",
    "read_prices",
    "reproduce",
    "resume",
    "run",
    "sweep",
    "synth",
    "synthesize",
]


def __getattr__(name: str) -> Any:
    """Import a public name from its module when it is asked for."""
    name = _COMMAND_ALIASES.get(name, name)
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
