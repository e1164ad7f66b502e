"""Noticing that a user's model will not repeat from its seed.

It only looks, and never calls the model, so no run is changed by it.
"""

import dis
import itertools
import random
import warnings
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from market_core.base.neighbours import USER_PREFIX
from market_core.base.user_code import ModelWarning, source_location
from market_core.scenario.declaration import Model

_MOST_VALUES = 2_000
_MOST_ENTRIES = 50
_DEEPEST = 8
_ONLY_WRITING = ("append", "extend", "write", "clear")
_PYTHONS_GENERATOR = getattr(random.gauss, "__self__", None)
_OWN_RANDOM = "Draw only from the argument `random`."


class RepeatWatch:
    """Watches one market, and warns of the first fault that it sees."""

    def __init__(self, model: Model) -> None:
        self._model, self._has_warned = model, False
        self._days_seen = 0
        self._outside: dict[str, Any] = {}

    @contextmanager
    def watching_draws(self, days: int) -> Iterator[None]:
        """Warn if these days draw from a shared generator. Of single days, a sample is watched."""
        if self._has_warned or (days < 2 and self._days_seen > 64 and self._days_seen % 64):
            yield
            return
        before = _shared_generators()
        yield
        for name, state in _shared_generators().items():
            if state != before[name]:
                self._warn(f"draws from {name}, so a seed does not fix its run. {_OWN_RANDOM}")

    def note_day(self) -> None:
        """After days 1, 2, 4, 8 and so on, see whether anything outside the state has changed."""
        self._days_seen += 1
        if self._days_seen & (self._days_seen - 1) or self._has_warned:
            return
        if self._days_seen == 1 and any(map(_seeds_nothing, (self._model.start, self._model.step))):
            self._warn(f"makes a generator with no seed, so it does not repeat. {_OWN_RANDOM}")
        before, self._outside = self._outside, _Outside(self._model).values
        for name, value in self._outside.items():
            if before.get(name, value) != value:  # a new entry is taken for a cache's
                self._warn(
                    f"changes `{name}`, which is outside its state. If prices depend on it, runs "
                    "will not repeat, resume or rewind truly. Keep it in `state`."
                )

    def _warn(self, fault: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            file, _ = source_location(self._model.step)
            where = f" ({file})" if file else ""
            warnings.warn(f"The model {self._model.name}{where} {fault}", ModelWarning, 1)


def _shared_generators() -> dict[str, Any]:
    numpys: Any = np.random.get_state(legacy=False)  # noqa: NPY002
    parts = [np.asarray(part).tobytes() for part in numpys.pop("state").values()]
    return {"np.random": (numpys, parts), "Python's module random": random.getstate()}


class _Outside:
    """The values that a model's functions can reach without their arguments, by name."""

    def __init__(self, model: Model) -> None:
        step = model.step
        self.values: dict[str, Any] = {}
        self._seen: set[int] = set()
        self._home = getattr(getattr(step, "func", step), "__module__", None)
        self._add("step", step, 0)
        self._add("start", model.start, 0)

    def _add(self, name: str, value: Any, depth: int) -> None:
        if len(self._seen) + len(self.values) > _MOST_VALUES or depth > _DEEPEST:
            return
        if (mark := _mark(value)) is not None:
            self.values[name] = mark
        elif id(value) not in self._seen:
            self._seen.add(id(value))
            for part_name, part in self._parts(name, value):
                self._add(part_name, part, depth + 1)

    def _parts(self, name: str, value: Any) -> Iterator[tuple[str, Any]]:
        if isinstance(value, dict):
            entries = list(itertools.islice(value.items(), _MOST_ENTRIES))
            yield from ((f"{name}[{key!r:.40}]", entry) for key, entry in entries)
        elif isinstance(value, list | tuple | deque):
            self.values[name] = len(value)
            last = itertools.islice(reversed(value), _MOST_ENTRIES)
            yield from ((f"{name}[-{place}]", entry) for place, entry in enumerate(last, 1))
        elif isinstance(value, partial):
            yield from ((name, value.func), (f"{name}.args", value.args))
        elif isinstance(value, MethodType):
            if value.__self__ is not _PYTHONS_GENERATOR:  # which is watched apart
                yield from ((name, value.__func__), (f"{name}.__self__", value.__self__))
        elif self._is_users(value):
            if isinstance(value, FunctionType):
                yield from _variables(value)
            elif not isinstance(value, type | ModuleType):
                yield type(value).__name__, type(value)
            for key, entry in list(getattr(value, "__dict__", {}).items()):
                if key == "__call__" or not key.startswith("__"):
                    yield f"{name}.{key}", entry

    def _is_users(self, value: Any) -> bool:
        """Whether it belongs to the model's own code. A library's insides are its own affair."""
        owner = value if isinstance(value, FunctionType | type) else type(value)
        module = value.__name__ if isinstance(value, ModuleType) else str(owner.__module__)
        return module in (self._home, "types") or module.startswith(USER_PREFIX)


def _mark(value: Any) -> Any:
    """Something that changes when a plain value does, or None for a value with parts."""
    if isinstance(value, int | str):
        return value
    if isinstance(value, float | complex | np.generic | itertools.count):
        return repr(value)  # so that NaN equals itself
    if isinstance(value, np.ndarray):
        return zlib.crc32(value.flat[:: value.size // 10_000 + 1].tobytes())
    if isinstance(value, np.random.Generator):
        return repr(value.bit_generator.state)
    if isinstance(value, np.random.RandomState):
        return repr(value.get_state())
    return value.getstate() if type(value) is random.Random else None


def _variables(function: FunctionType) -> Iterator[tuple[str, Any]]:
    """The globals and outer variables that a function reads, and its arguments' defaults."""
    code, known = function.__code__, dict(function.__globals__)
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        try:
            known[name] = cell.cell_contents
        except ValueError:  # it has no value yet
            continue
    yield from ((name, known[name]) for name in _names_read(code) if name in known)
    arguments = reversed(code.co_varnames[: code.co_argcount])
    yield from zip(arguments, reversed(function.__defaults__ or ()), strict=False)
    yield from (function.__kwdefaults__ or {}).items()


@lru_cache(256)
def _names_read(code: CodeType) -> list[str]:
    """The outer names that code uses, but for logs and scratch arrays, which carry nothing over."""
    steps = list(dis.get_instructions(code))
    names: list[str] = []
    scratch: set[str] = set()
    for place, this in enumerate(steps):
        if this.opname not in ("LOAD_GLOBAL", "LOAD_DEREF") or this.argval in (*names, *scratch):
            continue
        if _overwrites(steps[place + 1 : place + 5], code):
            scratch.add(this.argval)
        elif steps[place + 1].argval not in _ONLY_WRITING:
            names.append(this.argval)
    inner = [each for each in code.co_consts if isinstance(each, CodeType)]
    return list(dict.fromkeys(itertools.chain(names, *map(_names_read, inner))))


def _overwrites(steps: list[dis.Instruction], code: CodeType) -> bool:
    """Whether the steps after a name are those of `name[:] = ...`, `out=name` or `name.fill`."""
    first = steps[0]
    given = code.co_consts[first.arg or 0] if first.opname == "KW_NAMES" else first.argval
    if given == "fill" or (isinstance(given, tuple) and given[-1:] == ("out",)):
        return True
    is_whole = first.opname == "LOAD_CONST" and given in (None, ..., slice(None))
    return is_whole and any(each.opname in ("STORE_SUBSCR", "STORE_SLICE") for each in steps)


def _seeds_nothing(function: Any) -> bool:
    """Whether a function makes a generator with no argument, as in `default_rng()`."""
    if not isinstance(function, FunctionType):
        return False
    steps = [each for each in dis.get_instructions(function) if each.opname != "PUSH_NULL"]
    return any(
        this.argval in ("default_rng", "RandomState", "Random")
        and following.opname in ("PRECALL", "CALL")
        and following.arg == 0
        for this, following in itertools.pairwise(steps)
    )
