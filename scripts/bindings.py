"""knotwork's C interface and the published programs, through ctypes, for the benchmark and the accuracy table.

Each function here returns a closure that makes the call, so that setting it up is not measured. That is also why
results start as ones: zeros would not take up memory until the call.
"""

import ctypes as ct
import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Routine = Callable[..., object]
ROOT = Path(__file__).resolve().parent.parent
METHODS = {
    "smoothing": 0,
    "automatic knots": 1,
    "least squares": 2,
    "interpolation": 3,
    "shape-preserving": 4,
    "adaptive knots": 5,
}
RULES = {"automatic": 0, "reml": 1, "gcv": 2, "residual": 3, "penalty": 4, "freedom": 5, "known noise": 6}


class Options(ct.Structure):
    _fields_ = [
        ("size", ct.c_size_t),
        *[(name, ct.c_int) for name in ("method", "degree", "smoothing", "monotone", "robust", "outside")],
        *[(name, ct.c_double) for name in ("amount", "period", "lower", "upper")],
        ("knot_count", ct.c_size_t),
        ("knots", ct.c_void_p),
        ("end_condition_count", ct.c_size_t),
        ("end_conditions", ct.c_void_p),
        ("threads", ct.c_size_t),
        ("correlation", ct.c_double),
        *[(name, ct.c_int) for name in ("estimate_correlation", "curvature", "nonnegative", "shared_knots")],
        ("outlier_threshold", ct.c_double),
    ]


def address(array: Array | None) -> ct.c_void_p:
    return ct.c_void_p(None) if array is None else array.ctypes.data_as(ct.c_void_p)


def integer(value: int) -> Array:
    return np.array([value], np.int32)


def build_library(output: Path, command: list[str]) -> ct.CDLL:
    """Bound to its own symbols, which have the same names as knotwork's."""
    subprocess.run([*command, "-O3", "-march=native", "-fPIC", "-shared", "-Wl,-Bsymbolic", "-o", output], check=True)
    return ct.CDLL(str(output))


def listings(folder: Path, double: bool) -> ct.CDLL | None:
    """The published programs, if KNOTWORK_REFERENCE names their folder."""
    source = os.environ.get("KNOTWORK_REFERENCE")
    if source is None:
        return None
    files = [f"{source}/dierckx1975.F", f"{source}/reinsch1967.f"]
    precision = ["-fdefault-real-8"] if double else []
    return build_library(folder / f"listings-{double}.so", ["gfortran", "-std=legacy", "-w", *precision, *files])


def smoot(
    routine: Routine, x: Array, y: Array, w: Array, degree: int, s: float
) -> Callable[[], tuple[int, Array, Array]]:
    """IER, the knots and the coefficients."""
    room = len(x) + degree + 1
    t, c, n, nk1, ier = np.ones(room, x.dtype), np.ones(room, x.dtype), integer(0), integer(0), integer(0)
    arrays = [x, y, w, integer(len(x)), x[:1], x[-1:], integer(degree), np.array([s], x.dtype), n, t, nk1, c, ier]
    arguments = [address(array) for array in arrays]

    def call() -> tuple[int, Array, Array]:
        n[0] = room
        routine(*arguments)
        return int(ier[0]), t[: n[0]], c[: nk1[0]]

    return call


def smooth(routine: Routine, x: Array, y: Array, dy: Array, s: float) -> Callable[[], Array]:
    """The rows A, B, C and D."""
    out = np.ones((4, len(x)), x.dtype)
    arguments = [address(array) for array in [integer(1), integer(len(x)), x, y, dy, np.array([s], x.dtype), *out]]

    def call() -> Array:
        routine(*arguments)
        return out

    return call


class Knotwork:
    def __init__(self, path: Path) -> None:
        self.library = ct.CDLL(str(path))
        self.library.knotwork_last_error.restype = self.library.knotwork_simd_level.restype = ct.c_char_p

    def check(self, status: int) -> None:
        if status != 0:
            raise RuntimeError(self.library.knotwork_last_error().decode())

    def splfit(self, t: Array, y: Array, w: Array, knots: Array) -> Callable[[], Array]:
        """The coefficients."""
        c, fail, sizes = np.zeros(len(knots) + 2), integer(0), [integer(len(t)), integer(3)]
        outputs = [c, np.zeros(5 * len(knots)), integer(0), np.zeros(1), np.zeros(len(c)), fail]
        arrays = [np.concatenate([t, y, w]), *sizes, knots, integer(len(knots)), None, *outputs]
        arguments = [address(array) for array in arrays]

        def call() -> Array:
            self.library.splfit_(*arguments)
            self.check(fail[0])
            return c

        return call

    def fit(self, x: Array, y: Array, sigma: Array | None = None, **settings: float) -> list["Spline"]:
        """One spline for each row of y."""
        columns = y.size // len(x)
        options, out = Options(size=ct.sizeof(Options), **settings), (ct.c_void_p * columns)()
        sizes, arrays = [ct.c_size_t(len(x)), ct.c_size_t(columns)], [address(array) for array in (x, y, sigma)]
        self.check(self.library.knotwork_smooth_columns(*sizes, *arrays, ct.byref(options), out))
        return [Spline(self, ct.c_void_p(handle)) for handle in out]

    def from_bspline(self, t: Array, c: Array, degree: int) -> "Spline":
        out, arrays = ct.c_void_p(), [ct.c_size_t(len(t)), address(t), ct.c_size_t(len(c)), address(c)]
        self.check(self.library.knotwork_from_bspline(degree, *arrays, 0, ct.byref(out)))
        return Spline(self, out)


class Spline:
    def __init__(self, owner: Knotwork, handle: ct.c_void_p) -> None:
        self.owner, self.handle = owner, handle

    def __del__(self) -> None:
        self.owner.library.knotwork_free(self.handle)

    def bspline(self) -> list[Array]:
        """The knots and the coefficients."""
        arrays, count = [], ct.c_size_t()
        for query in (self.owner.library.knotwork_knots, self.owner.library.knotwork_coefficients):
            self.owner.check(query(self.handle, ct.c_size_t(0), None, ct.byref(count)))
            arrays.append(np.ones(count.value))
            self.owner.check(query(self.handle, count, address(arrays[-1]), ct.byref(count)))
        return arrays

    def evaluator(self, x: Array, derivative: int = 0, threads: int = 1) -> Callable[[], Array]:
        out = np.ones(len(x))
        arguments = [self.handle, derivative, ct.c_size_t(len(x)), address(x), address(out), ct.c_size_t(threads)]

        def call() -> Array:
            self.owner.check(self.owner.library.knotwork_eval_threads(*arguments))
            return out

        return call

    def __call__(self, x: Array, derivative: int = 0) -> Array:
        return self.evaluator(x, derivative)()
