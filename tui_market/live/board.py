"""The main screen: it lays out the panels, draws frames, and turns keys into commands."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widget import Widget

from market_core.base.errors import InputError
from market_core.runs.playback import Recording
from market_core.scenario.catalogue import list_presets
from market_core.scenario.files import load_scenario
from market_core.scenario.scenario import Scenario
from tui_market.live.background_saves import BackgroundSaves
from tui_market.live.comparison import SecondMarket
from tui_market.live.dialogs.asking import DayDialog, ShockDialog
from tui_market.live.dialogs.choosing import ComparisonPicker, PresetPicker
from tui_market.live.dialogs.help import Help
from tui_market.live.dialogs.saving import SaveDialog
from tui_market.live.keys import KEYS
from tui_market.live.panels.bars import Caption, FactsBar, KeyBar, StatusBar
from tui_market.live.panels.base import Drawing, Panel
from tui_market.live.panels.comparison import ComparisonPanel
from tui_market.live.panels.depth import DepthPanel
from tui_market.live.panels.guest import GuestPanel
from tui_market.live.panels.inspector import InspectorPanel
from tui_market.live.panels.price import PricePanel
from tui_market.live.panels.statistics import HurstPanel, KurtosisPanel, ReturnsPanel
from tui_market.live.panels.tape import TapePanel
from tui_market.live.panels.tuner import Tuned, Tuner
from tui_market.live.panels.wealth import WealthPanel
from tui_market.live.session import ONLY_WATCHED
from tui_market.live.snapshot import Snapshot
from tui_market.live.worker import Notice, Worker

USUAL_SHOCK = 8.0
"""The size of the news on `g` and `b`, in days' standard deviations."""


