"""What help says about one panel."""

from collections.abc import Callable
from typing import NamedTuple

from tui_market.live.snapshot import Snapshot


class Explanation(NamedTuple):
    """One page of help. With its reading, it must fit a screen of 80x24."""

    title: str
    shows: str
    """What the panel shows, with a line break between paragraphs."""
    reading: Callable[[Snapshot], str]
    """What its present figures mean."""
    keys: tuple[str, ...] = ()
    """The keys that act on it, by their names in `KEYS_BY_NAME`."""
