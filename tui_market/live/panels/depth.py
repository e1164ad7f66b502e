"""A ladder of prices: what the agents would sell above the last one, and buy below it."""

import numpy as np

from market_core.presentation.chart import Chart, Ink, Series
from market_core.presentation.wording import brief, number, percent
from tui_market.charts.canvas import Canvas, meter
from tui_market.live.depth import Depth
from tui_market.live.panels.base import Panel
from tui_market.live.snapshot import Snapshot


class DepthPanel(Panel):
    """The ladder, with the last price in the middle and a bar for the shares at each rung."""

    TITLE = "Depth"

    def titles(self, snapshot: Snapshot) -> tuple[str, str]:
        return self.TITLE, "d close"

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        return [depth_chart(snapshot.main.depth)] if snapshot.main.depth else []

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        depth, rungs = snapshot.main.depth, (canvas.height - 2) // 2
        if not depth or rungs < 1:
            canvas.centre("No offers yet." if not depth else "")
            return
        middle, roomy = len(depth.prices) // 2, canvas.width >= 40
        offsets = np.round(np.arange(1, rungs + 1) * middle / rungs).astype(int)
        sells, buys = middle + offsets[::-1], middle - offsets
        most = max(depth.selling[sells].max(), depth.buying[buys].max()) or 1
        heading = "agents would trade, in shares" if roomy else "agents would"
        canvas.write(0, 0, f"{'price':>8}{'move':>7}  {heading}", Ink.MUTED)
        for top, rows, amounts, word, ink in (
            (1, sells, depth.selling, "sell", Ink.DOWN),
            (rungs + 2, buys, depth.buying, "buy ", Ink.UP),
        ):
            for y, row in enumerate(rows, top):
                move = percent(depth.prices[row] / depth.prices[middle] - 1, signed=True)
                x = canvas.write_all(
                    0,
                    y,
                    (f"{number(depth.prices[row]):>8}", Ink.TEXT),
                    (f"{move:>7}", Ink.MUTED),
                    (f"  {word}{brief(amounts[row], 3 if amounts[row] >= 1 else 1):>6} ", ink),
                )
                canvas.write(x, y, meter(amounts[row] / most, max(canvas.width - x, 0)), ink)
        last = (f"{number(depth.prices[middle]):>8}", Ink.STRONG)
        canvas.write_all(0, rungs + 1, last, ("  " + spread_words(depth, roomy), Ink.TEXT))


def spread_words(depth: Depth, roomy: bool = True) -> str:
    """The gap between the lowest offer to sell and the highest to buy, in words."""
    gap = percent(abs(depth.spread), 2)
    if depth.spread < 0:
        return f"offers overlap by {gap}" if roomy else f"overlap {gap}"
    return f"offers are {gap} apart (spread)" if roomy else f"gap {gap}"


def depth_chart(depth: Depth) -> Chart:
    series = [
        Series(depth.prices, depth.buying, "would buy", Ink.UP),
        Series(depth.prices, depth.selling, "would sell", Ink.DOWN, "dotted"),
    ]
    return Chart("Depth", series, "price", "shares", log_x=True, y_range=(0, 1e-9))