class Board(Screen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(key.keys, key.action, key.title, show=False) for key in KEYS),
        Binding("escape", "close", show=False),
    ]
    AUTO_FOCUS = "PricePanel"
    HORIZONTAL_BREAKPOINTS = [(0, "-tiny"), (64, "-narrow"), (110, "-medium"), (140, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (18, "-tall"), (40, "-high")]  # noqa: RUF012

    def __init__(
        self, worker: Worker, scenario: Scenario, braille: bool, beside: Recording | None
    ) -> None:
        super().__init__()
        self._worker, self._braille = worker, braille
        self._preset_name = scenario.name
        self.snapshot: Snapshot | None = None
        self._status, self._caption = StatusBar(scenario), Caption()
        self._price, self._wealth, self._tuner = PricePanel(), WealthPanel(), Tuner()
        self._comparison, self._inspector = ComparisonPanel(), InspectorPanel()
        self._tape, self._returns, self._keys = TapePanel(), ReturnsPanel(), KeyBar()
        self._inspected, self._shock, self._beside = 0, USUAL_SHOCK, beside
        self.background_saves = BackgroundSaves(self._status)
        self._price.waiting_for = (
            "Waiting for the market's kernels.",
            "The first start compiles them, in about ten seconds. Later ones take a moment.",
        )

    def compose(self) -> ComposeResult:
        yield self._status
        yield self._caption
        with Horizontal(id="board"):
            with Vertical(id="charts"):
                yield self._price
                with Horizontal(id="statistics"):
                    yield from (HurstPanel(), KurtosisPanel(), self._returns)
            with Vertical(id="side"):
                yield from (GuestPanel(), self._tape, DepthPanel(), self._wealth)
            yield from (self._comparison, self._inspector, self._tuner)
        with Vertical(id="foot"):
            yield from (FactsBar(), self._keys)

    def on_mount(self) -> None:
        self._drawings = list(self.query(Drawing))
        self._caption.show(self._status.scenario, None)
        self._compare_with(self._beside)

    def show(self, snapshot: Snapshot | None) -> None:
        self.snapshot = self._status.snapshot = snapshot
        self._status.refresh()
        if snapshot:
            self._status.scenario = snapshot.main.scenario
            self._suit(snapshot)
        self._caption.show(self._status.scenario, snapshot)
        for drawing in self._drawings:
            drawing.show(snapshot, self._braille)

    def _suit(self, snapshot: Snapshot) -> None:
        """Say what the market has and lacks, for the style sheet and the footer."""
        view = snapshot.main
        for name, applies in {
            "-no-agents": view.agent_summary is None,
            "-no-orders": view.tape is None,
            "-no-trades": "trades" not in view.counts,
            "-no-guest": snapshot.stored_only or not view.scenario.declaration.takes_guest,
            "-recorded": snapshot.stored_only,
            "-trading": view.guest is not None,
        }.items():
            if applies != self.has_class(name):
                self.set_class(applies, name)
                self._keys.refresh()

    def _set_mode(self, mode: str, on: bool) -> None:
        """Modes are classes, and the style sheet says what each shows."""
        self._enlarge(None)
        self.set_class(on, f"-{mode}")
        by_precedence = {
            "-inspecting": self._inspector,
            "-tuning": self._tuner.parameters,
            "-comparing": self._comparison,
        }
        shown = (panel for name, panel in by_precedence.items() if self.has_class(name))
        self.set_focus(next(shown, self._wealth if mode == "inspecting" else self._price))

    def load(self, scenario: Scenario | None) -> None:
        if scenario:
            if scenario["seed"] is None:  # the same seed gives the same news
                before = self._status.scenario
                scenario = scenario.replace(seed=before["seed"] if before.model else None).seeded()
            self._status.scenario = scenario
            self._preset_name = scenario.name
            self.remove_class("-inspecting")
            self._set_mode("comparing", False)
            self._price.action_follow()
            self.show(None)
            self._worker.send(lambda session: session.load(scenario), needs_market=False)

    def action_load_preset(self, name: str) -> None:
        self._preset_name = name  # so that a broken one can be stepped past
        try:
            self.load(load_scenario(name))
        except InputError as error:
            self.post_message(Notice(str(error), is_error=True))

    def action_next_preset(self, places: int) -> None:
        names = [preset.name for preset in list_presets()]
        here = names.index(self._preset_name) if self._preset_name in names else -(places > 0)
        self.action_load_preset(names[(here + places) % len(names)])

    def action_pick_preset(self) -> None:
        self.app.push_screen(PresetPicker(self._preset_name), self.load)

    def action_help(self) -> None:
        self.app.push_screen(Help(self._status.scenario.declaration))

    def action_pause(self) -> None:
        self._worker.send(lambda session: session.toggle_pause())

    def action_step(self) -> None:
        self._worker.send(lambda session: session.step())

    def action_step_back(self) -> None:
        self._worker.send(lambda session: session.travel(-1))

    def action_speed(self, notches: int) -> None:
        self._worker.send(lambda session: session.pace.shift(notches))

    def action_restart(self, new_seed: bool) -> None:
        if self.has_class("-inspecting"):
            self.action_inspect()
        self._price.last_day = None
        self._worker.send(lambda session: session.restart(new_seed))

    def action_bring_back(self) -> None:
        self._worker.send(lambda session: session.bring_back())

    def action_shock(self, sign: int) -> None:
        news = sign * self._shock
        self._worker.send(lambda session: session.shock(news))

    def action_size_shock(self) -> None:
        def keep(size: float | None) -> None:
            self._shock = size or self._shock

        self.app.push_screen(ShockDialog(self._shock), keep)

    def action_trade(self, notches: int) -> None:
        self._worker.send(lambda session: session.trade(notches))

    def action_stake(self, factor: float) -> None:
        self._worker.send(lambda session: session.scale_stake(factor))

    def action_jump(self) -> None:
        def go_to(day: int | None) -> None:
            if day is not None:
                self._price.last_day = self._comparison.last_day = None
                self._worker.send(lambda session: session.go_to(day))

        if view := self.snapshot and self.snapshot.main:
            day = view.day if self._price.cursor is None else self._price.cursor + 1
            self.app.push_screen(DayDialog(day, view.recording), go_to)

    def action_cursor(self) -> None:
        self._price.toggle_cursor()
        if self._price.region:
            self.set_focus(self._price)

    def action_calls(self) -> None:
        self._tape.toggle_calls()

    def action_depth(self) -> None:
        self.toggle_class("-depth-flipped")

    def action_wealth_view(self) -> None:
        self._wealth.next_view()

    def action_view(self) -> None:
        (self._comparison if self.has_class("-comparing") else self._returns).next_view()

    def action_travel(self, direction: int) -> None:
        chart = self._comparison if self.has_class("-comparing") else self._price
        days = direction * chart.stride()
        chart.last_day = None
        self._worker.send(lambda session: session.travel(days))

    def action_sampling(self) -> None:
        self._worker.send(lambda session: session.toggle_sampling())

    def action_window(self) -> None:
        self._worker.send(lambda session: session.toggle_window())

    def action_sort(self, choice: str | int) -> None:
        self._worker.send(lambda session: session.sort_agents(choice), needs_market=False)

    def action_braille(self) -> None:
        self._braille = not self._braille
        self.show(self.snapshot)

    def action_maximise(self) -> None:
        self._enlarge(None if self.has_class("-enlarged") else self.focused)

    def _enlarge(self, panel: Widget | None) -> None:
        """By the style sheet. Textual's own way lays a panel out under another parent, and its
        caches then give it the wrong size."""
        self.query(".-kept").remove_class("-kept")
        self.set_class(panel is not None, "-enlarged")
        for node in panel.ancestors_with_self[:-2] if panel else ():
            node.add_class("-kept")

    def action_tune(self) -> None:
        if self.has_class("-inspecting"):
            self.action_inspect()
        self._tuner.stop_typing()
        self._set_mode("tuning", not self.has_class("-tuning"))

    def on_tuned(self, event: Tuned) -> None:
        self._worker.send(lambda session: session.tune(event.key, event.value))

    def action_inspect(self) -> None:
        if self.has_class("-no-agents"):
            self.post_message(Notice("This market has no agents to inspect."))
            return
        opening = not self.has_class("-inspecting")
        self._set_mode("inspecting", opening)
        agent = self._inspected = self._wealth.chosen_agent
        self._worker.send(lambda session: session.inspect(agent if opening else None))

    def action_inspect_next(self, places: int) -> None:
        if self.snapshot:
            agent = self._inspected = (self._inspected + places) % self.snapshot.main.scenario[
                "agents"
            ]
            self._worker.send(lambda session: session.inspect(agent))

    def action_compare(self) -> None:
        if self.has_class("-comparing"):
            self._set_mode("comparing", False)
            self._worker.send(lambda session: session.compare(None))
        elif self.snapshot and not self.snapshot.stored_only:
            picker = ComparisonPicker(self.snapshot.main.scenario, self._beside)
            self.app.push_screen(picker, self._compare_with)
        elif self._beside:
            self._compare_with(self._beside)
        elif self.snapshot:
            self.post_message(Notice(f"{ONLY_WATCHED} Start it with --beside.", is_error=True))

    def _compare_with(self, second: SecondMarket | None) -> None:
        if second:
            self.remove_class("-inspecting")
            self._set_mode("comparing", True)
            self._worker.send(lambda session: session.compare(second))

    def action_close(self) -> None:
        for mode, action in (
            ("-enlarged", self.action_maximise),
            ("-inspecting", self.action_inspect),
            ("-tuning", self.action_tune),
            ("-comparing", self.action_compare),
        ):
            if self.has_class(mode):
                action()
                return
        if self._price.cursor is not None:
            self._price.toggle_cursor()

    def action_save(self) -> None:
        if snapshot := self.snapshot:
            shown = (panel for panel in self.query(Panel) if panel.region)
            charts = [chart for panel in shown for chart in panel.figure_charts(snapshot)]
            self.app.push_screen(SaveDialog(snapshot.main, charts), self.background_saves.finish)
