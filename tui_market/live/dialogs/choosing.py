"""Choosing a market: the one to watch, or one to compare it with."""

from market_core.base.errors import InputError
from market_core.runs.playback import Recording
from market_core.scenario.catalogue import Preset, list_presets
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


class PresetPicker(Dialog[Scenario]):
    """Asks which preset to watch."""

    def __init__(self, current: str) -> None:
        self._presets = list_presets()
        names = [preset.name for preset in self._presets]
        place = names.index(current) if current in names else 0
        super().__init__("Presets", map(_described, self._presets), highlighted=place)

    def answer(self, choice: int, text: str) -> Scenario:
        return load_scenario(self._presets[choice].name)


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
