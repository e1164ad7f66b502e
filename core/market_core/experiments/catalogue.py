"""Every experiment that `reproduce` can run, by name."""

from market_core.experiments import questions, thesis

EXPERIMENTS = thesis.EXPERIMENTS | questions.EXPERIMENTS
