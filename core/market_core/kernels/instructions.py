"""Single processor instructions that kernels need, and plain Python cannot ask for."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from market_core.kernels.decorators import inlined


@inlined
def unsigned(index: Any) -> Any:
    """Mark an index as never negative, which spares numba's test for counting from the end."""
    return np.uintp(index)


@inlined
def lowest_bit(bits: int) -> int:
    """The place of the lowest bit that is set."""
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
