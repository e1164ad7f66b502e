"""What a column's heading says: which figure it holds, and whose."""

import re
from typing import NamedTuple

from market_core.prices import vocabulary as known
from market_core.prices.layout.column import Column

OTHER_FIGURE, NAME = -1, 0
"""Ranks. Those above are prices, the higher the better."""

_NOT_PRICE = known.NOT_PRICE | known.TIME | known.DATE | known.RETURNS | known.LEVELS
_FIELD_WORDS = known.ANY_PRICE | _NOT_PRICE
_TIERS = (known.PRICE, known.LAST, known.CLOSE, known.ADJUSTED)
_TICKER_FIRST = re.compile(r"[A-Z]{1,4}\.[A-Z][a-z]")  # LOW.Close
_OWN_WORDS = {"returns": known.RETURNS, "levels": known.LEVELS, "prices": frozenset[str]()}


class Heading(NamedTuple):
    column: Column
    rank: int
    field: str
    asset: str = ""
    is_joined: bool = False
    """Whether one label names both, as AAPL.Close does. So might Value Fund."""

    @property
    def could_be_ticker(self) -> bool:
        """LOW, SON and BAS.DE are tickers, and also words."""
        is_shaped = re.fullmatch(r"[A-Z0-9]{1,4}([.=-][A-Z]{1,3})?", self.field)
        return bool(is_shaped) and not self.asset and self.field != "PRC"


def read_heading(column: Column, others: list[Column], kind: str) -> Heading:
    fields = [
        label for label in column.labels if is_field(label) and not _TICKER_FIRST.match(label)
    ]
    if fields:
        plain = [label for label in fields if not label.isupper()]
        if len(plain) > 1 and len(plain) == len(column.labels):  # Opening, and under it Price
            return Heading(column, _rank(column.name, kind), column.name)
        field = (plain or fields)[-1]
        return Heading(column, _rank(field, kind), field, own_label(column, others, field))
    label = own_label(column, others) or column.name
    # As in AAPL.Close, Close_AAPL and ('Adj Close', 'AAPL').
    bare = re.sub(r"(?<=\w) ?\(.*\)$", "", label)
    pieces = [
        piece for piece in re.split(r"[\s_,:()'\"]+|\.(?=[A-Z][a-z]|[a-z]{4})", bare) if piece
    ]
    splits = [(pieces[:cut], pieces[cut:]) for cut in range(1, min(len(pieces), 9))]
    for asset, figure in [*splits, *(each[::-1] for each in reversed(splits))]:
        if column.labels and is_field(" ".join(figure)):
            return Heading(column, _rank(" ".join(figure), kind), label, " ".join(asset), True)
    return Heading(column, NAME, label, label)


def rank_by_any_word(column: Column) -> int:
    """The rank that a heading would have, were its unknown words left out."""
    if column.words & known.NOT_PRICE - known.ADJUSTED_FOR:
        return OTHER_FIGURE
    return max((rank for rank, tier in enumerate(_TIERS, 1) if column.words & tier), default=NAME)


def own_label(column: Column, others: list[Column], but: str = "") -> str:
    """Of several labels, the one that fewest other columns share."""
    labels = [label for label in reversed(column.labels) if label != but]
    if len(labels) < 2:
        return "".join(labels)
    return min(labels, key=lambda label: sum(label in each.labels for each in others[:200]))


def _words(label: str) -> set[str]:
    """Without a unit in brackets, or numbering."""
    found = known.words(re.sub(r"^\d\w?\. |(?<=[\w.]) ?[(\[].*[)\]]\W*$", "", label))
    words = {word for word in found if not (word.isdigit() and len(word) < 3)} - known.QUALIFIERS
    return words - known.ADJUSTED_FOR if words & known.ADJUSTED else words


def is_field(label: str) -> bool:
    words = _words(label)
    return bool(words) and words <= _FIELD_WORDS


def _rank(field: str, kind: str) -> int:
    words = _words(field)
    if words & _OWN_WORDS[kind]:
        return len(_TIERS) + 1
    if words & _NOT_PRICE or words == {"adjustment"}:
        return OTHER_FIGURE
    return max(rank for rank, tier in enumerate(_TIERS, 1) if words & tier)
