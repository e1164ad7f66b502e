"""A column as the top of the file and a sample show it, and how users name one."""

from dataclasses import dataclass
from functools import cached_property

from market_core.base.errors import unknown
from market_core.prices import vocabulary


@dataclass(frozen=True)
class Column:
    index: int
    labels: tuple[str, ...]
    """From the top header row down, without blanks."""
    kind: str
    """`date`, `clock`, `number`, `text` or `empty`."""
    sample: tuple[str, ...]
    aliases: tuple[str, ...] = ()
    """The cells above it as they were written."""

    @property
    def name(self) -> str:
        return " ".join(dict.fromkeys(self.labels)) or f"column {self.index + 1}"

    @property
    def varies(self) -> bool:
        return len(set(self.sample) - {""}) > 1

    def is_called(self, names: frozenset[str]) -> bool:
        """Whether one of its labels consists of such words."""
        return any(words and names.issuperset(words) for words in self._words_by_label)

    @cached_property
    def words(self) -> set[str]:
        return {word for words in self._words_by_label for word in words}

    @cached_property
    def _words_by_label(self) -> list[list[str]]:
        return [vocabulary.words(label) for label in self.labels]


def named_columns(columns: list[Column], name: str) -> list[Column]:
    """By any of its labels, or by its number from 1."""
    for normalize in (str.strip, lambda text: " ".join(vocabulary.words(text))):
        found = [
            each
            for each in columns
            if normalize(name) in map(normalize, (*each.labels, each.name, *each.aliases))
        ]
        if found and normalize(name):
            return found
    return [each for each in columns if name == str(each.index + 1)]


def one_column(columns: list[Column], name: str) -> Column:
    if found := named_columns(columns, name):
        return found[0]
    raise unknown("column", name, [column.name for column in columns])
