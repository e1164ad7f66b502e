"""Charts are described once, and drawn in the terminal or by matplotlib."""
