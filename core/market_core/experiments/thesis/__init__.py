"""The experiments that test the thesis's claims. Each module declares its own."""

from market_core.experiments.thesis import (
    appendices,
    csem_phases,
    csem_sizes,
    csem_wealth,
    dsem_facts,
    dsem_phases,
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
    )
    for experiment in module.EXPERIMENTS
}
