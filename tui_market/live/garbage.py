"""Keeping Python's garbage collector from stalling the screen."""

import gc
from collections.abc import Iterable, Sequence

from textual.strip import Strip

_textual_divide = Strip.divide


def reduce_garbage_collection() -> None:
    """Make full collections rare, and let old frames be freed without one."""
    # A full collection walks all of numba's objects, and would stall the screen every second.
    gc.set_threshold(50_000, 5, 100)
    # Textual divides strips of its own making, such as borders, so a subclass would not do.
    Strip.divide = _divide_without_a_cycle  # type: ignore[method-assign,assignment]


def _divide_without_a_cycle(strip: Strip, cuts: Iterable[int]) -> Sequence[Strip]:
    """Textual keeps an uncut strip in its own cache, where only a collection can free it."""
    within = [cut for cut in cuts if cut <= strip.cell_length]
    return [strip] if within == [strip.cell_length] else _textual_divide(strip, within)
