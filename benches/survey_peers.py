"""What the parts of the survey share: the form of an entry, the data, and the peers' calls."""

import ctypes as ct
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import BSpline

import fitpack
import fitpack_calls
import gcv
from bindings import Array
from contests import Contests, clamped, wave
from looping import Looper, calls_for, compiled
from timing import Contest


@dataclass
class Entry:
    work: str
    peer_name: str
    unit: str
    prepare: Callable[[str, int], Contest]
    """From the name of the work and its size."""


class LeftOut(Exception):
    """Says why a size cannot be compared."""


def sine(count: int) -> tuple[Array, Array]:
    """Ten points can follow only one wave."""
    return wave(count, 6 if count <= 10 else 20)


def breaks_for(count: int) -> Array:
    """Five points to an interval."""
    return np.linspace(0, 1, count // 5 + 1)


def random_spline(knots: int) -> BSpline:
    """A cubic with a root and an extremum in every second or third interval."""
    return BSpline(clamped(np.linspace(0, 1, knots - 6), 3), np.random.default_rng(2).normal(size=knots - 4), 3)


def random_points(knots: int) -> Array:
    """Fewer where a peer's linear search takes a millisecond."""
    return np.random.default_rng(3).random(4000 if knots <= 1000 else 50)


def giving(run: Callable[[], object], result: Callable[[], Array]) -> Callable[[], Array]:
    def call() -> Array:
        run()
        return result()

    return call


def times(calls: int, run: Callable[[], Any]) -> Callable[[], Any]:
    """SciPy's side of a loop, which its users would write in Python."""
    return lambda: [run() for _ in range(calls)][-1]


@dataclass
class Peers:
    classic: Contests
    gcv: gcv.Contests
    fitpack: fitpack.Contests

    @cached_property
    def looper(self) -> Looper:
        return Looper(self.classic.scratch)

    @property
    def loops(self) -> ct.CDLL:
        return compiled(self.classic.scratch, "survey_loops", "-lgsl", "-lgslcblas")

    def listing(self) -> ct.CDLL:
        if self.classic.listing is None:
            raise LeftOut("KNOTWORK_REFERENCE is not set")
        return self.classic.listing

    def curfit(self, x: Array, y: Array, **settings: object) -> Callable[[], tuple[Array, Array]]:
        """The knots and coefficients from FITPACK's own, with a standard deviation of 0.1."""
        given = {"m": len(x), "x": x, "y": y, "w": np.full(len(x), 10.0), "xe": 1, "k": 3, "nest": len(x) + 4}
        store = self.fitpack.peer.stored(fitpack_calls.workspace("curfit", given | settings))
        run = self.looper.repeated(self.fitpack.peer.routine("curfit"), list(store.values()), calls_for(len(x)))

        def call() -> tuple[Array, Array]:
            run()
            assert store["ier"][0] <= 0
            return store["t"][: store["n"][0]], store["c"][: store["n"][0] - 4]

        return call

    def least_squares(self, x: Array, y: Array, breaks: Array) -> Callable[[], tuple[Array, Array]]:
        return self.curfit(x, y, iopt=-1, n=len(breaks) + 6, t=clamped(breaks, 3))
