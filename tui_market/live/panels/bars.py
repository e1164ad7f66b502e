"""The single lines above and below the board."""

import math

from textual.content import Content
from textual.widget import Widget

from market_core.base.text import printable
from market_core.presentation.chart import Ink
from market_core.presentation.wording import brief, counted
from market_core.runs.charts import event_mark
from market_core.runs.playback import day_name
from market_core.scenario.events import Event
from market_core.scenario.scenario import Scenario
from market_core.scenario.titles import plain_title
from market_core.stats.stylized_facts import LEAST_FOR_FACTS, Fact
from tui_market.charts.canvas import Canvas, Piece
from tui_market.live.panels.base import Drawing
from tui_market.live.readings import Readings
from tui_market.live.snapshot import Snapshot

_FACT_NAMES = (
    ("extreme moves (fat tails)", "unpredictable", "calm and stormy spells (clustered volatility)"),
    ("extreme moves", "unpredictable", "calm and stormy spells"),
    ("extremes", "unpredictable", "stormy spells"),
)
"""The three stylized facts, from the longest way to name them to the shortest."""
_QUESTION = "Like a real market?  "


class StatusBar(Widget):
    """The top line: the market's name, the day and the speed."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        self.scenario = scenario
        self.snapshot: Snapshot | None = None
        self.background_work = ""
        """Work going on beside the market, such as saving."""

    def show(self, scenario: Scenario, snapshot: Snapshot | None) -> None:
        self.scenario, self.snapshot = scenario, snapshot
        self.refresh()

    def render(self) -> Content:
        snapshot, width = self.snapshot, self.size.width
        state = Content.styled("starting", "$foreground 60%")
        if snapshot:
            view = snapshot.main
            is_dated = view.recording is not None and view.recording.dates is not None
            day = day_name(view.day - 1 if is_dated else view.day, view.recording)
            if snapshot.furthest_day > view.day and not is_dated:
                day += f" of {snapshot.furthest_day:,}"
            colour = "$text-warning" if snapshot.paused else "$text-success"
            state = Content.assemble(
                (day, "bold"), "  ", (self.background_work or _state(snapshot), colour)
            )
        title = plain_title(self.scenario)
        name, dot, rest = title.partition(" · ")
        left = Content.assemble((name, "bold $text-primary"), (dot + rest, "$foreground 60%"))
        return (
            left.truncate(max(width - state.cell_length - 1, 0), ellipsis=True, pad=True)
            + " "
            + state
        )


def _state(snapshot: Snapshot) -> str:
    speed, achieved = snapshot.speed, snapshot.days_per_second
    if snapshot.seeking is not None and snapshot.seeking > snapshot.main.day + 1:
        return f"going to day {snapshot.seeking:,}"
    if snapshot.paused:
        return f"paused, {speed}"
    lags = speed.unit == "day" and speed.per_second >= 10 and achieved < 0.7 * speed.per_second
    if lags and not math.isnan(achieved):
        return f"flat out, {brief(achieved, 2)} days/s"
    return f"running, {speed}"


class Caption(Widget):
    """The line under the status bar: the scenario's latest caption, or what the market is."""

    _text = ""

    def show(self, scenario: Scenario, snapshot: Snapshot | None) -> None:
        applied, day = (snapshot.main.events_applied, snapshot.main.day) if snapshot else (0, 0)
        captions = [
            event.caption
            for place, event in enumerate(scenario.events)
            if event.caption and (place < applied or _caption_is_due(event, day))
        ]
        text = printable(captions[-1] if captions else scenario.summary_line)
        if (
            snapshot
            and snapshot.paused
            and any(each.wait and each.day == day for each in scenario.events[applied:])
        ):
            text += "  ▶ space goes on"
        self.set_class(bool(captions), "-telling")
        if text != self._text:
            self._text = text
            self.refresh(layout=True)

    def render(self) -> Content:
        return Content(self._text)


def _caption_is_due(event: Event, day: int) -> bool:
    """An event that waits for the user keeps its caption back until its day has been run."""
    first_day = event.day + 1 if event.wait else event.day
    return event.day == 0 or day >= first_day


class FactsBar(Drawing):
    """The line that says which of three stylized facts of real markets this one shows."""

    def subject(self, snapshot: Snapshot) -> object:
        return snapshot.main.readings

    def draw(self, canvas: Canvas, snapshot: Snapshot) -> None:
        readings = snapshot.main.readings
        notes = _window_notes(readings)
        wordings = [_verdicts(readings, names) for names in _FACT_NAMES]
        choices = [
            ([(question, Ink.TEXT), *verdicts], note)
            for question in (_QUESTION, "")
            for note in notes
            for verdicts in wordings
        ]
        for pieces, note in choices:
            if sum(len(text) for text, _ in pieces) + len(note) <= canvas.width:
                break
        x = canvas.write_all(0, 0, *pieces)
        canvas.write(max(canvas.width - len(note), x), 0, note, Ink.MUTED)


def _verdicts(readings: Readings, names: tuple[str, ...]) -> list[Piece]:
    """Yes, no or unclear for each fact, under these names."""
    if (count := len(readings.returns)) < LEAST_FOR_FACTS:
        return [(f"measuring ({count} of {LEAST_FOR_FACTS} {readings.unit}s)  ", Ink.MUTED)]
    pieces = []
    for name, fact in zip(names, readings.facts.named().values(), strict=True):
        word = {True: "yes", False: "no", None: "unclear"}[fact.holds]
        pieces += [(f"{name}: ", Ink.MUTED), (f"{word}  ", fact_word(fact, readings)[1])]
    return pieces


def _window_notes(readings: Readings) -> list[str]:
    """Which returns are measured, from the longest way to say it to the shortest."""
    span = counted(len(readings.returns), readings.unit)
    if not (event := readings.spans or readings.starts_at):
        return [f"last {span}", ""] if len(readings.returns) >= LEAST_FOR_FACTS else [""]
    what = f"the {'change' if event.changes_rules else 'news'} of day {event.day:,}"
    how, symbol = "across" if readings.spans else "since", event_mark(event).symbol
    other = "since it" if readings.spans else "all"
    ways = f"{span} {how} {symbol} {what}", f"{how} {symbol} day {event.day:,}"
    return [*(f"{way} · w {other}" for way in ways), ways[-1], symbol]


def fact_word(fact: Fact, readings: Readings) -> tuple[str, Ink]:
    if len(readings.returns) < LEAST_FOR_FACTS:
        return "measuring", Ink.TEXT
    return fact.word, {True: Ink.UP, False: Ink.DOWN, None: Ink.TEXT}[fact.holds]
