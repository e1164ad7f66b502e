"""What the thesis proposed to try next: other rules of trade, and other statistics."""

from market_core.experiments.thesis.further_questions import (
    microstructure,
    peaks,
    robustness,
    several_stocks,
)

EXPERIMENTS = [
    experiment
    for module in (robustness, several_stocks, peaks, microstructure)
    for experiment in module.EXPERIMENTS
]
