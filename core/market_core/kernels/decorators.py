"""The decorators that ask numba to compile a function.

Python calls only a `kernel`. The other kinds are the parts that kernels are made of.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

from market_core.kernels.cache import cache_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing. Without numba's runtime they also skip its atomic reference
# counts, which otherwise cost more than the market does.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """Compile a small function into each kernel that calls it."""
    return cast(Function, njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def vectorised(function: Function) -> Function:
    """Like `inlined`, for a loop over finite numbers, which may be taken several at a time."""
    options = _OPTIONS | {"fastmath": {"nnan", "nsz", "contract"}}
    return cast(Function, njit(forceinline=True, no_cpython_wrapper=True, **options)(function))


def subroutine(function: Function) -> Function:
    """Compile a larger or rarer function once, however many kernels call it."""
    return cast(Function, njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def allocating(function: Function) -> Function:
    """Compile a rarely called function that needs numba's memory management."""
    return cast(Function, njit(no_cpython_wrapper=True, **_OPTIONS | {"_nrt": True})(function))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk, and runs without the GIL."""
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    cache_on_disk(dispatcher, function)
    return cast(Function, dispatcher)
