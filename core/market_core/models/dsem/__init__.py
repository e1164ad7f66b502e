"""DSEM, the decentralized market (chapter 3 of the thesis)."""

from market_core.models.dsem.declaration import MODEL

__all__ = ["MODEL"]
