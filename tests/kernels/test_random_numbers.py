import numba
import numpy as np

from market_core.base.seeds import stream
from market_core.kernels.random_numbers import exponential, next_uniform, state_of, uniform


@numba.njit
def foreseen_and_drawn(random):
    return next_uniform(state_of(random))[0], uniform(random), exponential(random)


def test_kernels_draw_numpys_own_numbers_and_can_foresee_them():
    ours, numpys = stream(1, "dice"), stream(1, "dice")
    for _ in range(5000):
        number = numpys.random()
        assert foreseen_and_drawn(ours) == (number, number, numpys.standard_exponential())
    np.testing.assert_equal(ours.bit_generator.state, numpys.bit_generator.state)
