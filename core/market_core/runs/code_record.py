"""A record of the user's code that made a run, so that going on with other code is noticed.

A digest is a short fingerprint of some code. Each piece of code gets one of its file, if it has
one, and one of its compiled functions. What the code reads as it runs is in neither.
"""

import ast
import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType
from typing import Any, Literal, TypeAlias

from pydantic import BaseModel, NonNegativeInt

from market_core.base.neighbours import source_text
from market_core.base.results import PathLike
from market_core.scenario.register import built_in_models, plugin_declaring, was_passed
from market_core.scenario.scenario import Scenario
from market_core.trading.strategy import Strategy

_COMPILED = f"compiled by {sys.implementation.cache_tag}"
"""Each version of Python compiles differently, so only its own digests can be compared."""

Change: TypeAlias = Literal[
    "model changed", "strategy changed", "strategy left out", "strategy added"
]
_CHANGES_IN_WORDS: dict[Change, str] = {
    "model changed": "the model's code is not the one that made the days before",
    "strategy changed": "the strategy's code is not the one that traded before",
    "strategy left out": "no strategy trades, so the guest keeps what it holds",
    "strategy added": "a strategy trades, where none did just before",
}


class CodeRecord(BaseModel):
    """What is known of a user's model or strategy. It is only compared, and never run."""

    file: str | None = None
    digests: dict[str, str] = {}
    """By kind, the most thorough first."""

    def differs_from(self, other: "CodeRecord | None") -> bool:
        """Whether the two are known to be different code."""
        for kind, digest in self.digests.items():
            if other and kind in other.digests:
                return digest != other.digests[kind]
        return False


class CodeChange(BaseModel):
    """The day from which a run went on with other code."""

    day: NonNegativeInt
    change: Change

    def in_words(self) -> str:
        return f"from day {self.day:,}, {_CHANGES_IN_WORDS[self.change]}."


def model_record(scenario: Scenario) -> CodeRecord | None:
    """The record of a user's own model, or None if the model is built in or missing."""
    model = scenario.declaration
    if model.name in built_in_models() or model.unavailable:
        return None
    plugin = None if was_passed(model) else plugin_declaring(model.name)
    # A scenario that was loaded before an edit still runs the code from before it.
    is_from_file = plugin and any(each is model for each in plugin.models)
    file = plugin.path if plugin and is_from_file else None
    return CodeRecord(digests=_digests(file, [model.start, model.step]))


def strategy_record(
    given: Strategy | PathLike | None, function: Strategy | None
) -> CodeRecord | None:
    """The record of a strategy, which was `given` as this function or as its file."""
    if given is None:
        return None
    file = None if callable(given) else Path(given)
    return CodeRecord(file=str(file) if file else None, digests=_digests(file, [function]))


def _digests(file: Path | None, functions: list[Any]) -> dict[str, str]:
    parts = {"file": list(_texts(file, set()))} if file and file.is_file() else {}
    seen: set[int] = set()
    parts[_COMPILED] = [part for each in functions for part in _parts_of(each, seen)]
    return {kind: hashlib.sha256(ascii(each).encode()).hexdigest() for kind, each in parts.items()}


def _texts(file: Path, seen: set[Path]) -> Iterator[str]:
    """A file's text, and that of each file beside it that it imports. Line ends do not count."""
    seen.add(file)
    with suppress(OSError, SyntaxError, ValueError):
        text = file.read_bytes()
        yield repr(text.splitlines())
        for module in _imported_modules(ast.parse(source_text(file, text))):
            stem = file.parent.joinpath(*module.split("."))
            for beside in (stem.with_name(f"{stem.name}.py"), stem / "__init__.py"):
                if beside not in seen and beside.is_file():
                    yield from _texts(beside, seen)


def _imported_modules(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            package = getattr(node, "module", None)
            if package:
                yield package
            yield from (f"{package}.{each.name}" if package else each.name for each in node.names)


def _parts_of(value: Any, seen: set[int]) -> Iterator[str]:
    """What decides how a function or a constant behaves, as text.

    Lists, arrays and objects' attributes are left out: they may be state, which a run changes.
    """
    if value is None or isinstance(value, int | float | str | bytes):
        yield repr(value)
    elif isinstance(value, tuple):
        for each in value:
            yield from _parts_of(each, seen)
    elif isinstance(value, frozenset):
        yield from sorted(part for each in value for part in _parts_of(each, seen))
    elif isinstance(value, CodeType):
        yield from _parts_of((value.co_code, value.co_names, value.co_consts), seen)
    elif isinstance(value, partial):
        yield from _parts_of((value.func, value.args, *sorted(value.keywords.items())), seen)
    elif isinstance(value, MethodType):
        yield from _parts_of(value.__func__, seen)
    elif isinstance(value, FunctionType):
        if id(value) not in seen:
            seen.add(id(value))
            defaults = (value.__defaults__, *(value.__kwdefaults__ or {}).values())
            yield from _parts_of((value.__code__, defaults, *_values_used(value)), seen)
    elif callable(value):  # compiled by numba, or an object that can be called
        yield from _parts_of(getattr(value, "py_func", _own_call(value)), seen)


def _own_call(value: Any) -> FunctionType | None:
    call = type(value).__call__
    return call if isinstance(call, FunctionType) else None


def _values_used(function: FunctionType) -> Iterator[Any]:
    """The outer values that a function reads and never assigns, except other modules' functions."""
    outer = dict(function.__globals__)
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # it has no value yet
            outer[name] = cell.cell_contents
    steps = list(_instructions(function.__code__))
    read = {each.argval for each in steps if each.opname in ("LOAD_GLOBAL", "LOAD_DEREF")}
    assigned = {each.argval for each in steps if each.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    for name in sorted((read - assigned) & outer.keys()):
        is_global = name not in function.__code__.co_freevars
        module = getattr(outer[name], "__module__", function.__module__)
        if not (is_global and callable(outer[name]) and module != function.__module__):
            yield outer[name]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
