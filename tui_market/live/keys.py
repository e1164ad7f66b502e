"""Every key, and what it does. Bindings, the footer, help and the palette are made from this."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from tui_market.live.worker import Command

if TYPE_CHECKING:  # the controls open help, which lists these keys
    from tui_market.live.controls.controls import Controls

Action: TypeAlias = Callable[["Controls"], object]


class Key(NamedTuple):
    """A key that works anywhere on the board."""

    keys: str
    """Textual's names for it, with commas between."""
    shown: str
    """Its name on the screen, and in `KEYS_BY_NAME`."""
    title: str
    """What help and the command palette say that it does."""
    act: Action


def _command(command: Command) -> Action:
    """The action of a key that only sends a command to the market's thread."""
    return lambda controls: controls.worker.send(command)


KEY_GROUPS = {
    "Start here": (
        Key(
            "T",
            "T",
            "Take the tour: a market built step by step",
            lambda controls: controls.presets.load_named("tour"),
        ),
        Key(
            "i", "i", "About this market, with things to try", lambda controls: controls.open_card()
        ),
        Key(
            "question_mark",
            "?",
            "Help: what this panel shows, and the keys",
            lambda controls: controls.open_help(),
        ),
        Key("q", "q", "Quit", lambda controls: controls.quit()),
    ),
    "Time": (
        Key(
            "space",
            "space",
            "Pause, or go on",
            _command(lambda session: session.clock.toggle_pause()),
        ),
        Key(
            "plus,equals_sign",
            "+",
            "Faster, up to flat out",
            _command(lambda session: session.clock.pace.shift(1)),
        ),
        Key(
            "minus,underscore",
            "-",
            "Slower, down to single orders",
            _command(lambda session: session.clock.pace.shift(-1)),
        ),
        Key(
            "full_stop",
            ".",
            "One step: a day, or an order at the slowest speeds",
            _command(lambda session: session.step()),
        ),
        Key("comma", ",", "Back one day", _command(lambda session: session.clock.travel(-1))),
        Key(
            "left_square_bracket",
            "[",
            "Back in time, by a tenth of the chart",
            lambda controls: controls.time.travel(-1),
        ),
        Key(
            "right_square_bracket",
            "]",
            "Forward in time, by a tenth of the chart",
            lambda controls: controls.time.travel(1),
        ),
        Key("j", "j", "Go to a day", lambda controls: controls.time.ask_for_day()),
    ),
    "Markets": (
        Key("p", "p", "Pick a preset", lambda controls: controls.presets.pick()),
        Key("P", "P", "Play a round in this market", lambda controls: controls.rounds.start()),
        Key("n", "n", "Next preset", lambda controls: controls.presets.load_next(1)),
        Key("N", "N", "Previous preset", lambda controls: controls.presets.load_next(-1)),
        Key("r", "r", "Restart", lambda controls: controls.presets.restart(new_seed=False)),
        Key(
            "R",
            "R",
            "Restart with a new seed",
            lambda controls: controls.presets.restart(new_seed=True),
        ),
        Key(
            "u",
            "u",
            "Bring back the steered run that a restart or a preset replaced",
            _command(lambda session: session.bring_back()),
        ),
        Key(
            "c",
            "c",
            "Compare with a second market, or stop comparing",
            lambda controls: controls.modes.toggle_comparison(),
        ),
        Key(
            "s",
            "s",
            "Save the run, a preset, or the charts as a figure",
            lambda controls: controls.open_save_dialog(),
        ),
    ),
    "Steer and trade": (
        Key("g", "g", "Good news", lambda controls: controls.news.send(1)),
        Key("b", "b", "Bad news", lambda controls: controls.news.send(-1)),
        Key(
            "G", "G", "Choose the size of that news", lambda controls: controls.news.ask_for_size()
        ),
        Key(
            "t",
            "t",
            "Tune the parameters while it runs",
            lambda controls: controls.modes.toggle_tuner(),
        ),
        Key(
            "greater_than_sign",
            ">",
            "Buy: a quarter more of your wealth in stock",
            _command(lambda session: session.steering.trade(1)),
        ),
        Key(
            "less_than_sign",
            "<",
            "Sell: a quarter less",
            _command(lambda session: session.steering.trade(-1)),
        ),
        Key(
            "right_curly_bracket",
            "}",
            "Double your stake, before your first order",
            _command(lambda session: session.steering.scale_stake(2)),
        ),
        Key(
            "left_curly_bracket",
            "{",
            "Halve your stake",
            _command(lambda session: session.steering.scale_stake(0.5)),
        ),
    ),
    "Look closer": (
        Key(
            "z",
            "z",
            "Maximise the panel, or restore it",
            lambda controls: controls.view.toggle_maximised(),
        ),
        Key(
            "x",
            "x",
            "A cursor on the price chart, to read a day off it",
            lambda controls: controls.view.toggle_cursor(),
        ),
        Key(
            "a",
            "a",
            "Order tape: every order, or only the trades",
            lambda controls: controls.view.tape.toggle_calls(),
        ),
        Key(
            "d",
            "d",
            "Show or hide the depth of the market",
            lambda controls: controls.view.toggle_depth(),
        ),
        Key(
            "m",
            "m",
            "Agent wealth: the agents, their groups, or the crowd's make-up",
            lambda controls: controls.view.wealth.next_view(),
        ),
        Key(
            "v",
            "v",
            "Returns: sizes, tails or memory. Compare: two charts, or one",
            lambda controls: controls.view.next_chart(),
        ),
        Key(
            "enter",
            "enter",
            "Inspect the chosen agent, and the depth of the market",
            lambda controls: controls.modes.toggle_inspector(),
        ),
        Key(
            "o", "o", "Sort the agents by the next column", lambda controls: controls.sort_agents(1)
        ),
        Key("O", "O", "Reverse the order of the agents", lambda controls: controls.sort_agents(0)),
        Key(
            "e",
            "e",
            "Measure returns by the day, or by the trade",
            _command(lambda session: session.measurements.toggle_sampling()),
        ),
        Key(
            "w",
            "w",
            "Measure since the last change or extra news, or across it",
            _command(lambda session: session.measurements.toggle_window()),
        ),
        Key(
            "B",
            "B",
            "Draw with braille, or with blocks",
            lambda controls: controls.view.toggle_braille(),
        ),
    ),
}
KEYS = tuple(key for group in KEY_GROUPS.values() for key in group)
KEYS_BY_NAME = {key.shown: key for key in KEYS}
NAMES_BY_TEXTUAL_KEY = {each: key.shown for key in KEYS for each in key.keys.split(",")}

# For help: the keys that single panels, or Textual itself, take care of.
OTHER_KEYS = (
    ("tab", "Next panel"),
    ("↑ ↓ ← →", "Price: zoom and pan. Agents: choose, and sort"),
    ("shift ← →", "Price: move the cursor by one day"),
    ("home end", "Price: the whole run; back to now"),
    ("ctrl+p", "Command palette, with themes"),
    ("esc", "Close whatever is open"),
)


class Hint(NamedTuple):
    """An entry of the footer."""

    key: str
    """Its name in `KEYS_BY_NAME`."""
    label: str
    rank: int
    """A narrow footer drops the highest ranks first."""


# At most eight. The other keys are in help, and on the borders of the panels that they act on.
FOOTER = (
    Hint("T", "tour", 1),
    Hint("P", "play game", 3),
    Hint("p", "presets", 2),
    Hint("space", "pause", 5),
    Hint("+", "faster", 6),
    Hint("i", "about", 4),
    Hint("?", "help", 0),
    Hint("q", "quit", 0),
)
