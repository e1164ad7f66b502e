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
from market_core.scenario.parameters import shown, written
from market_core.scenario.scenario import Scenario

MAX_VALUES = 100_000
MAX_RUNS = 100_000_000


@dataclass(frozen=True)
class Grid:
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
        """The last key changes fastest."""
        chosen = {}
        for key, values in reversed(self.axes.items()):
            point, place = divmod(point, len(values))
            chosen[key] = values[place]
        return dict(reversed(chosen.items()))

    def run(self, point: int, replicate: int) -> Scenario:
        scenario = self.scenario.replace(**self.settings(point))
        return scenario.replace(seed=run_seed(scenario, replicate))


def run_seed(scenario: Scenario, replicate: int) -> int:
    """From the sweep's seed and the run's own settings: the same in any grid that holds the run.

    Defaults are left out, so that a parameter added in a later release changes no seed. It has
    at most 15 digits, which any spreadsheet keeps.
    """
    defaults = scenario.with_defaults().to_dict()
    own = {key: value for key, value in scenario.to_dict().items() if value != defaults.get(key)}
    own.pop("description", None)
    identity = json.dumps([scenario.model, own, replicate], sort_keys=True)
    return int.from_bytes(hashlib.sha256(identity.encode()).digest()[:6])


def _parse_axis(scenario: Scenario, key: str, given: Iterable[Any] | str) -> list[Any]:
    if key in ("seed", "description"):
        raise InputError(f"{key} cannot be varied. For more seeds, give --replicates.")
    if not isinstance(given, Iterable):
        raise InputError(f"To vary {key}, give a list of values; got {quoted(given)}.")
    parameter, values = scenario.parameter(key), []
    for raw in _expand_values(key, given) if isinstance(given, str) else given:
        values.append(parameter.parse(raw))
        if len(values) > MAX_VALUES:
            raise _too_many(key)
    if not values or len(set(values)) < len(values):
        raise InputError(f"--vary {key} needs one value or more, and none of them twice.")
    plain = [written(value) for value in values]
    return (
        plain if all(isinstance(each, int | float) for each in plain) else list(map(shown, values))
    )


def _expand_values(key: str, text: str) -> Iterable[str]:
    """`A,B,C`, where an entry may be a list in brackets, or START:STOP:STEP."""
    for entry in re.findall(r"\s*\[[^\]]*\]|[^,]+", text):
        if ":" not in entry:
            yield entry.strip()
            continue
        try:
            start, stop, step = map(Decimal, entry.split(":"))  # so that 0.1 + 0.2 is 0.3
            steps = (
                math.floor((stop - start) / step)
                if abs((stop - start) / step) < MAX_VALUES
                else None
            )
        except (ValueError, DecimalException):
            steps = -1
        if steps is None:
            raise _too_many(key)
        if steps < 0:
            raise InputError(
                f"--vary {key}: in START:STOP:STEP, the step must lead from START to STOP; got "
                f"{quoted(entry)}."
            )
        yield from (str(start + count * step) for count in range(steps + 1))


def _too_many(key: str) -> InputError:
    return InputError(f"--vary {key} has more than {MAX_VALUES:,} values. Take a larger step.")
