"""GCVSPL and CUBGCV through ctypes, and the compiled GCVSPL in Debian's Simbody. Calls are closures."""

import ctypes as ct
from collections.abc import Callable

import numpy as np

from bindings import Array, Routine, address, integer

SIMBODY = "libSimTKmath.so.3.7"
SIMBODY_GCVSPL = "_Z13SimTK_gcvspl_PKdS0_PiS0_S0_S1_S1_S1_S1_PdS2_S1_S2_S1_"
SIMBODY_SPLDER = "_Z13SimTK_splder_PiS_S_PdPKdS2_S_S0_i"


def simbody(symbol: str) -> Routine:
    routine: Routine = getattr(ct.CDLL(SIMBODY), symbol)
    return routine


def gcvspl(
    routine: Routine, x: Array, y: Array, m: int, mode: int, value: float = 0.0, weights: Array | None = None
) -> Callable[[], tuple[Array, Array]]:
    """C, which like y has a row for each column, and WK(1..6)."""
    count, columns = len(x), y.size // len(x)
    c, work, ier = np.ones(y.shape), np.ones(6 * (count * m + 1) + count), integer(0)
    sizes = [integer(number) for number in (m, count, columns, mode)]
    wx = np.ones(count) if weights is None else weights
    arrays = [x, y, sizes[1], wx, np.ones(columns), *sizes, np.array([value], float), c, sizes[1], work, ier]
    arguments = [address(array) for array in arrays]

    def call() -> tuple[Array, Array]:
        routine(*arguments)
        if ier[0] != 0:
            raise RuntimeError(f"GCVSPL gave IER = {ier[0]}")
        return c, work[:6]

    return call


def cubgcv(routine: Routine, x: Array, f: Array) -> Callable[[], Array]:
    """The values, by cross-validation and with standard errors."""
    count, out, variance, ier = len(x), np.ones((5, len(x))), np.ones(1), integer(0)
    sizes = [integer(count), out[0], out[1:4], integer(count)]
    arrays = [x, f, np.ones(count), *sizes, variance, integer(1), out[4], np.ones(7), ier]
    arguments = [address(array) for array in arrays]

    def call() -> Array:
        variance[0] = -1
        routine(*arguments)
        if ier[0] != 0:
            raise RuntimeError(f"CUBGCV gave IER = {ier[0]}")
        return np.asarray(out[0])

    return call
