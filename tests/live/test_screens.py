"""Whole screens against stored pictures. After a wanted change: pytest --snapshot-update"""

import pytest

from live_support import paused_app, press

# The calm phase forgets round-off, so these pictures are the same on every processor.
SCREENS = {
    "large": ("calm", (160, 48), "]" * 12),
    "small": ("calm", (80, 24), "]" * 12),
    "auction": ("csem-stable", (80, 24), "]" * 3),
    "tuning": ("calm", (80, 24), "]]t"),
}


@pytest.mark.parametrize("name", SCREENS)
def test_screen(snap_compare, name):
    preset, size, keys = SCREENS[name]
    assert snap_compare(
        paused_app(preset), terminal_size=size, run_before=lambda pilot: press(pilot, *keys)
    )
