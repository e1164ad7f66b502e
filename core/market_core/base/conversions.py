"""What a caller gave, as the type that an annotation asks for.

`Annotated[T, convert]` declares a conversion of its own. Like those here, it raises TypeError
or ValueError if the value will not do, and its docstring says what would.
"""

import inspect
import os
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from decimal import Decimal
from functools import partial
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias, Union, get_args, get_origin

from market_core.base.errors import InputError, quoted
from market_core.base.results import Progress

_LONGEST_NAME, _LONGEST_PATH = 255, 4000


class _Kind(NamedTuple):
    noun: str
    convert: Callable[[Any], Any]


def converted(name: str, value: Any, annotation: Any) -> Any:
    try:
        return _convert(value, annotation)
    except InputError:
        raise
    except (TypeError, ValueError, ArithmeticError):
        nouns = " or ".join(dict.fromkeys(filter(None, (k.noun for k in _kinds(annotation)))))
        is_plain = value is None or isinstance(value, str | bytes | Real | list | tuple | dict)
        got = quoted(value) if is_plain else f"a value of type {type(value).__name__}"
        raise InputError(f"{name} must be {nouns}; got {got}.") from None


def _convert(value: Any, annotation: Any) -> Any:
    if getattr(value, "ndim", None) == 0 and value.dtype.kind in "biufU":
        value = value.item()
    members = _members(annotation)
    if type(value) in members and not _takes_path(members):
        return value
    for kind in _kinds(annotation):
        try:
            return kind.convert(value)
        except InputError:
            raise
        except (TypeError, ValueError, ArithmeticError):
            continue
    raise TypeError


def _members(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _takes_path(members: tuple[Any, ...]) -> bool:
    return any(each == os.PathLike[str] for each in members)


def _kinds(annotation: Any) -> list[_Kind]:
    """Where a path is taken, any text is checked as a path."""
    members = _members(annotation)
    return [_kind(each) for each in members if not (each is str and _takes_path(members))]


def _kind(annotation: Any) -> _Kind:
    origin, parts = get_origin(annotation) or annotation, get_args(annotation)
    if origin is Annotated:
        return _described(parts[1])
    if annotation == Progress:
        return _described(as_progress)
    if origin is Any:
        return _Kind("anything", lambda value: value)
    if origin is Literal:
        return _Kind(" or ".join(map(repr, parts)), lambda value: parts[parts.index(value)])
    if origin in (Mapping, dict):
        of = "" if parts[1] is Any else f" and, for each, {_kinds(parts[1])[0].noun}"
        return _Kind(f"a dict of names{of}", partial(_mapping, parts[1]))
    if origin in (Sequence, list):
        return _Kind("a list", lambda value: [_convert(each, parts[0]) for each in as_list(value)])
    if origin in _SIMPLE:
        return _described(_SIMPLE[origin])
    nouns = {NoneType: "", str: "text", Callable: "a function", Iterable: "a list"}
    article = "an" if origin.__name__[0] in "AEIOU" else "a"
    return _Kind(nouns.get(origin, f"{article} {origin.__name__}"), partial(_instance, origin))


def _described(convert: Callable[[Any], Any]) -> _Kind:
    noun = (convert.__doc__ or "something else").splitlines()[0].rstrip(".")
    return _Kind(noun[0].lower() + noun[1:], convert)


def _instance(kind: Any, value: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError
    return value


def as_flag(value: Any) -> bool:
    """Either True or False."""
    return bool(("false", "true", "0", "1").index(str(value).lower()) % 2)


def as_number(value: Any) -> float:
    """A number."""
    if isinstance(value, bool):
        raise TypeError
    return float(_instance(Real | Decimal | str, value))


def as_whole_number(value: Any) -> int:
    """A whole number."""
    if isinstance(value, Integral | str) and str(value).isdecimal():
        return int(value)  # seeds have more digits than a float holds
    if not as_number(value).is_integer():
        raise ValueError
    return int(as_number(value))


def as_path(value: Any) -> str:
    """A name or a path.

    A stored run or sweep stands for its folder.
    """
    if getattr(value, "folder", "") is None:
        raise InputError("This run was not stored. Give it `out` when you make it.")
    path = os.path.expanduser(os.fsdecode(getattr(value, "folder", value)))  # noqa: PTH111
    longest = max(map(len, path.replace(os.sep, "/").split("/")))
    if not path or b"\0" in os.fsencode(path) or longest > _LONGEST_NAME or path[_LONGEST_PATH:]:
        raise ValueError
    return path


def as_list(value: Any) -> list[Any]:
    if isinstance(value, str | bytes | Set) or hasattr(value, "items"):
        raise TypeError
    return list(_instance(Iterable, value))


def _mapping(entries: Any, value: Any) -> dict[str, Any]:
    if not hasattr(value, "items"):  # a pandas Series has them too
        raise TypeError
    return {_instance(str, key): _convert(entry, entries) for key, entry in value.items()}


def as_progress(value: Any) -> Progress | None:
    """Either True, or a function of the work done and the work in all."""
    if isinstance(value, type):
        raise TypeError
    if isinstance(value, bool):
        return _percentage_printer() if value else None
    with suppress(ValueError):  # some built-in functions have no signature
        inspect.signature(value).bind(0, 1)
    return value  # type: ignore[no-any-return]


def _percentage_printer() -> Progress:
    last_shown = -1.0

    def show(done: float, total: float) -> None:
        nonlocal last_shown
        if done >= total or time.monotonic() - last_shown > 0.5:
            last_shown = time.monotonic()
            end = "\n" if done >= total else ""
            print(f"\r{done / (total or 1):4.0%}", end=end, file=sys.stderr, flush=True)

    return show


def _as_label(value: Any) -> str:
    """A name or a number."""
    if isinstance(value, str):
        return value.encode(errors="replace").decode()  # as no file's text holds a surrogate
    return repr(as_number(value)).removesuffix(".0")


def _as_labels(value: Any) -> str:
    """A name, a number or a list of them."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        return _as_label(value)
    return ",".join(_convert(each, Label) for each in as_list(value))


_SIMPLE: dict[Any, Callable[[Any], Any]] = {
    bool: as_flag,
    int: as_whole_number,
    float: as_number,
    os.PathLike: as_path,
}

Label: TypeAlias = Annotated[str, _as_label]
"""Text for which a number may stand, such as a column's name."""
Labels: TypeAlias = Annotated[str, _as_labels]
"""The same, or several with commas between them."""
