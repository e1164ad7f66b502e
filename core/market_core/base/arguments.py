"""Convert and check the arguments of public functions, as their annotations ask."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import fields
from numbers import Number
from typing import Any, ParamSpec, TypeVar, get_type_hints

from market_core.base.argument_types import converted
from market_core.base.errors import InputError, unknown

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def public(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Decorate a function so that its arguments are checked and converted before it runs.

    None stands for the default, where there is one.
    """
    signature = inspect.signature(function)
    is_constructor = function.__name__ == "__init__"
    called = function.__qualname__.partition(".")[0] if is_constructor else function.__name__

    @functools.wraps(function)
    def checked(*given: Arguments.args, **named: Arguments.kwargs) -> Returned:
        bound = _bind(called, signature, list(given), named)
        for name, value in list(bound.arguments.items()):
            annotation = _annotations(function).get(name, Any)
            bound.arguments[name] = _checked(signature.parameters[name], value, annotation)
        return function(*bound.args, **bound.kwargs)

    return checked


def keywords(given: Mapping[str, Any], options: Any) -> dict[str, Any]:
    """Check keywords against the fields of the dataclass `options`. Any that is None is dropped."""
    declared = {each.name: _annotations(options)[each.name] for each in fields(options)}
    for name in given:
        if name not in declared:
            raise unknown("option", name, declared)
    return {
        name: converted(name, value, declared[name])
        for name, value in given.items()
        if value is not None
    }


def _checked(parameter: inspect.Parameter, value: Any, annotation: Any) -> Any:
    """What the function receives for one parameter, which may be `*args` or `**kwargs`."""
    if parameter.kind is parameter.VAR_POSITIONAL:
        name = f"Each of {parameter.name}"
        return tuple(converted(name, each, annotation) for each in _unpack_single_list(value))
    if parameter.kind is parameter.VAR_KEYWORD:
        return {
            key: converted(key, each, annotation)
            for key, each in value.items()
            if each is not None or annotation is Any
        }
    if value is None and parameter.default is not parameter.empty:
        return parameter.default
    return converted(parameter.name, value, annotation)


@functools.cache
def _annotations(owner: Any) -> dict[str, Any]:
    return get_type_hints(owner, include_extras=True)


def _bind(
    function: str, signature: inspect.Signature, given: list[Any], named: dict[str, Any]
) -> inspect.BoundArguments:
    """Match arguments to parameters. Unlike Python, it takes a positional-only one by name too."""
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
    if len(values) != 1 or not isinstance(values[0], list | tuple):
        return values
    entries = values[0]
    return values if any(map(_is_number, entries)) else tuple(entries)


def _is_number(value: Any) -> bool:
    return isinstance(value, Number) or (
        isinstance(value, str) and value.replace(".", "", 1).isdecimal()
    )
