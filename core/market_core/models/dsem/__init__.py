"""DSEM, the Decentralized Stock Exchange Model (chapter 3 of the thesis).

To learn the model, first read `docs/examples/plain_dsem.py`: its rules on one page of plain Python.
In short, each agent has an ideal price, which news and price moves shift. An agent *calls* out an
order at a random time, other agents *reply*, and their trade sets the price.

The files here run the same rules quickly:

- `declaration.py` has the parameters, and `arrays.py` the state that kernels work on.
- `rules.py` has the rules that all engines share, and `recording.py` what they write down.
- `plain_engine.py` looks at every agent on every call. The others are tested against it.
- `indexed_engine.py` keeps the agents sorted (`agent_index.py`), and looks at only a few of them
  (`matching.py`, `exploding_rates.py`).
- `dense_engine.py` is for a small crowd whose agents copy each other, which defeats sorting.
- `auction.py` replaces calls by auctions.
- `pro_rata.py` fills the orders of the user (the guest), after `handover.py` has made room for it.
- `base_market.py` and `market.py` are the Python classes that drive the engines.

Formulas use the thesis's letters. An agent has cash c, shares s, evidence e, friction f and a
target fraction in stock i = 1/(1 + exp(-e)). Its ideal price is p* = exp(e)·c/s, and its limits to
buy and sell are p_B = p*/(1+f) and p_S = p*·(1+f). The last price is p, and 1/τ scales all call
rates.
"""

from market_core.models.dsem.declaration import MODEL

__all__ = ["MODEL"]
