"""Descriptions of what to show, apart from how a terminal or matplotlib draws it."""
