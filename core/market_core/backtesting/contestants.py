"""The strategies of a backtest, each kept in a form from which a fresh copy can be made."""

import inspect
import pickle
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from market_core.base.errors import InputError
from market_core.base.results import PathLike
from market_core.base.user_code import FAILURES, blame, load_module
from market_core.trading.strategy import Strategy, load_strategy

_RESERVED_NAMES = ("hold", "date")  # the other columns in the table of values


class Contestant(NamedTuple):
    """A named strategy that can be sent to another process, and started afresh for each run."""

    name: str
    code: bytes
    """The text of its file, or else the pickled function."""
    file: Path | None = None

    @classmethod
    def of(cls, source: Strategy | PathLike) -> "Contestant":
        """Take a function, or a Python file that defines `strategy(view)`."""
        if callable(source):
            function = _unwrapped(load_strategy(source))
            name = getattr(function, "__name__", type(function).__name__).strip("<>")
            return cls(name, _pickled(source, name))
        file = Path(source)
        try:
            return cls(file.stem, file.read_bytes(), file)
        except OSError as error:
            raise InputError(f"Cannot read the strategy {file}: {error.strerror}.") from None

    def fresh(self) -> Strategy:
        """A copy of the strategy that remembers nothing of any other run."""
        if self.file is None:
            try:
                return load_strategy(pickle.loads(self.code))
            except FAILURES as error:
                raise InputError(f"Cannot copy {self.name}: {blame(error)}") from error
        function: Any = getattr(load_module(self.file, self.code), "strategy", None)
        try:
            inspect.signature(function).bind("view")
        except (TypeError, ValueError):
            raise InputError(
                f"{self.file} needs a function of one argument: def strategy(view)"
            ) from None
        return load_strategy(function)


def enter(strategies: Sequence[Strategy | PathLike]) -> list[Contestant]:
    """Make a contestant of each strategy. Where names clash, later ones get -2, -3 and so on."""
    if not strategies:
        raise InputError("Give at least one strategy, as in --strategy trend.py.")
    contestants = [Contestant.of(each) for each in strategies]
    own_names = Counter(each.name for each in contestants)
    taken, named = set(_RESERVED_NAMES), []
    for each in contestants:
        name, number = each.name, 1
        while name in taken or (number > 1 and name in own_names):
            number += 1
            name = f"{each.name}-{number}"
        taken.add(name)
        named.append(each._replace(name=name))
    return named


def _unwrapped(function: Any) -> Any:
    """The function inside a `functools.partial`, or else the function itself."""
    return getattr(function, "func", function)


def _pickled(function: Strategy, name: str) -> bytes:
    """Pickle a function together with the variables that it uses, as they are at this moment."""
    try:
        with _copied_whole(getattr(_unwrapped(function), "__module__", "")):
            return bytes(cloudpickle.dumps(function))
    except FAILURES as error:
        raise InputError(
            f"Each run needs its own copy of {name}, which cannot be copied ({error}). "
            "Put it in a file as strategy(view), and give the file's path."
        ) from error


@contextmanager
def _copied_whole(module_name: str) -> Iterator[None]:
    """Pickle a module's functions with its globals. By default, only their names are pickled."""
    module = sys.modules.get(module_name)
    if module is None or module_name in cloudpickle.list_registry_pickle_by_value():
        yield
        return
    cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(module)
