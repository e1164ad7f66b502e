"""The state of the screen: which modes are open, and what the market offers.

The board's CSS classes follow from it, and `live.tcss` says which panels each class shows.
Nothing reads those classes back.
"""

from dataclasses import dataclass
from enum import Enum

from textual.widget import Widget

from tui_market.live.snapshot import Snapshot

_MOOD_SETTINGS = ("herding", "rethinking", "fear", "adaptive", "adaptive_step")


class Mode(Enum):
    """What can be opened on the board. Several can be open, and the first listed is in front."""

    INSPECTING = "inspecting"
    TUNING = "tuning"
    COMPARING = "comparing"


class Feature(Enum):
    """What a market may offer. A price file, for example, has none of these."""

    AGENTS = "agents"
    ORDERS = "orders"
    MOODS = "moods"
    """Its crowd's trend-following or fear changes from day to day."""


def features_of(snapshot: Snapshot) -> frozenset[Feature]:
    market = snapshot.main
    is_offered = {
        Feature.AGENTS: market.agent_summary is not None,
        Feature.ORDERS: market.tape is not None,
        Feature.MOODS: any(market.settings.get(name) for name in _MOOD_SETTINGS),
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
    shows_depth: bool = False
    """Whether the depth of the market takes the place of the order tape."""
    returns_in_front: bool = False
    """Whether Returns takes the place of Hurst and Kurtosis, on a screen too narrow for all."""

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
            "-depth": self.shows_depth,
            "-returns-in-front": self.returns_in_front,
        }
