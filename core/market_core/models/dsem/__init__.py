"""DSEM, the decentralized market (chapter 3 of the thesis)."""
