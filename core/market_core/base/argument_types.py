"""Check one argument against its annotation, with pydantic, and say what is wrong if it fails.

pydantic tries the alternatives of a union, walks lists and dicts, and checks classes. Single
values go through the functions of `conversions`, where our rules differ from pydantic's own:
True is not a number, "no" is not False, and "1e3" is a whole number.

`Annotated[T, function]` gives a type a conversion of its own, written like those.
"""

import functools
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic_core import CoreSchema, SchemaValidator, ValidationError, core_schema

from market_core.base import conversions
from market_core.base.errors import InputError, quoted
from market_core.base.results import Progress

_CONVERSIONS: dict[Any, Callable[[Any], Any]] = {
    bool: conversions.as_flag,
    int: conversions.as_whole_number,
    float: conversions.as_number,
    os.PathLike[str]: conversions.as_path,
    Progress: conversions.as_progress,
}
_CLASS_NOUNS = {NoneType: "", str: "text", Callable: "a function", Iterable: "a list"}


class _Rule(NamedTuple):
    """How pydantic checks one type, and what a message calls that type."""

    schema: CoreSchema
    noun: str


def converted(name: str, value: Any, annotation: Any) -> Any:
    """The value as the annotated type. Raises an InputError that names the argument."""
    types = _alternatives(annotation)
    try:
        return _validator(types).validate_python(value)
    except ValidationError as failure:
        for detail in failure.errors():
            cause = detail.get("ctx", {}).get("error")
            if isinstance(cause, InputError):  # a conversion had a message of its own
                raise cause from None
    nouns = dict.fromkeys(_rule(each).noun for each in types)
    wanted = " or ".join(noun for noun in nouns if noun)
    is_plain = value is None or isinstance(value, str | bytes | Real | list | tuple | dict)
    got = quoted(value) if is_plain else f"a value of type {type(value).__name__}"
    raise InputError(f"{name} must be {wanted}; got {got}.")


def _alternatives(annotation: Any) -> tuple[Any, ...]:
    """The types in a union. Where a path is among them, all text is checked as a path."""
    if get_origin(annotation) not in (Union, UnionType):
        return (annotation,)
    types = get_args(annotation)
    if os.PathLike[str] in types:
        return tuple(each for each in types if each is not str)
    return types


@functools.cache
def _validator(types: tuple[Any, ...]) -> SchemaValidator:
    return SchemaValidator(_any_of(types))


def _any_of(types: tuple[Any, ...]) -> CoreSchema:
    """The first type that fits wins. Text comes first, so that `float | str` leaves "5" alone."""
    text_first = sorted(types, key=lambda each: each is not str)
    union = core_schema.union_schema(
        [_rule(each).schema for each in text_first], mode="left_to_right"
    )
    return _after(conversions.unwrap_numpy_scalar, union)


def _rule(annotation: Any) -> _Rule:
    """The rule for a type that is not a union."""
    origin = get_origin(annotation) or annotation
    arguments = get_args(annotation)
    if origin is Any:
        return _Rule(core_schema.any_schema(), "anything")
    if origin is Annotated:
        return _conversion_rule(arguments[1])
    if annotation in _CONVERSIONS:
        return _conversion_rule(_CONVERSIONS[annotation])
    if origin is Literal:
        return _Rule(core_schema.literal_schema(list(arguments)), " or ".join(map(repr, arguments)))
    if origin in (Sequence, list):
        entries = core_schema.list_schema(_any_of(_alternatives(arguments[0])))
        return _Rule(_after(conversions.as_list, entries), "a list")
    if origin in (Mapping, dict):
        types = _alternatives(arguments[1])
        items = core_schema.dict_schema(core_schema.is_instance_schema(str), _any_of(types))
        for_each = "" if types == (Any,) else f" and, for each, {_rule(types[0]).noun}"
        return _Rule(_after(conversions.as_dict, items), f"a dict of names{for_each}")
    article = "an" if origin.__name__[0] in "AEIOU" else "a"
    noun = _CLASS_NOUNS.get(origin, f"{article} {origin.__name__}")
    return _Rule(core_schema.is_instance_schema(origin), noun)


def _conversion_rule(convert: Callable[[Any], Any]) -> _Rule:
    """The noun is the first line of the function's docstring."""
    noun = (convert.__doc__ or "something else").splitlines()[0].rstrip(".")
    return _Rule(_after(convert, core_schema.any_schema()), noun[0].lower() + noun[1:])


def _after(convert: Callable[[Any], Any], schema: CoreSchema) -> CoreSchema:
    """A schema that is applied to what `convert` returns."""

    def validator(value: Any) -> Any:
        try:
            return convert(value)
        except (TypeError, ArithmeticError) as error:
            raise ValueError from error  # which is how pydantic learns of a refusal

    return core_schema.no_info_before_validator_function(validator, schema)
