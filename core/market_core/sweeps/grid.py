"""The runs of a sweep. Each is worked out from its number, so the grid is never held whole."""

import hashlib
import json
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal, DecimalException
from typing import Any

from market_core.base.errors import InputError, quoted
from market_core.base.option_names import option
from market_core.scenario.parameters import shown, written
from market_core.scenario.scenario import Scenario

MAX_VALUES = 100_000
MAX_RUNS = 100_000_000


@dataclass(frozen=True)
class Grid:
    """A scenario, and the values of the keys that are varied. A point is one combination."""

    scenario: Scenario
    """Its seed is the sweep's."""
    axes: dict[str, list[Any]]
    """Each varied key's values: all numbers, or all as they would be typed."""

    @classmethod
    def of(cls, scenario: Scenario, vary: Mapping[str, Iterable[Any] | str]) -> "Grid":
        return cls(
            scenario, {key: _parse_axis(scenario, key, values) for key, values in vary.items()}
        )

    @property
    def points(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def settings(self, point: int) -> dict[str, Any]:
        """The varied values at the point with this number. The last key changes fastest."""
        chosen = {}
        for key, values in reversed(self.axes.items()):
            point, place = divmod(point, len(values))
            chosen[key] = values[place]
        return dict(reversed(chosen.items()))

    def run(self, point: int, replicate: int) -> Scenario:
        """The scenario of one run, with its own seed."""
        scenario = self.scenario.replace(**self.settings(point))
        return scenario.replace(seed=run_seed(scenario, replicate))


def run_seed(scenario: Scenario, replicate: int) -> int:
    """Derive a run's seed from the sweep's seed, the run's own settings and its replicate.

    It is thus the same in any grid that holds the run. Defaults are left out, so that a parameter
    added in a later release changes no seed. It has at most 15 digits, which any spreadsheet keeps.
    """
    defaults = scenario.with_defaults().to_dict()
    own = {key: value for key, value in scenario.to_dict().items() if value != defaults.get(key)}
    for key in scenario.declaration.descriptive_keys | scenario.declaration.fill_keys:
        own.pop(key, None)
    identity = json.dumps([scenario.model, own, replicate], sort_keys=True)
    return int.from_bytes(hashlib.sha256(identity.encode()).digest()[:6])


def _parse_axis(scenario: Scenario, key: str, given: Iterable[Any] | str) -> list[Any]:
    """Check the values given for one key, and put them in the form in which they are stored."""
    if key == "seed":
        raise InputError(f"seed cannot be varied. For more seeds, give {option('replicates', 10)}.")
    if key in scenario.declaration.descriptive_keys:
        raise InputError(f"{key} cannot be varied: it does not affect a run.")
    if not isinstance(given, Iterable):
        raise InputError(f"To vary {key}, give a list of values; got {quoted(given)}.")
    parameter, values = scenario.parameter(key), []
    for raw in _expand_values(key, given) if isinstance(given, str) else given:
        values.append(parameter.parse(raw))
        if len(values) > MAX_VALUES:
            raise _too_many(key)
    if not values or len(set(values)) < len(values):
        raise InputError(f"To vary {key}, give one value or more, and none of them twice.")
    plain = [written(value) for value in values]
    if all(isinstance(each, int | float) for each in plain):
        return plain
    return [shown(value) for value in values]


def _expand_values(key: str, text: str) -> Iterable[str]:
    """Yield each value in `A,B,C`, where an entry may be a list in brackets, or START:STOP:STEP."""
    for entry in re.findall(r"\s*\[[^\]]*\]|[^,]+", text):
        if ":" in entry:
            yield from _expand_range(key, entry)
        else:
            yield entry.strip()


def _expand_range(key: str, text: str) -> list[str]:
    """The values of START:STOP:STEP, with STOP included."""
    unusable = InputError(
        f"Cannot vary {key}: in START:STOP:STEP, the step must lead from START to STOP; got "
        f"{quoted(text)}."
    )
    try:
        start, stop, step = map(Decimal, text.split(":"))  # so that 0.1 + 0.2 is 0.3
        steps = (stop - start) / step
        is_too_long = abs(steps) >= MAX_VALUES
    except (ValueError, DecimalException):
        raise unusable from None
    if is_too_long:
        raise _too_many(key)
    if steps < 0:
        raise unusable
    return [str(start + count * step) for count in range(math.floor(steps) + 1)]


def _too_many(key: str) -> InputError:
    return InputError(f"{key} would take more than {MAX_VALUES:,} values. Take a larger step.")
