"""Old frames must not wait for a full collection, which the live view makes rare."""

import gc

from textual.strip import Strip

from live_support import drive, paused_app
from tui_market.live.garbage import reduce_garbage_collection
from tui_market.live.panels.base import Drawing


def strips_left_in_cycles():
    app, left = paused_app("calm"), []

    def strips():
        return sum(type(each) is Strip for each in gc.get_objects())

    async def script(pilot):
        gc.collect()
        gc.disable()
        for _ in range(3):
            for drawing in app.query(Drawing):
                drawing.redraw()
            await pilot.pause()
            app.screen._compositor.render_full_update()
        before = strips()
        gc.collect()
        left.append(before - strips())

    drive(app, script)
    return left[0]


def test_old_frames_are_freed_without_a_collection(monkeypatch):
    monkeypatch.setattr(Strip, "divide", Strip.divide)  # to be put back
    thresholds = gc.get_threshold()
    try:
        assert strips_left_in_cycles() > 100, "Textual is mended: leave Strip.divide alone"
        reduce_garbage_collection()
        assert strips_left_in_cycles() == 0
    finally:
        gc.enable()
        gc.set_threshold(*thresholds)
