"""The state of the screen: which modes are open, and what the market offers.

The board's CSS classes follow from it, and `live.tcss` says which panels each class shows.
Nothing reads those classes back.
"""

from dataclasses import dataclass
from enum import Enum

from textual.widget import Widget

from tui_market.live.snapshot import Snapshot


class Mode(Enum):
    """What can be opened on the board. Several can be open, and the first listed is in front."""

    INSPECTING = "inspecting"
    TUNING = "tuning"
    COMPARING = "comparing"


class Feature(Enum):
    """What a market may offer. A price file, for example, has none of these."""

    AGENTS = "agents"
    ORDERS = "orders"
    TRADES = "trades"
    STEERING = "steering"
    """It is simulated here, so it can be tuned and sent news."""
    GUEST = "guest"
    """The user can trade in it."""


def features_of(snapshot: Snapshot) -> frozenset[Feature]:
    market, is_simulated = snapshot.main, not snapshot.stored_only
    is_offered = {
        Feature.AGENTS: market.agent_summary is not None,
        Feature.ORDERS: market.tape is not None,
        Feature.TRADES: "trades" in market.counts,
        Feature.STEERING: is_simulated,
        Feature.GUEST: is_simulated and market.scenario.declaration.takes_guest,
    }
    return frozenset(feature for feature in Feature if is_offered[feature])


@dataclass(frozen=True)
class ViewState:
    """All that decides which panels are on show."""

    modes: frozenset[Mode] = frozenset()
    features: frozenset[Feature] = frozenset(Feature)
    maximised: Widget | None = None
    """The panel that fills the board, if one does."""
    is_trading: bool = False
    """Whether the user has a position or a stake to show."""
    depth_flipped: bool = False
    """Depth shows by default only on a high screen. This asks for the opposite."""

    @property
    def front_mode(self) -> Mode | None:
        """The open mode that has the focus, and that escape closes first."""
        return next((mode for mode in Mode if mode in self.modes), None)

    def css_classes(self) -> dict[str, bool]:
        """Each class that the state controls, and whether the board should have it."""
        return {
            **{f"-{mode.value}": mode in self.modes for mode in Mode},
            **{f"-no-{feature.value}": feature not in self.features for feature in Feature},
            "-enlarged": self.maximised is not None,
            "-trading": self.is_trading,
            "-depth-flipped": self.depth_flipped,
        }
