"""The strategies of a backtest, each kept in a form from which a fresh copy can be made."""

import io
import marshal
import pickle
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

import cloudpickle

from market_core.base.errors import InputError
from market_core.base.option_names import is_command_line
from market_core.base.results import PathLike
from market_core.base.user_code import FAILURES, blame
from market_core.trading.strategy import Strategy, load_strategy, read_strategy, strategy_in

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
        return cls(file.stem, read_strategy(file), file)

    def fresh(self) -> Strategy:
        """A copy of the strategy that remembers nothing of any other run."""
        if self.file is not None:
            return strategy_in(self.file, self.code)
        try:
            return load_strategy(_Copier(io.BytesIO(self.code)).load())
        except FAILURES as error:
            raise InputError(f"Cannot copy {self.name}: {blame(error)}") from error


class _Packer(cloudpickle.Pickler):  # type: ignore[misc]
    """Pickles code with its file's name, which messages need and cloudpickle may drop."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


class _Copier(pickle.Unpickler):
    """Unpickles classes as new ones. Left alone, cloudpickle reuses those that it has met."""

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        if name != "_make_skeleton_class":
            return found

        def new_class(kind: Any, title: str, bases: Any, body: Any, _id: str, extra: Any) -> Any:
            return found(kind, title, bases, body, None, extra)

        return new_class


def enter(strategies: Sequence[Strategy | PathLike]) -> list[Contestant]:
    """Make a contestant of each strategy. Where names clash, later ones get -2, -3 and so on."""
    if not strategies:
        example = "--strategy trend.py" if is_command_line() else 'strategies=["trend.py"]'
        raise InputError(f"Give at least one strategy, as in {example}.")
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
    packed = io.BytesIO()
    try:
        with _copied_whole(getattr(_unwrapped(function), "__module__", "")):
            _Packer(packed).dump(function)
    except FAILURES as error:
        raise InputError(
            f"Each run needs its own copy of {name}, which cannot be copied ({error}). "
            "Put it in a file as strategy(view), and give the file's path."
        ) from error
    return packed.getvalue()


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
