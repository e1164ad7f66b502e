"""Plain names for a sweep's measures and for the settings that it varies."""

from typing import Any, NamedTuple

from market_core.scenario.parameters import shown
from market_core.scenario.scenario import Scenario
from market_core.scenario.titles import control_name
from market_core.stats.table import STATISTICS


class Term(NamedTuple):
    name: str
    """In plain words, to follow "the"."""
    meaning: str = ""


_MEASURES = {
    each.name: Term(each.plain_name.removeprefix("the "), f"{each.technical_name}. {each.meaning}")
    for each in STATISTICS
}
_MEASURES |= {
    f"tick_{name}": Term(f"{term.name} between trades", term.meaning)
    for name, term in _MEASURES.items()
    if name.startswith(("alpha_", "cutoff_"))
}
_MEASURES |= {
    "final_price": Term("final price", "price at the end of a run."),
    "highest_price": Term("highest price", "highest of a run's daily closing prices."),
    "mean_price": Term("mean price", "geometric mean of a run's daily closing prices."),
    "log_price_variance": Term("spread of prices", "variance of the log of the closing price."),
    "transient": Term("settling time", "number of days until the price first crosses its mean."),
    "calls": Term("number of calls", "number of times that an agent called out an order."),
    "trades": Term("number of trades", "number of calls that led to a trade."),
    "fills": Term("number of fills", "number of replies to calls that were filled."),
}


def measure_term(measure: str) -> Term:
    """A measure's plain name and meaning. One of a user's own has no meaning on record."""
    return _MEASURES.get(measure, Term(measure.replace("_", " ")))


def setting_name(scenario: Scenario, key: str) -> str:
    """A varied setting's plain name. An entry of a list keeps its key: price_response.1."""
    if key == scenario.declaration.control:
        return control_name(scenario.declaration)
    if key in ("agents", "days"):
        return f"the number of {key}"
    return key if "." in key else key.replace("_", " ")


def label_of(value: Any) -> str:
    """A varied value as it is printed on an axis or in a table."""
    return f"{value:.10g}" if isinstance(value, float) else shown(value)


def is_numeric(values: list[Any]) -> bool:
    """Whether a setting's values are numbers, and so have an order."""
    return not isinstance(values[0], str | bool)
