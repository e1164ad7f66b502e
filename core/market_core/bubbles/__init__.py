"""Look for bubbles by fitting a log-periodic power law (chapter 6 of the thesis).

The idea is that in a bubble the price rises ever faster, with oscillations that quicken towards a
critical time t_c, when a crash is most likely. Start at `precursors.logperiodic`. `curve` fits one
window of prices, with the kernels in `curve_search`. `confidence` and `walk_forward` repeat the fit
through history. `summary` and `charts` describe the result.
"""
