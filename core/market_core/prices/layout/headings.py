"""What a column's heading says: which figure it holds, and whose."""

import re
from typing import NamedTuple

from market_core.prices import vocabulary
from market_core.prices.layout.column import Column

OTHER_FIGURE, ASSET_NAME = -1, 0
"""Ranks. Those above are prices, the higher the better."""

_NOT_PRICE = (
    vocabulary.NOT_PRICE
    | vocabulary.TIME
    | vocabulary.DATE
    | vocabulary.RETURNS
    | vocabulary.LEVELS
)
_FIELD_WORDS = vocabulary.ANY_PRICE | _NOT_PRICE
_PRICE_WORDS_BY_RANK = (vocabulary.PRICE, vocabulary.LAST, vocabulary.CLOSE, vocabulary.ADJUSTED)
_TICKER_FIRST = re.compile(r"[A-Z]{1,4}\.[A-Z][a-z]")  # LOW.Close
_WORDS_OF_KIND = {
    "returns": vocabulary.RETURNS,
    "levels": vocabulary.LEVELS,
    "prices": frozenset[str](),
}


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
        has_ticker_shape = re.fullmatch(r"[A-Z0-9]{1,4}([.=-][A-Z]{1,3})?", self.field)
        return bool(has_ticker_shape) and not self.asset and self.field != "PRC"


def read_heading(column: Column, others: list[Column], kind: str) -> Heading:
    fields = [
        label for label in column.labels if is_field(label) and not _TICKER_FIRST.match(label)
    ]
    if fields:
        plain = [label for label in fields if not label.isupper()]
        if len(plain) > 1 and len(plain) == len(column.labels):  # Opening, and under it Price
            return Heading(column, _rank(column.name, kind), column.name)
        field = (plain or fields)[-1]
        return Heading(column, _rank(field, kind), field, distinctive_label(column, others, field))
    label = distinctive_label(column, others) or column.name
    # As in AAPL.Close, Close_AAPL and ('Adj Close', 'AAPL').
    bare = re.sub(r"(?<=\w) ?\(.*\)$", "", label)
    pieces = [
        piece for piece in re.split(r"[\s_,:()'\"]+|\.(?=[A-Z][a-z]|[a-z]{4})", bare) if piece
    ]
    splits = [(pieces[:cut], pieces[cut:]) for cut in range(1, min(len(pieces), 9))]
    for asset, figure in [*splits, *(each[::-1] for each in reversed(splits))]:
        if column.labels and is_field(" ".join(figure)):
            return Heading(column, _rank(" ".join(figure), kind), label, " ".join(asset), True)
    return Heading(column, ASSET_NAME, label, label)


def rank_by_any_word(column: Column) -> int:
    """The rank that a heading would have, were its unknown words left out."""
    if column.words & vocabulary.NOT_PRICE - vocabulary.ADJUSTED_FOR:
        return OTHER_FIGURE
    return max(
        (rank for rank, tier in enumerate(_PRICE_WORDS_BY_RANK, 1) if column.words & tier),
        default=ASSET_NAME,
    )


def distinctive_label(column: Column, others: list[Column], excluded: str = "") -> str:
    """Of several labels, the one that fewest other columns share."""
    labels = [label for label in reversed(column.labels) if label != excluded]
    if len(labels) < 2:
        return "".join(labels)
    return min(labels, key=lambda label: sum(label in each.labels for each in others[:200]))


def _meaningful_words(label: str) -> set[str]:
    """Without a unit in brackets, or numbering."""
    found = vocabulary.words(re.sub(r"^\d\w?\. |(?<=[\w.]) ?[(\[].*[)\]]\W*$", "", label))
    words = {
        word for word in found if not (word.isdigit() and len(word) < 3)
    } - vocabulary.QUALIFIERS
    return words - vocabulary.ADJUSTED_FOR if words & vocabulary.ADJUSTED else words


def is_field(label: str) -> bool:
    words = _meaningful_words(label)
    return bool(words) and words <= _FIELD_WORDS


def _rank(field: str, kind: str) -> int:
    words = _meaningful_words(field)
    if words & _WORDS_OF_KIND[kind]:
        return len(_PRICE_WORDS_BY_RANK) + 1
    if words & _NOT_PRICE or words == {"adjustment"}:
        return OTHER_FIGURE
    return max(rank for rank, tier in enumerate(_PRICE_WORDS_BY_RANK, 1) if words & tier)
