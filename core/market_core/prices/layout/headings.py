"""Interpret a column's heading: which figure it holds (a close, a volume), and of which asset."""

import re
from typing import NamedTuple

from market_core.prices import vocabulary
from market_core.prices.layout.column import Column

# A heading's rank says how good its column is as the price. Ranks from 1 up are prices: see
# `_PRICE_WORDS_BY_RANK`. The two below are not.
OTHER_FIGURE = -1  # a known figure that is not the price, such as Volume or High
ASSET_NAME = 0  # no known figure, so presumably the name of an asset, such as AAPL

_NOT_PRICE = (
    vocabulary.NOT_PRICE
    | vocabulary.TIME
    | vocabulary.DATE
    | vocabulary.RETURNS
    | vocabulary.LEVELS
)
_FIELD_WORDS = vocabulary.ANY_PRICE | _NOT_PRICE
_PRICE_WORDS_BY_RANK = (vocabulary.PRICE, vocabulary.LAST, vocabulary.CLOSE, vocabulary.ADJUSTED)
"""The words of ranks 1 to 4: an adjusted close is the best price."""
_TICKER_FIRST = re.compile(r"[A-Z]{1,4}\.[A-Z][a-z]")  # LOW.Close
_WORDS_OF_KIND = {
    "returns": vocabulary.RETURNS,
    "levels": vocabulary.LEVELS,
    "prices": frozenset[str](),
}
"""The words that outrank every price when the option `kind` asks for returns or levels."""


class Heading(NamedTuple):
    """A column, and what its heading means. For Close over AAPL, these are `field` and `asset`."""

    column: Column
    rank: int
    field: str
    asset: str = ""
    is_joined: bool = False
    """Whether one label seems to name both, as AAPL.Close does. "Value Fund" only seems to."""

    @property
    def could_be_ticker(self) -> bool:
        """Whether the field may be a ticker instead: LOW, SON and BAS.DE are also known words."""
        has_ticker_shape = re.fullmatch(r"[A-Z0-9]{1,4}([.=-][A-Z]{1,3})?", self.field)
        return bool(has_ticker_shape) and not self.asset and self.field != "PRC"


def read_heading(column: Column, others: list[Column], kind: str) -> Heading:
    """Split a column's labels into a field, such as Close, and an asset, and rank the field.

    `others` are the table's columns of numbers, and `kind` is the option of that name.
    """
    if _is_payout(column):
        return Heading(column, OTHER_FIGURE, column.name)
    fields = [
        label for label in column.labels if is_field(label) and not _TICKER_FIRST.match(label)
    ]
    if fields:
        # A label in capitals may be a ticker such as LOW, so any other is preferred.
        plain = [label for label in fields if not label.isupper()]
        if len(plain) > 1 and len(plain) == len(column.labels):  # Opening, and under it Price
            return Heading(column, _rank(column.name, kind), column.name)
        field = (plain or fields)[-1]
        return Heading(column, _rank(field, kind), field, distinctive_label(column, others, field))
    label = distinctive_label(column, others) or column.name
    # One label may name both, as in AAPL.Close, Close_AAPL and ('Adj Close', 'AAPL'). Drop any
    # unit in brackets, break the label at punctuation, and try each cut with the field on
    # either side. A point breaks it only before a word, so that BRK.B stays whole.
    bare = re.sub(r"(?<=\w) ?\(.*\)$", "", label)
    pieces = [
        piece for piece in re.split(r"[\s_,:()'\"]+|\.(?=[A-Z][a-z]|[a-z]{4})", bare) if piece
    ]
    splits = [(pieces[:cut], pieces[cut:]) for cut in range(1, min(len(pieces), 9))]
    field_first = [(right, left) for left, right in reversed(splits)]
    for asset, figure in splits + field_first:
        if column.labels and is_field(" ".join(figure)):
            return Heading(
                column, _rank(" ".join(figure), kind), label, " ".join(asset), is_joined=True
            )
    return Heading(column, ASSET_NAME, label, label)


def _is_payout(column: Column) -> bool:
    """Whether a heading names a payout and nothing else. DIV and GAIN may be tickers."""
    is_ticker = any(label.isupper() and len(label) < 5 for label in column.labels)
    words = column.words - vocabulary.BESIDE_PAYOUT
    return bool(words) and words <= vocabulary.PAYOUT and not is_ticker


def rank_by_any_word(column: Column) -> int:
    """The rank that a heading would have, were its unknown words left out."""
    if column.words & vocabulary.NOT_PRICE - vocabulary.ADJUSTED_FOR:
        return OTHER_FIGURE
    return max(
        (rank for rank, tier in enumerate(_PRICE_WORDS_BY_RANK, 1) if column.words & tier),
        default=ASSET_NAME,
    )


def distinctive_label(column: Column, others: list[Column], excluded: str = "") -> str:
    """Of a column's labels other than `excluded`, the one that fewest other columns share."""
    labels = [label for label in reversed(column.labels) if label != excluded]
    if len(labels) < 2:
        return "".join(labels)
    return min(labels, key=lambda label: sum(label in each.labels for each in others[:200]))


def _meaningful_words(label: str) -> set[str]:
    """A label's words without numbering, units or qualifiers: "4. close (USD)" gives close."""
    found = vocabulary.words(re.sub(r"^\d\w?\. |(?<=[\w.]) ?[(\[].*[)\]]\W*$", "", label))
    words = {
        word for word in found if not (word.isdigit() and len(word) < 3)
    } - vocabulary.QUALIFIERS
    if words == {"net", "asset", "value"}:
        return {"nav"}
    return words - vocabulary.ADJUSTED_FOR if words & vocabulary.ADJUSTED else words


def is_field(label: str) -> bool:
    """Whether a label names a known figure, such as "Adj Close" or "Volume", and nothing else."""
    words = _meaningful_words(label)
    return bool(words) and words <= _FIELD_WORDS


def is_sentence(label: str) -> bool:
    """Whether a label reads as a remark: several words, most in lower case, or with a full stop."""
    words = label.split()
    in_lower_case = sum(word.islower() for word in words)
    ends_as_one = label.endswith((".", "!")) and len(words) > 3 and in_lower_case > 1
    return (
        ends_as_one or label.endswith("。") or (len(words) > 4 and 2 * in_lower_case > len(words))
    )


def _rank(field: str, kind: str) -> int:
    """How good a column with this field is as the series to read. Higher is better."""
    words = _meaningful_words(field)
    if words & _WORDS_OF_KIND[kind]:
        return len(_PRICE_WORDS_BY_RANK) + 1
    if words & _NOT_PRICE or words == {"adjustment"}:
        return OTHER_FIGURE
    return max(rank for rank, tier in enumerate(_PRICE_WORDS_BY_RANK, 1) if words & tier)
