"""The experiments that answer the questions which the thesis left open.

Each module lists its own in `EXPERIMENTS`. The questions are about DSEM, the thesis's
Decentralized Stock Exchange Model. Where a rule could be fooled, it is also tried on controls:
made-up data for which the answer is known.

A study's name is also its folder's name. A study whose sweep changes takes a new name, so that a
reproduction begun by an earlier release still goes on.
"""

from market_core.experiments.questions import (
    adaptive,
    cut_off,
    first_order,
    memory,
    microstructure,
    pareto,
    peaks,
    robustness,
    several_stocks,
)

EXPERIMENTS = {
    experiment.name: experiment
    for module in (
        first_order,
        memory,
        pareto,
        cut_off,
        adaptive,
        robustness,
        several_stocks,
        peaks,
        microstructure,
    )
    for experiment in module.EXPERIMENTS
}
