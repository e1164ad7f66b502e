"""The ways in which this package asks numba to compile a function."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from market_core.kernels.cache import cache_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing. Without numba's runtime they also skip its atomic reference
# counts, which otherwise cost more than the market does.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """A small step that is compiled into the kernels that call it."""
    return cast(Function, njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def vectorised(function: Function) -> Function:
    """An inlined pass over finite numbers, which the processor may take several at a time."""
    options = _OPTIONS | {"fastmath": {"nnan", "nsz", "contract"}}
    return cast(Function, njit(forceinline=True, no_cpython_wrapper=True, **options)(function))


@inlined
def at(index: Any) -> Any:
    """An index that is never negative, which spares the test of whether it counts from the end."""
    return np.uintp(index)


@inlined
def lowest_bit(bits: int) -> int:
    return int(trailing_zeros(bits))


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, record: Any) -> Any:
    """Ask the processor to start loading a record that will soon be needed."""

    def emit(_: Any, builder: Any, __: Any, arguments: Any) -> None:
        address, whole = builder.bitcast(arguments[0], cgutils.voidptr_t), cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [address.type, whole, whole, whole])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(hint, [address, whole(0), whole(3), whole(1)])  # to read, keep near, data

    return types.void(record), emit


def step(function: Function) -> Function:
    """A larger or rarer step, compiled once however many kernels call it."""
    return cast(Function, njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def allocating(function: Function) -> Function:
    """A rare step that needs numba's runtime."""
    return cast(Function, njit(no_cpython_wrapper=True, **_OPTIONS | {"_nrt": True})(function))


def kernel(function: Function) -> Function:
    """An entry point from Python: cached on disk, and run without the GIL.

    numba's cache watches only the function's own file, so the cache's name carries a digest
    of every source beside it.
    """
    function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename).parent)
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    cache_on_disk(dispatcher, function)
    return cast(Function, dispatcher)


@cache
def _digest(folder: Path) -> str:
    sources = [
        Path(__file__),
        Path(__file__).with_name("random_numbers.py"),
        *sorted(folder.glob("*.py")),
    ]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:10]
