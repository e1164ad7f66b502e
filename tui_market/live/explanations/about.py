"""The text of a market's card, and its division into headings, paragraphs and bullets."""

from typing import Literal, NamedTuple

from market_core.scenario.scenario import Scenario

_HEADINGS = ("Things to notice", "Things to try")

_FOR_ANY_MARKET = """
Things to notice
- The line under the panels says whether these prices have three traits of real markets.
- Help, on ?, says what each panel shows and what its figures mean.

Things to try
"""
_FOR_PRICES = """\
- Press j to go to a day, and x to read a day off the chart.
- Press T for a tour that builds a realistic market, step by step.
"""
_FOR_A_SIMULATION = """\
- Press t to change a parameter while the market runs.
- Press c to run it beside a copy that differs in one parameter.
- Press R to start again with another seed, and see what was only chance.

To write a card of your own, give the scenario's file a text named about.
"""


class Block(NamedTuple):
    """A piece of a card, on one line, for the screen to wrap."""

    kind: Literal["heading", "paragraph", "bullet"]
    text: str


def card_text(scenario: Scenario) -> str:
    """The scenario's `about` or, if it has none, its description and some general advice."""
    if scenario.about.strip():
        return scenario.about
    things_to_try = _FOR_A_SIMULATION if scenario.model else _FOR_PRICES
    return f"{scenario.summary_line}\n{_FOR_ANY_MARKET}{things_to_try}"


def blocks_of(about: str) -> list[Block]:
    """Divide plain text. A paragraph or a bullet runs to a blank line, a heading or a bullet."""
    blocks: list[Block] = []
    is_open = False
    for line in map(str.strip, about.splitlines()):
        is_heading = line.removesuffix(":") in _HEADINGS
        if is_heading:
            blocks.append(Block("heading", line.removesuffix(":")))
        elif line.startswith("- "):
            blocks.append(Block("bullet", line.removeprefix("- ")))
        elif line and is_open:
            blocks[-1] = blocks[-1]._replace(text=f"{blocks[-1].text} {line}")
        elif line:
            blocks.append(Block("paragraph", line))
        is_open = bool(line) and not is_heading
    return blocks
