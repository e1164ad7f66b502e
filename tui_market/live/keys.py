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
    Key("G", "G", "size_shock", "Choose the size of that news"),
    Key("greater_than_sign", ">", "trade(1)", "Buy: a quarter more of your wealth in stock"),
    Key("less_than_sign", "<", "trade(-1)", "Sell: a quarter less"),
    Key("right_curly_bracket", "}", "stake(2)", "Double your stake, before your first order"),
    Key("left_curly_bracket", "{", "stake(0.5)", "Halve your stake"),
    Key("left_square_bracket", "[", "travel(-1)", "Back in time, by a tenth of the chart"),
    Key("right_square_bracket", "]", "travel(1)", "Forward in time, by a tenth of the chart"),
    Key("comma", ",", "step_back", "Back one day"),
    Key("j", "j", "jump", "Go to a day"),
    Key("x", "x", "cursor", "A cursor on the price chart, to read a day off it"),
    Key("a", "a", "calls", "Order tape: every call, or only the trades"),
    Key("d", "d", "depth", "Show or hide the depth of the market"),
    Key("m", "m", "wealth_view", "Agent wealth: the agents, their groups, or the crowd's mind"),
    Key("v", "v", "view", "Returns: spread, tails or memory. Compare: two charts, or one"),
    Key("c", "c", "compare", "Compare with a second market, or stop comparing"),
    Key("enter", "enter", "inspect", "Inspect the chosen agent, and the depth of the market"),
    Key("s", "s", "save", "Save the run, a preset, or the charts as a figure"),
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
    ("shift ← →", "Price: move the cursor by one day"),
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
    unless: str = "-never"
    """The class of the board under which it would do nothing."""


FOOTER = (
    Hint("space", "pause", "pause", 1),
    Hint("+/-", "speed", "speed(1)", 2),
    Hint("</>", "trade", "trade(-1)", 3, "-no-guest"),
    Hint("n", "next", "next_preset(1)", 6),
    Hint("p", "presets", "pick_preset", 2),
    Hint("t", "tune", "tune", 4, "-recorded"),
    Hint("g/b", "news", "shock(1)", 5, "-recorded"),
    Hint("[ ]", "time", "travel(-1)", 6),
    Hint("e", "ticks", "sampling", 3, "-no-trades"),
    Hint("c", "compare", "compare", 7),
    Hint("enter", "inspect", "inspect", 8, "-no-agents"),
    Hint("s", "save", "save", 9),
    Hint("z", "maximise", "maximise", 10),
    Hint("^p", "palette", "app.command_palette", 11),
    Hint("?", "help", "help", 0),
    Hint("q", "quit", "app.quit", 0),
)
