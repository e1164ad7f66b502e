"""The questions that the thesis left open. Each module declares its own experiments.

A study's name is also its folder's name. A study whose sweep changes takes a new name, so that a
reproduction begun by an earlier release still goes on.
"""

from market_core.experiments.questions import (
    adaptive,
    cut_off,
    first_order,
    microstructure,
    pareto,
    peaks,
    robustness,
    several_stocks,
)

EXPERIMENTS = {
    experiment.name: experiment
    for experiment in (
        first_order.EXPERIMENT,
        pareto.EXPERIMENT,
        cut_off.EXPERIMENT,
        adaptive.EXPERIMENT,
        *robustness.EXPERIMENTS,
        *several_stocks.EXPERIMENTS,
        *peaks.EXPERIMENTS,
        *microstructure.EXPERIMENTS,
    )
}
