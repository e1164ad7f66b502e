"""CSEM, the Centralized Stock Exchange Model (chapter 2 and appendix A of the thesis).

Each day, every agent forecasts the next return from past ones (`forecast.py`), adds noise, and
chooses how much of its wealth to hold in stock. One auction then sets the price (`auction.py`).
"""

from market_core.models.csem.declaration import MODEL

__all__ = ["MODEL"]
