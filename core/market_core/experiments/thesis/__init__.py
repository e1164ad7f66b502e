"""The experiments that test the thesis's claims. Each module lists its own in `EXPERIMENTS`.

The thesis has two models. In CSEM, the Centralized Stock Exchange Model, one auction a day sets the
price. In DSEM, the Decentralized Stock Exchange Model, agents call out offers to each other.
"Dataset" and "Run" are the thesis's names for its own simulations.

A module's `Claim`s give the thesis's figures and the rule of agreement. Its `_judge` functions
apply those rules, and return each verdict under the claim's id.
"""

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
