"""`Parameter`, which declares one setting of a model, and the parameters that models share.

Validation, `--set`, the tuning panel and help all read the same declaration.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from itertools import islice
from numbers import Real
from typing import Any, Literal

from market_core.base.errors import InputError, quoted, require_choice
from market_core.scenario.distributions import Distribution

MAX_AGENTS = 5_000_000
MAX_DAYS = 1_000_000_000
MAX_SEED = 2**63 - 1
MAX_LIST = 1_000
MAX_TEXT = 2_000
_KINDS = ("number", "whole", "choice", "flag", "text", "any")


@dataclass(frozen=True, repr=False)
class Parameter:
    """One setting of a model: its name, default, meaning and allowed values.

    Args:
        name: The key by which a scenario sets it.
        default: Its value where a scenario does not set it.
        meaning: A few words that say what it does, for help and for printed scenarios.
        kind: "number", "whole", "choice", "flag", "text" or "any". It may be left out for a
            number, for a flag (its default is True or False) and for a choice (it has `choices`).
        low: The lowest number allowed.
        high: The highest number allowed.
        choices: The texts that a choice allows.
        per_agent: Whether agents may differ in it. Its value is then a `Distribution`.
        tunable: Whether an event may change it while the market runs.
        symbol: Its letter in formulas.
        nudge: How far one press of an arrow key moves it in the live view's tuning panel. By
            default, about a tenth of `default`.

    Examples:
        >>> from market_core import Parameter
        >>> Parameter("noise", 0.01, "A day's usual move", low=0, high=1)
        <Parameter: noise, a number from 0 to 1, by default 0.01>
    """

    name: str
    default: Any
    meaning: str
    kind: Literal["number", "whole", "choice", "flag", "text", "any"] = "number"
    low: float = -math.inf
    high: float = math.inf
    choices: tuple[str, ...] = ()
    per_agent: bool = False
    tunable: bool = True
    symbol: str = ""
    nudge: float = 0.0

    def __repr__(self) -> str:
        allowed = "any value" if self.kind == "any" else self.allowed
        return f"<Parameter: {self.name}, {allowed}, by default {self.default!r}>"

    def __post_init__(self) -> None:
        settle = partial(object.__setattr__, self)
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"A parameter's name is text; got {quoted(self.name)}.")
        for field in ("meaning", "symbol"):
            settle(field, "" if getattr(self, field) is None else str(getattr(self, field)))
        for field, default in (("low", -math.inf), ("high", math.inf), ("nudge", 0.0)):
            settle(field, self._declared_number(field, default))
        if self.low > self.high:
            raise InputError(f"{self.name}: low must not be above high.")
        settle("choices", self._declared_choices())
        kind = str(self.kind)
        if kind in ("float", str(float)):
            settle("kind", kind := "number")
        require_choice(f"kind of {self.name}", kind, _KINDS)
        if kind == "number" and (self.choices or type(self.default).__name__ in ("bool", "bool_")):
            settle("kind", "choice" if self.choices else "flag")
        if kind == "choice" and not self.choices:
            raise InputError(f'{self.name} needs its choices, as in choices=("a", "b").')

    def _declared_number(self, field: str, default: float) -> float:
        """A bound or the nudge, as a plain number. None stands for its default."""
        value: Any = getattr(self, field)
        if value is None:
            return default
        value = value.item() if isinstance(value, Real) and hasattr(value, "item") else value
        is_number = isinstance(value, Real | Decimal) and _fits_a_float(value)
        if not is_number or (field == "nudge" and math.isinf(value)):
            raise InputError(f"{self.name}: {field} must be a number; got {quoted(value)}.")
        return value if isinstance(value, int) else float(value)

    def _declared_choices(self) -> tuple[str, ...]:
        """The choices as texts, from any list or array."""
        given: Any = () if self.choices is None else self.choices
        try:
            choices = list(islice(given, MAX_LIST + 1))
        except TypeError:
            choices = None
        if choices is None or isinstance(given, str | bytes) or len(choices) > MAX_LIST:
            raise InputError(
                f"{self.name}: choices is a list of up to {MAX_LIST:,} texts; got {quoted(given)}."
            )
        if any(not isinstance(each, str) for each in choices):
            raise InputError(f'{self.name}: choices are texts, as in choices=("1", "2").')
        return tuple(map(str, sorted(choices) if isinstance(given, set | frozenset) else choices))

    @property
    def allowed(self) -> str:
        """The allowed values in words, as in "a number from 0 to 1"."""
        if self.kind == "choice":
            return " or ".join(f'"{choice}"' for choice in self.choices)
        if self.kind == "flag":
            return "true or false"
        if self.kind == "text":
            return f"text of at most {MAX_TEXT:,} characters"
        text = "a whole number" if self.kind == "whole" else "a number"
        has_low = math.isfinite(self.low)
        if has_low:
            text += f" from {_format_bound(self.low)}"
        if math.isfinite(self.high):
            text += " to " if has_low else " up to "
            text += _format_bound(self.high)
        if self.per_agent:
            text += ", a range A..B or a list [A, B] of such"
        return text

    def parse(self, raw: Any) -> Any:
        """The checked value, from TOML, Python or the text after `--set KEY=`."""
        if self.kind == "any":
            return raw
        if self.per_agent:
            return self._parse_distribution(raw)
        if self.kind == "choice":
            choice = str(raw).strip("\"' ")
            require_choice(self.name, choice, self.choices)
            return choice
        if self.kind == "flag":
            word = str(raw).strip().lower()
            if word not in ("true", "false"):
                raise self._refusal(raw)
            return word == "true"
        if self.kind == "text":
            if not isinstance(raw, str) or len(raw) > MAX_TEXT:
                raise self._refusal(raw)
            return raw.encode(errors="replace").decode()
        return self._parse_number(raw)

    def nudged(self, value: Any, steps: int) -> Any:
        """The value after `steps` presses of an arrow key in the tuning panel, unchecked."""
        if self.kind == "flag":
            return not value
        if self.kind == "choice":
            return self.choices[(self.choices.index(value) + steps) % len(self.choices)]
        if self.kind in ("text", "any"):
            return value
        size = self.nudge or 10 ** round(math.log10(abs(float(self.default)) or 1) - 1)
        if self.kind == "whole":
            size = max(size, 1)
        if isinstance(value, Distribution):
            # Adding 0 turns -0.0 into 0.0.
            moved = tuple(round(each + steps * size, 12) + 0 for each in value.values)
            return replace(value, values=moved)
        return round(value + steps * size, 12)

    def _parse_distribution(self, raw: Any) -> Distribution:
        """Read one number, a list "[A, B]" or a range "A..B"."""
        if isinstance(raw, Distribution):
            raw = raw.written()
        is_range = False
        entries = [raw]
        if isinstance(raw, str):
            text = raw.strip("\"' ")
            if text.startswith("[") and text.endswith("]"):
                entries = list(text[1:-1].rstrip(", ").split(","))
            elif text.count("..") == 1 and "..." not in text:
                entries = list(text.split(".."))
                is_range = True
            else:
                entries = [text]
        elif isinstance(raw, Iterable) and not isinstance(raw, dict):
            entries = list(raw)
        if not 1 <= len(entries) <= MAX_LIST:
            raise InputError(f"{self.name}: a list holds 1 to {MAX_LIST:,} values.")
        try:
            values = tuple(self._parse_number(entry) for entry in entries)
        except InputError:
            raise self._refusal(raw) from None
        if is_range and values[0] > values[1]:
            raise InputError(f"{self.name}: the range {quoted(raw)} must go from low to high.")
        return Distribution(values, is_range, whole=self.kind == "whole")

    def _parse_number(self, raw: Any) -> float:
        if isinstance(raw, bool) or not isinstance(raw, str | Real):
            raise self._refusal(raw)
        try:
            # Seeds have more digits than a float holds.
            exact = self.kind == "whole" and str(raw).strip().isdecimal()
            number = int(str(raw)) if exact else float(raw)
        except (ValueError, OverflowError):
            raise self._refusal(raw) from None
        is_inside = self.low <= number <= self.high and abs(number) < math.inf
        if not is_inside or (self.kind == "whole" and number % 1 != 0):
            raise self._refusal(raw)
        return int(number) if self.kind == "whole" else number

    def _refusal(self, raw: Any) -> InputError:
        return InputError(f"{self.name} must be {self.allowed}; got {quoted(raw)}.")


def _fits_a_float(value: Any) -> bool:
    try:
        return not math.isnan(value)
    except OverflowError:
        return False


def _format_bound(value: float) -> str:
    return f"{int(value):,}" if value % 1 == 0 and abs(value) < 1e19 else f"{value:g}"


def agent_parameter(name: str, default: Any, meaning: str, **declared: Any) -> Parameter:
    """Declare a parameter whose value may differ from agent to agent."""
    return Parameter(name, default, meaning, per_agent=True, **declared)


def written(value: Any) -> Any:
    """A parsed value as TOML and JSON hold it."""
    return value.written() if isinstance(value, Distribution) else value


def shown(value: Any) -> str:
    """A parsed value as a user would type it."""
    return str(value).lower() if isinstance(value, bool) else str(value)


_fixed = partial(Parameter, tunable=False)
SEED = _fixed(
    "seed", None, "Fixes every random draw; one is drawn if left out", "whole", 0, MAX_SEED
)
COMMON = (
    _fixed("description", "", "One line for the list of presets", "text"),
    _fixed("days", 1000, "Length of a headless run", "whole", 1, MAX_DAYS),
    SEED,
)
"""The parameters of every model. No model may declare one of these names."""
DAYS_A_YEAR = _fixed(
    "days_a_year",
    252,
    "Trading days in a year, for yearly figures; it does not affect the run",
    "whole",
    1,
    MAX_DAYS,
)
ABOUT = _fixed("about", "", "The text of its card, which i opens in the live view", "text")
ANNOTATIONS = (ABOUT, DAYS_A_YEAR)
"""Parameters of every model that describe a market and do not affect its run.

A model may declare a parameter of the same name, which then takes the annotation's place. Adding
one here therefore breaks no user's model. Read them with `Scenario.annotation`.
"""
CROWD = (
    _fixed("agents", 100, "How many agents trade", "whole", 2, MAX_AGENTS, symbol="N"),
    _fixed("cash", 1e6, "Total cash; it only scales the price", low=1e-30, high=1e30),
    _fixed("shares", 1e6, "Total shares; they only scale price and volume", low=1e-30, high=1e30),
    _fixed("wealth_spread", 0.0, "Log-normal spread of the first holdings", low=0, high=10),
)
"""The parameters of every model that has agents."""
STAKE = Parameter(
    "stake",
    1.0,
    "Your cash if you trade, in units of the average agent's first wealth",
    low=1e-6,
    high=1e6,
    nudge=0.5,
)
"""The parameter of every model in which the user can trade."""
GUEST_FILL = Parameter(
    "guest_fill",
    "auction",
    "How your orders are filled: pro-rata by all agents, or by an auction, which calms the market",
    choices=("auction", "pro-rata"),
    tunable=False,
)
"""Its default is the auction, so that stored orders replay. The presets choose pro-rata."""
