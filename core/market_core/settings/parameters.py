"""A parameter is declared once. Validation, `--set`, the tuning panel and help all read it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

from market_core.base.errors import InputError, quoted, require_choice
from market_core.settings.distributions import Distribution

MAX_AGENTS = 5_000_000
MAX_DAYS = 1_000_000_000
MAX_SEED = 2**63 - 1
MAX_LIST = 1_000
MAX_TEXT = 2_000


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    meaning: str
    kind: Literal["number", "whole", "choice", "flag", "text"] = "number"
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()
    per_agent: bool = False
    tunable: bool = False
    """Whether an event may change it while the market runs."""
    symbol: str = ""
    nudge: float = 0.0
    """One press of an arrow key in the tuning panel."""

    @property
    def allowed(self) -> str:
        if self.kind == "choice":
            return " or ".join(f'"{choice}"' for choice in self.choices)
        if self.kind == "flag":
            return "true or false"
        if self.kind == "text":
            return f"text of at most {MAX_TEXT:,} characters"
        noun = "a whole number" if self.kind == "whole" else "a number"
        bounds = f"{noun} from {_bound(self.low)} to {_bound(self.high)}"
        return bounds + (", a range A..B or a list [A, B] of such" if self.per_agent else "")

    def parse(self, raw: Any) -> Any:
        """The checked value, from TOML, Python or the text after `--set KEY=`."""
        if self.per_agent:
            return self._distribution(raw)
        if self.kind == "choice":
            require_choice(self.name, str(raw).strip("\"' "), self.choices)
            return str(raw).strip("\"' ")
        if self.kind == "flag":
            if str(raw).strip().lower() not in ("true", "false"):
                raise self._refusal(raw)
            return str(raw).strip().lower() == "true"
        if self.kind == "text":
            if not isinstance(raw, str) or len(raw) > MAX_TEXT:
                raise self._refusal(raw)
            return raw.encode(errors="replace").decode()
        return self._number(raw)

    def _distribution(self, raw: Any) -> Distribution:
        if isinstance(raw, Distribution):
            raw = raw.written()
        is_range = False
        entries = [raw]
        if isinstance(raw, str):
            text = raw.strip("\"' ")
            if text.startswith("[") and text.endswith("]"):
                entries = list(text[1:-1].rstrip(", ").split(","))
            elif text.count("..") == 1 and "..." not in text:
                entries, is_range = list(text.split("..")), True
            else:
                entries = [text]
        elif isinstance(raw, Iterable) and not isinstance(raw, dict):
            entries = list(raw)
        if not 1 <= len(entries) <= MAX_LIST:
            raise InputError(f"{self.name}: a list holds 1 to {MAX_LIST:,} values.")
        try:
            values = tuple(self._number(entry) for entry in entries)
        except InputError:
            raise self._refusal(raw) from None
        if is_range and values[0] > values[1]:
            raise InputError(f"{self.name}: the range {quoted(raw)} must go from low to high.")
        return Distribution(values, is_range, whole=self.kind == "whole")

    def _number(self, raw: Any) -> float:
        if isinstance(raw, bool) or not isinstance(raw, str | Real):
            raise self._refusal(raw)
        try:
            # Seeds have more digits than a float holds.
            exact = self.kind == "whole" and str(raw).strip().isdecimal()
            number = int(str(raw)) if exact else float(raw)
        except (ValueError, OverflowError):
            raise self._refusal(raw) from None
        if not self.low <= number <= self.high or (self.kind == "whole" and number % 1):
            raise self._refusal(raw)
        return int(number) if self.kind == "whole" else number

    def _refusal(self, raw: Any) -> InputError:
        return InputError(f"{self.name} must be {self.allowed}; got {quoted(raw)}.")


def _bound(value: float) -> str:
    return f"{int(value):,}" if value % 1 == 0 and abs(value) < 1e19 else f"{value:g}"


def agent_parameter(name: str, default: Any, meaning: str, **declared: Any) -> Parameter:
    return Parameter(name, default, meaning, per_agent=True, tunable=True, **declared)


def written(value: Any) -> Any:
    """A parsed value as TOML and JSON hold it."""
    return value.written() if isinstance(value, Distribution) else value


def shown(value: Any) -> str:
    """A parsed value as a user would type it."""
    return str(value).lower() if isinstance(value, bool) else str(value)


SEED = Parameter(
    "seed", None, "Fixes every random draw; one is drawn if left out", "whole", 0, MAX_SEED
)
COMMON = (
    Parameter("description", "", "One line for the list of presets", "text"),
    Parameter("agents", 100, "How many agents trade", "whole", 2, MAX_AGENTS, symbol="N"),
    Parameter("days", 1000, "Length of a headless run", "whole", 1, MAX_DAYS),
    SEED,
    Parameter("cash", 1e6, "Total cash; it only scales the price", low=1e-30, high=1e30),
    Parameter(
        "shares", 1e6, "Total shares; they only scale price and volume", low=1e-30, high=1e30
    ),
    Parameter("wealth_spread", 0.0, "Log-normal spread of the first holdings", low=0, high=10),
)
