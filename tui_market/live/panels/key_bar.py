"""The footer, which names the keys that a newcomer needs."""

from textual import events
from textual.content import Content
from textual.widget import Widget

from tui_market.live.keys import FOOTER, Hint
from tui_market.live.state import Feature


class KeyBar(Widget):
    """The footer: as many of the keys as fit. Each can be clicked."""

    _features = frozenset(Feature)

    def show(self, features: frozenset[Feature]) -> None:
        self._features = features
        self.refresh()

    def _hints(self) -> list[Hint]:
        hints = [hint for hint in FOOTER if hint.needs is None or hint.needs in self._features]
        while hints and sum(_room_for(hint) for hint in hints) - 2 > self.size.width:
            hints.remove(max(hints, key=lambda hint: hint.rank))
        return hints

    def render(self) -> Content:
        pieces = [
            piece
            for hint in self._hints()
            for piece in (
                (hint.shown, "bold $text-secondary"),
                (f" {hint.label}  ", "$foreground 60%"),
            )
        ]
        return Content.assemble(*pieces)

    async def on_click(self, event: events.Click) -> None:
        x = event.x - self.styles.padding.left
        for hint in self._hints():
            if 0 <= x < _room_for(hint):
                is_on_second_key = len(hint.keys) == 2 and x == 2  # as the - of +/- is
                if hint.keys:
                    key = hint.keys[1] if is_on_second_key else hint.keys[0]
                    await self.screen.run_action(f"press({key!r})")
                else:
                    await self.app.run_action("command_palette")
            x -= _room_for(hint)


def _room_for(hint: Hint) -> int:
    return len(hint.shown) + len(hint.label) + 3
