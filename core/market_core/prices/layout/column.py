"""`Column`, which describes one column of a grid, and the finding of a column by name."""

from dataclasses import dataclass
from functools import cached_property

from market_core.base.errors import unknown
from market_core.prices import vocabulary


@dataclass(frozen=True)
class Column:
    """What is known of a column from its header and from a sample of its cells."""

    index: int
    labels: tuple[str, ...]
    """Its cells in the header rows, from the top down, without blanks."""
    kind: str
    """`date`, `clock`, `number`, `text` or `empty`."""
    sample: tuple[str, ...]
    aliases: tuple[str, ...] = ()
    """Its header cells before any were shortened or dropped. Users may name it by these too."""

    @property
    def name(self) -> str:
        return " ".join(dict.fromkeys(self.labels)) or f"column {self.index + 1}"

    @property
    def varies(self) -> bool:
        """Whether the sample has at least two different values."""
        return len(set(self.sample) - {""}) > 1

    def is_called(self, names: frozenset[str]) -> bool:
        """Whether one of its labels consists wholly of words among `names`."""
        return any(words and names.issuperset(words) for words in self._words_by_label)

    @cached_property
    def words(self) -> set[str]:
        return {word for words in self._words_by_label for word in words}

    @cached_property
    def _words_by_label(self) -> list[list[str]]:
        return [vocabulary.words(label) for label in self.labels]


def named_columns(columns: list[Column], name: str) -> list[Column]:
    """The columns that `name` means: as written, else as plain words, else by number from 1."""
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
    """The first column that `name` means. If there is none, the error lists the choices."""
    if found := named_columns(columns, name):
        return found[0]
    raise unknown("column", name, [column.name for column in columns])
