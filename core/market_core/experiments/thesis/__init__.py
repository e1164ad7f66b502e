"""The thesis's experiments, and those that it wished for. Each module declares its own."""

from market_core.experiments.thesis import (
    appendices,
    csem_phases,
    dsem_facts,
    dsem_phases,
    open_questions,
)

EXPERIMENTS = {
    experiment.name: experiment
    for module in (csem_phases, dsem_phases, dsem_facts, appendices, open_questions)
    for experiment in module.EXPERIMENTS
}
