"""The terminal side of tui-market: commands, charts and the live view."""
