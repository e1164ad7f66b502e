"""The panels of the main screen: where they lie, what they show, and which have the focus."""

from dataclasses import replace

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widget import Widget

from market_core.presentation.chart import Chart
from market_core.scenario.scenario import Scenario
from tui_market.live.panels.bars import Caption, FactsBar, StatusBar
from tui_market.live.panels.base import Drawing, Panel
from tui_market.live.panels.causes import CausesPanel
from tui_market.live.panels.comparison import ComparisonPanel
from tui_market.live.panels.depth import DepthPanel
from tui_market.live.panels.guest import GuestPanel
from tui_market.live.panels.inspector import InspectorPanel
from tui_market.live.panels.key_bar import KeyBar
from tui_market.live.panels.price import PricePanel
from tui_market.live.panels.statistics import HurstPanel, KurtosisPanel, ReturnsPanel
from tui_market.live.panels.tape import TapePanel
from tui_market.live.panels.tuner import Tuner
from tui_market.live.panels.wealth import WealthPanel
from tui_market.live.snapshot import Snapshot
from tui_market.live.state import Mode, ViewState, features_of


class View:
    """Owns the panels, and keeps them true to the latest snapshot and to the `ViewState`."""

    def __init__(self, screen: Screen[None], scenario: Scenario, braille: bool) -> None:
        self.screen = screen
        self.scenario = scenario
        """The scenario on show or, while there is no snapshot, the one being started."""
        self.snapshot: Snapshot | None = None
        self._state = ViewState()
        self.braille = braille
        self._drawings: list[Drawing] = []

        self.status: StatusBar = StatusBar(scenario)
        self.price: PricePanel = PricePanel()
        self.returns: ReturnsPanel = ReturnsPanel()
        self.tape: TapePanel = TapePanel()
        self.wealth: WealthPanel = WealthPanel()
        self.comparison: ComparisonPanel = ComparisonPanel()
        self.tuner: Tuner = Tuner()
        self._inspector = InspectorPanel()
        self._caption = Caption()
        self._key_bar = KeyBar()

    def compose(self) -> ComposeResult:
        """Lay out every panel. The style sheet hides those that the state does not call for."""
        yield self.status
        yield self._caption
        with Horizontal(id="board"):
            with Vertical(id="charts"):
                yield self.price
                with Horizontal(id="statistics"):
                    yield from (HurstPanel(), KurtosisPanel(), self.returns)
            with Vertical(id="side"):
                yield from (GuestPanel(), CausesPanel(), self.tape, DepthPanel(), self.wealth)
            yield from (self.comparison, self._inspector, self.tuner)
        with Vertical(id="foot"):
            yield from (FactsBar(), self._key_bar)

    def start(self) -> None:
        """Call this once the panels are mounted."""
        self._drawings = list(self.screen.query(Drawing))
        self._caption.show(self.scenario, None)

    def show(self, snapshot: Snapshot | None) -> None:
        """Draw a frame. None clears the panels while a market starts."""
        self.snapshot = snapshot
        if snapshot:
            self.scenario = snapshot.main.scenario
            is_trading = snapshot.main.guest is not None
            self.state = replace(self.state, features=features_of(snapshot), is_trading=is_trading)
        self.status.show(self.scenario, snapshot)
        self._caption.show(self.scenario, snapshot)
        for drawing in self._drawings:
            drawing.show(snapshot, self.braille)

    @property
    def state(self) -> ViewState:
        """Setting it updates the CSS classes."""
        return self._state

    @state.setter
    def state(self, state: ViewState) -> None:
        before, self._state = self._state, state
        if state.maximised is not before.maximised:
            self._mark_maximised(state.maximised)
        for name, applies in state.css_classes().items() - before.css_classes().items():
            self.screen.set_class(applies, name)

    def _mark_maximised(self, panel: Widget | None) -> None:
        """Mark the panel and its containers, for the style sheet to hide all else.

        Textual's own `maximize` lays a panel out under another parent, and its caches then give
        the panel the wrong size.
        """
        self.screen.query(".-kept").remove_class("-kept")
        if panel:
            for node in panel.ancestors_with_self[:-2]:  # the last two are the screen and the app
                node.add_class("-kept")

    def set_modes(self, modes: frozenset[Mode], otherwise_focus: Widget | None = None) -> None:
        """Open exactly these modes, and focus the front one, or with none open the price."""
        self.state = replace(self.state, modes=modes, maximised=None)
        panels: dict[Mode | None, Widget] = {
            Mode.INSPECTING: self._inspector,
            Mode.TUNING: self.tuner.parameters,
            Mode.COMPARING: self.comparison,
            None: otherwise_focus or self.price,
        }
        self.screen.set_focus(panels[self.state.front_mode])

    def toggle_maximised(self) -> None:
        panel = None if self.state.maximised else self.screen.focused
        self.state = replace(self.state, maximised=panel)

    def toggle_depth(self) -> None:
        self.state = replace(self.state, shows_depth=not self.state.shows_depth)

    def toggle_braille(self) -> None:
        self.braille = not self.braille
        self.show(self.snapshot)

    def toggle_cursor(self) -> None:
        self.price.toggle_cursor()
        if self.price.region:  # a hidden panel has none
            self.screen.set_focus(self.price)

    def next_chart(self) -> None:
        """Show the next view of the comparison if one is open, and else of the returns."""
        if Mode.COMPARING in self.state.modes:
            self.comparison.next_view()
        elif not self.returns.region:  # a hidden panel has none
            self.state = replace(self.state, returns_in_front=True)
        elif self.returns.next_view():
            self.state = replace(self.state, returns_in_front=False)

    def figure_charts(self, snapshot: Snapshot) -> list[Chart]:
        """The charts of the panels on show, for a saved figure."""
        shown = (panel for panel in self.screen.query(Panel) if panel.region)
        return [chart for panel in shown for chart in panel.figure_charts(snapshot)]
