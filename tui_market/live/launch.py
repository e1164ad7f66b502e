"""Starting the live view, and leaving it at once."""

import os
import sys
from typing import TYPE_CHECKING, NoReturn

from market_core.models.scenario import Scenario
from tui_market.charts.canvas import font_has_braille
from tui_market.live.app import MarketApp
from tui_market.live.garbage import spare_the_collector

if TYPE_CHECKING:
    from market_core.runs.folder import RunFolder


def launch(
    scenario: Scenario, stored: "RunFolder | None", no_braille: bool, paused: bool
) -> NoReturn:
    # The market and the screen hand the GIL back and forth many times a frame.
    sys.setswitchinterval(0.001)
    spare_the_collector()
    app = MarketApp(scenario, stored, font_has_braille() and not no_braille, paused)
    app.run()
    for folder in list(app.board.unfinished_saves):
        print(f"The save is not finished. Finish it with: tui-market run --resume {folder}")
    # The terminal is restored. An orderly exit would wait on a compiler or a kernel still at work.
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(app.return_code or 0)
