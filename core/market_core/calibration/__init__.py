"""Fit the default market to a price series, by the method of simulated moments.

The method simulates the market at many parameter values, and picks those whose statistics (the
moments) come nearest to the data's. Start at `calibrating.calibrate`. `targets` measures the data,
`fitted_parameters` says what may vary, `search` runs the trials, `surface` smooths their noise,
and `verdict` judges the fit. `result` holds the outcome, which `summary` and `charts` present.
"""
