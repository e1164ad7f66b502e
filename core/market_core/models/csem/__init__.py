"""CSEM, the centralized market (chapter 2 and appendix A of the thesis)."""

from market_core.models.csem.declaration import MODEL

__all__ = ["MODEL"]
