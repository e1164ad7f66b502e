"""A `market_core.chart.Chart`, drawn in the terminal or by matplotlib."""
