"""A `market_core.base.chart.Chart`, drawn in the terminal or by matplotlib."""
