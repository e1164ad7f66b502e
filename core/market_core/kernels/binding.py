"""Calling a kernel many times with the same arguments, at little cost for each call.

A strategy stops the market every day. An ordinary call works out each argument's type and looks up
each random generator's functions afresh, which takes longer than a day's trading.
"""

import ctypes
from collections.abc import Callable
from functools import partial
from typing import Any

from numba import typeof, types
from numba.core import cgutils
from numba.extending import NativeValue, register_model, unbox
from numba.np.random.generator_core import NumPyRandomGeneratorTypeModel
from numpy.random import Generator

_ADDRESS_FIELDS = ("state", "fnptr_next_uint64", "fnptr_next_uint32", "fnptr_next_double")


def bound(kernel: Any, *arguments: Any) -> Callable[[], None]:
    """A kernel with its arguments fixed. It is compiled, or loaded from the cache, at once."""
    signature, values = [], []
    for argument in arguments:
        is_generator = isinstance(argument, Generator)
        signature.append(_GeneratorByAddress("by address") if is_generator else typeof(argument))
        values.append(_addresses_of(argument) if is_generator else argument)
    return partial(kernel.compile(tuple(signature)), *values)


def _addresses_of(generator: Generator) -> tuple[Any, ...]:
    """The values of _ADDRESS_FIELDS, and then the generator itself, to keep its memory alive."""
    interface = generator.bit_generator.ctypes
    pointers = interface.state, interface.next_uint64, interface.next_uint32, interface.next_double
    return *(ctypes.cast(pointer, ctypes.c_void_p).value for pointer in pointers), generator


class _GeneratorByAddress(types.NumPyRandomGeneratorType):  # type: ignore[misc]
    """In a kernel, a generator like any other. Python passes it as a tuple of addresses."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.name = "GeneratorByAddress"  # numba tells types apart by their names


register_model(_GeneratorByAddress)(NumPyRandomGeneratorTypeModel)


@unbox(_GeneratorByAddress)  # type: ignore[untyped-decorator]
def _from_addresses(generator_type: Any, addresses: Any, call: Any) -> Any:
    """Emit the machine code that fills numba's record of a generator from the tuple."""
    bits_type = types.NumPyRandomBitGeneratorType("bit_generator")
    bits = cgutils.create_struct_proxy(bits_type)(call.context, call.builder)
    for place, name in enumerate(_ADDRESS_FIELDS):
        address = call.unbox(types.uintp, call.pyapi.tuple_getitem(addresses, place))
        setattr(bits, name, address.value)
    generator = cgutils.create_struct_proxy(generator_type)(call.context, call.builder)
    generator.bit_generator = bits._getvalue()
    return NativeValue(generator._getvalue())
