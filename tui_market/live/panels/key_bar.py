"""The footer, which names the keys that a newcomer needs."""

from textual import events
from textual.content import Content
from textual.widget import Widget

from tui_market.live.keys import FOOTER, Hint


class KeyBar(Widget):
    """The footer: as many of the keys as fit. Each can be clicked."""

    def _hints(self) -> list[Hint]:
        hints = list(FOOTER)
        while hints and sum(_room_for(hint) for hint in hints) - 2 > self.size.width:
            hints.remove(max(hints, key=lambda hint: hint.rank))
        return hints

    def render(self) -> Content:
        return key_hints({hint.key: hint.label for hint in self._hints()})

    async def on_click(self, event: events.Click) -> None:
        x = event.x - self.styles.padding.left
        for hint in self._hints():
            if 0 <= x < _room_for(hint):
                await self.screen.run_action(f"press({hint.key!r})")
            x -= _room_for(hint)


def key_hints(labels: dict[str, str]) -> Content:
    """A line of keys, each followed by its label."""
    return Content("  ").join(
        Content.assemble((key, "bold $text-secondary"), (f" {label}", "$foreground 60%"))
        for key, label in labels.items()
    )


def _room_for(hint: Hint) -> int:
    return len(hint.key) + len(hint.label) + 3
