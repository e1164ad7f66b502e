"""The door of every public function: arguments become what its annotations say, or are refused."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import fields
from numbers import Number
from typing import Any, ParamSpec, TypeVar, get_type_hints

from market_core.base.conversions import converted
from market_core.base.errors import InputError, unknown

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def public(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Check and convert each argument. None stands for the default, where there is one."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def checked(*given: Arguments.args, **named: Arguments.kwargs) -> Returned:
        bound = _bind(function.__name__, signature, list(given), named)
        for name, value in list(bound.arguments.items()):
            parameter, wanted = signature.parameters[name], _annotations(function).get(name, Any)
            if parameter.kind is parameter.VAR_POSITIONAL:
                value = tuple(
                    converted(f"Each of {name}", each, wanted)
                    for each in _unpack_single_list(value)
                )
            elif parameter.kind is parameter.VAR_KEYWORD:
                value = {
                    key: converted(key, each, wanted)
                    for key, each in value.items()
                    if each is not None or wanted is Any
                }
            elif value is None and parameter.default is not parameter.empty:
                value = parameter.default
            else:
                value = converted(name, value, wanted)
            bound.arguments[name] = value
        return function(*bound.args, **bound.kwargs)

    return checked


def keywords(given: Mapping[str, Any], options: Any) -> dict[str, Any]:
    """Keywords, converted to the fields of that class. Those that are None are left out."""
    declared = {each.name: _annotations(options)[each.name] for each in fields(options)}
    for name in given:
        if name not in declared:
            raise unknown("option", name, declared)
    return {
        name: converted(name, value, declared[name])
        for name, value in given.items()
        if value is not None
    }


@functools.cache
def _annotations(owner: Any) -> dict[str, Any]:
    return get_type_hints(owner, include_extras=True)


def _bind(
    function: str, signature: inspect.Signature, given: list[Any], named: dict[str, Any]
) -> inspect.BoundArguments:
    parameters = list(signature.parameters.values())
    for each in parameters[len(given) :]:
        if each.kind is each.POSITIONAL_ONLY and each.name in named:
            given.append(named.pop(each.name))
    if parameters and parameters[-1].kind is not inspect.Parameter.VAR_KEYWORD:
        for name in named.keys() - signature.parameters.keys():
            raise unknown("option", name, signature.parameters)
    try:
        return signature.bind(*given, **named)
    except TypeError as error:
        raise InputError(f"{function}(): {error}. See help({function}).") from None


def _unpack_single_list(values: tuple[Any, ...]) -> tuple[Any, ...]:
    """`f([a, b])` means `f(a, b)`, unless the list is itself a row of numbers."""
    if len(values) != 1 or not isinstance(entries := values[0], list | tuple):
        return values
    return values if any(map(_is_number, entries)) else tuple(entries)


def _is_number(value: Any) -> bool:
    return isinstance(value, Number) or (
        isinstance(value, str) and value.replace(".", "", 1).isdecimal()
    )
