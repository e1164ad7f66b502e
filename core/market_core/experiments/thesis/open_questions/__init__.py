"""What the thesis left open for lack of computing power. Each rule is in its answer's code.

A study's name is its folder's. One whose sweep changes takes a new name, so that a reproduction
begun by an earlier release still goes on.
"""

from market_core.experiments.thesis.open_questions import adaptive, cut_off, first_order, pareto

EXPERIMENTS = [module.EXPERIMENT for module in (first_order, pareto, cut_off, adaptive)]
