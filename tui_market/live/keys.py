"""The key map, as data. Bindings, the footer, help and the palette are all made from it."""

from typing import NamedTuple


class Key(NamedTuple):
    keys: str
    shown: str
    action: str
    title: str
    """For help and the command palette."""


KEYS = (
    Key("space", "space", "pause", "Pause, or go on"),
    Key("full_stop", ".", "step", "One step: a day, or an order at the slowest speeds"),
    Key("plus,equals_sign", "+", "speed(1)", "Faster, up to flat out"),
    Key("minus,underscore", "-", "speed(-1)", "Slower, down to single orders"),
    Key("n", "n", "next_preset(1)", "Next preset"),
    Key("N", "N", "next_preset(-1)", "Previous preset"),
    Key("p", "p", "pick_preset", "Pick a preset"),
    Key("r", "r", "restart(False)", "Restart"),
    Key("R", "R", "restart(True)", "Restart with a new seed"),
    Key("u", "u", "bring_back", "Bring back the steered run that a restart or a preset replaced"),
    Key("t", "t", "tune", "Tune the parameters while it runs"),
    Key("g", "g", "shock(1)", "Good news"),
    Key("b", "b", "shock(-1)", "Bad news"),
    Key("left_square_bracket", "[", "travel(-1)", "Back in time, by a tenth of the chart"),
    Key("right_square_bracket", "]", "travel(1)", "Forward in time, by a tenth of the chart"),
    Key("comma", ",", "step_back", "Back one day"),
    Key("c", "c", "compare", "Compare with a second market, or stop comparing"),
    Key("enter", "enter", "inspect", "Inspect the chosen agent, and the depth of the market"),
    Key("s", "s", "save", "Save the run, or the scenario as a preset"),
    Key("o", "o", "sort(1)", "Sort the agents by the next column"),
    Key("O", "O", "sort(0)", "Reverse the order of the agents"),
    Key("e", "e", "sampling", "Measure returns by the day, or by the trade"),
    Key("w", "w", "window", "Measure since the last change or extra news, or across it"),
    Key("z", "z", "maximise", "Maximise the panel, or restore it"),
    Key("B", "B", "braille", "Draw with braille, or with blocks"),
    Key("question_mark", "?", "help", "Help: the keys, and what each panel means"),
    Key("q", "q", "app.quit", "Quit"),
)
OTHER_KEYS = (
    ("tab", "Next panel"),
    ("↑ ↓ ← →", "Price: zoom and pan. Agents: choose, and sort"),
    ("home end", "Price: the whole run; back to now"),
    ("ctrl+p", "Command palette, with themes"),
    ("esc", "Close whatever is open"),
)


class Hint(NamedTuple):
    shown: str
    label: str
    action: str
    rank: int
    """A narrow footer drops the highest ranks first."""


FOOTER = (
    Hint("space", "pause", "pause", 1),
    Hint("+/-", "speed", "speed(1)", 2),
    Hint("n", "next preset", "next_preset(1)", 4),
    Hint("p", "presets", "pick_preset", 2),
    Hint("t", "tune", "tune", 3),
    Hint("g/b", "news", "shock(1)", 5),
    Hint("[ ]", "time", "travel(-1)", 6),
    Hint("c", "compare", "compare", 7),
    Hint("enter", "inspect", "inspect", 8),
    Hint("s", "save", "save", 9),
    Hint("z", "maximise", "maximise", 10),
    Hint("^p", "palette", "app.command_palette", 11),
    Hint("?", "help", "help", 0),
    Hint("q", "quit", "app.quit", 0),
)
