"""Quick random numbers for kernels, from the generators of `seeds.stream` and no others.

numba calls out to numpy for each number. The generator, SFC64, takes only a few instructions, so
its four words of state are stepped here, in place. The numbers are the same, and the next ones can
be seen in advance.
"""

from typing import Any, TypeAlias

import numpy as np
from numba import types
from numba.extending import intrinsic
from numba.np.random._constants import ke_double, we_double
from numpy.random import Generator

from market_core.kernels.decorators import inlined

GeneratorState: TypeAlias = tuple[Any, Any, Any, Any]


@intrinsic  # type: ignore[untyped-decorator]
def _state_pointer(_: Any, bit_generator: Any) -> Any:
    """A pointer to a bit generator's words of state."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = context.make_helper(builder, bit_generator, arguments[0]).state
        return builder.inttoptr(address, context.get_value_type(signature.return_type))

    return types.CPointer(types.uint64)(bit_generator), emit


@inlined
def state_of(random: Generator) -> GeneratorState:
    """A copy of a generator's state."""
    words = _state_pointer(random.bit_generator)
    return words[0], words[1], words[2], words[3]


@inlined
def _next_bits(words: GeneratorState) -> tuple[Any, GeneratorState]:
    """One step of SFC64: 64 random bits, and the next state."""
    a, b, c, count = words
    bits = a + b + count
    turned = (c << np.uint64(24)) | (c >> np.uint64(40))
    after = b ^ (b >> np.uint64(11)), c + (c << np.uint64(3)), turned + bits, count + np.uint64(1)
    return bits, after


@inlined
def _set_state(random: Generator, after: GeneratorState) -> None:
    words = _state_pointer(random.bit_generator)
    words[0], words[1], words[2], words[3] = after


@inlined
def next_uniform(words: GeneratorState) -> tuple[float, GeneratorState]:
    """A number from 0 to 1, and the next state. It changes no generator."""
    bits, after = _next_bits(words)
    return float(np.int64(bits >> np.uint64(11)) * 2.0**-53), after


@inlined
def uniform(random: Generator) -> float:
    """The same as `random.random()`."""
    number, after = next_uniform(state_of(random))
    _set_state(random, after)
    return number


@inlined
def exponential(random: Generator) -> float:
    """The same as `random.standard_exponential()`, by numpy's ziggurat method.

    One step of the generator settles 99% of draws. The rest are left to numpy's own code.
    """
    bits, after = _next_bits(state_of(random))
    layer, place = (bits >> np.uint64(3)) & np.uint64(0xFF), bits >> np.uint64(11)
    if place >= ke_double[layer]:
        return random.standard_exponential()
    _set_state(random, after)
    return float(np.int64(place) * we_double[layer])
