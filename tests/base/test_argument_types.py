"""An argument becomes its annotated type, or is refused in words that say what would do."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

import numpy as np
import pytest

from market_core import InputError
from market_core.base.argument_types import converted
from market_core.base.results import PathLike


@pytest.mark.parametrize(
    ("annotation", "given", "expected"),
    [
        (int, "1e3", 1000),
        (int, str(2**63 - 1), 2**63 - 1),
        (int, np.int64(2**63 - 1), 2**63 - 1),
        (bool, "FALSE", False),
        (float | None, "5", 5.0),
        (float | str, "5", "5"),
        (Literal["a", "b"], np.str_("b"), "b"),
        (Sequence[float], np.array([1, 2]), [1.0, 2.0]),
        (Mapping[str, int], {"a": np.float32(2)}, {"a": 2}),
    ],
)
def test_what_is_taken(annotation, given, expected):
    assert repr(converted("x", given, annotation)) == repr(expected)


@pytest.mark.parametrize(
    ("annotation", "given", "wanted"),
    [
        (int | None, True, "a whole number"),
        (float, 10**400, "a number"),
        (PathLike, "", "a name or a path"),
        (Literal["a", "b"], "c", "'a' or 'b'"),
        (Sequence[float] | str, {1, 2}, "a list or text"),
        (Mapping[str, int], {"a": 0.5}, "a dict of names and, for each, a whole number"),
    ],
)
def test_what_is_refused(annotation, given, wanted):
    with pytest.raises(InputError, match=f"^x must be {wanted}; got "):
        converted("x", given, annotation)


def test_a_conversion_keeps_its_own_message():
    def refuse(value):
        raise InputError("Not that one.")

    with pytest.raises(InputError, match=r"^Not that one\.$"):
        converted("x", [1], Sequence[Annotated[int, refuse]] | None)
