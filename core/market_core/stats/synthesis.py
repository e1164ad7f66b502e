"""Make random series whose statistics are known, to test the estimators on.

The makers return increments, after the thesis's appendices B and C. Fractional Gaussian noise (fGn)
is the Gaussian noise that has a given Hurst exponent.
"""

import math

import numpy as np
from numpy.random import Generator

from market_core.base.arrays import Floats


def exact_fgn(hurst: float, length: int, random: Generator, rows: int = 1) -> Floats:
    """Rows of fractional Gaussian noise of unit variance, by circulant embedding."""
    half = _next_power_of_two(max(length, 2))
    covariance = _fgn_covariance(hurst, half)
    eigenvalues = np.fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real
    noise = random.standard_normal((rows, half + 1, 2)).view(np.complex128)[..., 0]
    noise[:, [0, -1]] = noise[:, [0, -1]].real * math.sqrt(2)
    return np.fft.irfft(noise * np.sqrt(np.maximum(eigenvalues, 0) * half))[:, :length]


def _next_power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()


def _fgn_covariance(hurst: float, last_lag: int) -> Floats:
    # ½(|k+1|^2H - 2k^2H + |k-1|^2H), rearranged so that it does not cancel at long lags.
    lags, power = np.arange(2.0, last_lag + 1), 2 * hurst
    bend = np.expm1(power * np.log1p(1 / lags)) + np.expm1(power * np.log1p(-1 / lags))
    return np.concatenate([[1.0, 2 ** (power - 1) - 1], 0.5 * lags**power * bend])


def fgn_spectrum(hurst: float, frequency: Floats) -> Floats:
    """Paxson's approximation to fGn's spectrum, at frequencies in (0, ½] cycles a point."""
    power, angle = -2 * hurst - 1, 2 * math.pi * frequency

    def aliases(fold: int, exponent: float) -> Floats:
        return (2 * math.pi * fold + angle) ** exponent + (2 * math.pi * fold - angle) ** exponent

    near = aliases(1, power) + aliases(2, power) + aliases(3, power)
    far = (aliases(3, power + 1) + aliases(4, power + 1)) / (8 * math.pi * hurst)
    folded = (1.0002 - 0.000842 * frequency) * (near + far - 2 ** (-7.65 * hurst - 7.4))
    scale = 4 * math.sin(math.pi * hurst) * math.gamma(2 * hurst + 1) * np.sin(angle / 2) ** 2
    return np.asarray(scale * (angle**power + folded))


def paxson_fgn(hurst: float, length: int, random: Generator) -> Floats:
    """Fractional Gaussian noise as the thesis made it: a stretch of a series 8 times longer."""
    padded = _next_power_of_two(8 * length)
    frequency = np.arange(1, padded // 2 + 1) / padded
    power = fgn_spectrum(hurst, frequency) * random.standard_exponential(len(frequency))
    waves = np.sqrt(power * padded) * np.exp(2j * math.pi * random.random(len(frequency)))
    start = int(random.integers(padded - length))
    return np.fft.irfft(np.concatenate([[0], waves]))[start : start + length].copy()


def levy_steps(alpha: float, length: int, random: Generator) -> Floats:
    """Symmetric stable steps with characteristic function exp(-|k|^α)."""
    angle = random.uniform(-math.pi / 2, math.pi / 2, length)
    stretch = np.cos((1 - alpha) * angle) / random.standard_exponential(length)
    return np.asarray(
        np.sin(alpha * angle) / np.cos(angle) ** (1 / alpha) * stretch ** (1 / alpha - 1)
    )


def fractional_levy_steps(hurst: float, alpha: float, length: int, random: Generator) -> Floats:
    """The steps of fractional Lévy motion, which has both memory and heavy tails.

    Each is a weighted sum of the Lévy steps up to it, with the weights of `memory_weights`. As many
    Lévy steps again come before the first, so that it has a past too.
    """
    recent = levy_steps(alpha, length, random)
    if hurst == 0.5:  # no memory, and a transform would lose small steps beside huge ones
        return recent
    steps = np.concatenate([levy_steps(alpha, length, random), recent])
    size = _next_power_of_two(3 * length)  # so that what wraps round misses the steps that are kept
    product = np.fft.rfft(steps, size) * np.fft.rfft(memory_weights(hurst, len(steps)), size)
    return np.fft.irfft(product, size)[length : 2 * length].copy()


def memory_weights(hurst: float, count: int) -> Floats:
    """How much a step counts 0, 1, 2... steps later, in a fractional sum of order H - ½."""
    lags = np.arange(1.0, count)
    return np.concatenate([[1.0], np.cumprod((lags - 1 + (hurst - 0.5)) / lags)])


def poisson_brownian_steps(jumps_per_step: float, length: int, random: Generator) -> Floats:
    """Unit Gaussian jumps at Poisson times, sampled by the clock."""
    return np.sqrt(random.poisson(jumps_per_step, length)) * random.standard_normal(length)
