"""Choosing a market: the one to watch, or one to compare it with."""

from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option

from market_core.base.errors import InputError
from market_core.base.text import printable
from market_core.runs.playback import Recording
from market_core.scenario.catalogue import Preset, by_group, list_presets
from market_core.scenario.files import load_scenario, parse_assignments
from market_core.scenario.parameters import shown
from market_core.scenario.scenario import Scenario
from tui_market.live.comparison import SecondMarket
from tui_market.live.dialogs.base import Dialog


def _described(preset: Preset) -> tuple[str, str]:
    name = preset.name if preset.builtin else f"{preset.name} (yours)"
    return name, preset.error or preset.description


def _example(scenario: Scenario) -> str:
    """A change that would show a difference."""
    model = scenario.declaration
    if model.contrasts:
        value = max(model.contrasts, key=lambda each: abs(each - scenario[model.control].mean))
        return f"{model.control}={value}"
    changes = (
        f"{each.name}={shown(each.nudged(scenario[each.name], 5))}" for each in model.parameters
    )
    return next(changes, "")


def _grouped(presets: list[Preset]) -> list[str | Preset]:
    """The presets, with each group's heading before it. The user's own come last."""
    rows: list[str | Preset] = []
    for heading, members in by_group(presets).items():
        rows += [heading, *members]
    return rows


class PresetPicker(Dialog[Scenario]):
    """Asks which preset to watch. Each has one line, and the chosen one's is given in full."""

    def __init__(self, current: str) -> None:
        self._rows = _grouped(list_presets())
        places = {
            row.name: place for place, row in enumerate(self._rows) if isinstance(row, Preset)
        }
        choices = [_described(row) for row in self._rows if isinstance(row, Preset)]
        super().__init__("Presets", choices, highlighted=places.get(current, 1))
        self._in_full = Static(classes="in-full", markup=False)

    def compose_choices(self) -> ComposeResult:
        yield OptionList(*map(_line_for, self._rows), markup=False)
        yield self._in_full

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        if isinstance(row := self._rows[event.option_index], Preset):
            self._in_full.update(_summary(row))
        if event.option_index == 1:  # bring the first heading into view with it
            event.option_list.scroll_home(animate=False)

    def answer(self, choice: int, text: str) -> Scenario:
        preset = self._rows[choice]
        assert isinstance(preset, Preset)  # a heading cannot be chosen
        return load_scenario(preset.name)


def _summary(preset: Preset) -> str:
    return printable(" ".join((preset.error or preset.description)[:300].split()))


def _line_for(row: str | Preset) -> Option:
    if isinstance(row, str):
        return Option(Content.styled(row, "bold $text-secondary"), disabled=True)
    return Option(
        Content.assemble((f"  {printable(row.name):<14} ", "bold"), (_summary(row), "dim"))
    )


class ComparisonPicker(Dialog[SecondMarket]):
    """Asks for a second market: this one with a change, a real series, or a preset."""

    def __init__(self, scenario: Scenario, beside: Recording | None) -> None:
        self._scenario, self._presets = scenario, list_presets()
        self._recordings = [beside] if beside else []
        variant = ("This market, with the change above", "Both get the same seed and the same news")
        choices = [
            variant,
            *((each.scenario.name, each.scenario.summary_line) for each in self._recordings),
            *map(_described, self._presets),
        ]
        super().__init__("Compare with", choices, "One change, as KEY=VALUE", _example(scenario))

    def answer(self, choice: int, text: str) -> SecondMarket:
        if choice > len(self._recordings):
            return load_scenario(self._presets[choice - len(self._recordings) - 1].name)
        if choice:
            return self._recordings[choice - 1]
        changes = parse_assignments([text], "The change")
        if "seed" in changes:
            raise InputError("Both markets keep one seed, so that they get the same news.")
        self._scenario.replace(**changes)  # which checks them
        return changes
