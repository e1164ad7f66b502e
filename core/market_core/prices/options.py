"""The options for reading a price file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from market_core.base.arguments import keywords
from market_core.base.conversions import Label, Labels
from market_core.base.errors import InputError, require_choice
from market_core.base.option_names import option

KINDS = ("prices", "levels", "returns")
DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class ReadOptions:
    """What a user may say about a price file. The reader works out whatever is left as None.

    Each field is also a flag, such as `--date-order`. `start` and `end` are `--from` and `--to`.
    """

    column: Labels | None = None
    start: Any = None
    end: Any = None
    kind: str = "prices"
    price_column: Label | None = None
    date_column: Label | None = None
    time_column: Label | None = None
    ticker_column: Label | None = None
    date_order: str | None = None
    date_format: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    header_rows: int | None = None
    sheet: Label | None = None
    missing: Label | None = None
    duplicates: str | None = None
    skip_nonpositive: bool = False
    newest_first: bool = False
    dividends: bool = False

    @property
    def takes_kind(self) -> bool:
        """Whether a message may advise the option `kind`."""
        return True

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """Build the options from a caller's keyword arguments, and check them."""
        return cls(**keywords(given, cls))

    def __post_init__(self) -> None:
        require_choice("kind", self.kind, KINDS)
        require_choice("date order", self.date_order or "dmy", DATE_ORDERS)
        require_choice("rule for duplicates", self.duplicates or "last", ("first", "last"))
        if self.dividends and self.kind != "prices":
            raise InputError(
                f"{option('dividends', True)} is for prices. Leave it out, or give "
                f"{option('kind', 'prices')}."
            )
        if self.decimal not in (None, ".", ","):
            raise InputError(f'{option("decimal")} takes "." or ",".')
        if self.header_rows is not None and self.header_rows < 0:
            raise InputError(f"{option('header_rows')} takes 0 or more.")
