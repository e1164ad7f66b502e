"""The thesis's experiments, and those that it wished for. Each module declares its own."""

from market_core.experiments.thesis import (
    appendices,
    csem_phases,
    csem_sizes,
    csem_wealth,
    dsem_facts,
    dsem_phases,
    further_questions,
    open_questions,
    real_prices,
)

EXPERIMENTS = {
    experiment.name: experiment
    for module in (
        csem_phases,
        csem_sizes,
        csem_wealth,
        dsem_phases,
        dsem_facts,
        real_prices,
        appendices,
        open_questions,
        further_questions,
    )
    for experiment in module.EXPERIMENTS
}
