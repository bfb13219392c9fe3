"""The work that is timed. Cubic, in double precision and on even x, unless its name says otherwise."""

import ctypes as ct
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy import interpolate as si

import bindings
from bindings import Array, Knotwork, address
from timing import Contest


def wave(count: int, frequency: float = 20, uneven: bool = False) -> tuple[Array, Array]:
    """sin(frequency x) on [0, 1], with noise whose root mean square is exactly 0.1."""
    rng = np.random.default_rng(1)
    x = np.sort(rng.random(count)) if uneven else np.linspace(0, 1, count)
    noise = rng.normal(size=count)
    return x, np.sin(frequency * x) + 0.1 * noise / np.sqrt(np.mean(noise**2))


def clamped(breaks: Array, degree: int) -> Array:
    return np.concatenate([breaks[:1].repeat(degree), breaks, breaks[-1:].repeat(degree)])


def both(ours: Callable[[], Array], peer: Callable[[], Array]) -> Callable[[], tuple[Array, Array]]:
    return lambda: (ours().copy(), peer())


class Job(ct.Structure):
    _fields_ = [
        ("n", ct.c_int32),
        ("count", ct.c_int32),
        *[(name, ct.c_void_p) for name in ("t", "c", "x", "l", "out")],
    ]


class Contests:
    def __init__(self, knotwork: Knotwork, scratch: Path) -> None:
        self.knotwork, self.ours = knotwork, knotwork.library
        source = str(bindings.ROOT / "benches/loops.c")
        compiler = ["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", source, "-lgsl", "-lgslcblas"]
        self.loops = bindings.build_library(scratch / "loops.so", compiler)
        self.listing, self.single_listing = (bindings.listings(scratch, double) for double in (True, False))

    def smoot(self, name: str, data: tuple[Array, Array], goal: float = 1, degree: int = 3) -> Contest:
        assert self.listing and self.single_listing
        (x, y), single = data, data[0].dtype == np.float32
        repeats = max(1, 20_000 // len(x))
        routines = (
            (self.ours.smoot_, self.single_listing.smoot_) if single else (self.ours.smootd_, self.listing.smoot_)
        )
        looped = [partial(self.loops.loop_smoot, routine, repeats) for routine in routines]
        ours, peer = (bindings.smoot(loop, x, y, np.full_like(x, 100), degree, len(x)) for loop in looped)

        def curves() -> tuple[Array, Array]:
            (our_code, *our_spline), (peer_code, *peer_spline) = ours(), peer()
            assert our_code == peer_code and np.allclose(our_spline[0], peer_spline[0], rtol=1e-6, atol=0)
            return si.BSpline(*our_spline, degree)(x), si.BSpline(*peer_spline, degree)(x)

        work = f"SMOOT, {name}, {len(ours()[1]):,} knots"
        return Contest(work, "listing", ours, peer, repeats * len(x), curves, 1e-3 if single else 1e-7, goal)

    def smooth(self, name: str, data: tuple[Array, Array], goal: float = 1) -> Contest:
        """Both reach S only roughly alike: the listing stops at its first overshoot."""
        assert self.listing
        arguments = (*data, np.full(len(data[0]), 0.1), 0.98 * len(data[0]))
        ours, peer = bindings.smooth(self.ours.smoothd_, *arguments), bindings.smooth(self.listing.smooth_, *arguments)
        return Contest(
            f"SMOOTH, {name}", "listing", ours, peer, len(data[0]), lambda: (ours()[0], peer()[0]), 1e-3, goal
        )

    def splfit(self, name: str, data: tuple[Array, Array], breaks: Array, goal: float = 1) -> Contest:
        (x, y), w = data, np.full(len(data[0]), 10.0)
        ours = self.knotwork.splfit(x, y, w, breaks)

        def peer() -> Array:
            return np.asarray(si.splrep(x, y, w, 0.0, 1.0, task=-1, t=breaks[1:-1])[1][:-4])

        return Contest(f"SPLFIT, {name}", "FITPACK", ours, peer, len(x), both(ours, peer), 1e-9, goal)

    def automatic(self, rule: str, goal: float) -> Contest:
        """x is in units of its step, the only ones in which SciPy's search finds the minimum."""
        x, y = np.arange(1e4), wave(10_000, 2000)[1]

        def ours() -> Array:
            return self.knotwork.fit(x, y, smoothing=bindings.RULES[rule.lower()])[0](x)

        def peer() -> Array:
            return np.asarray(si.make_smoothing_spline(x, y)(x))

        name = "default" if rule == "automatic" else rule
        work, tolerance = f"Automatic smoothing by {name}, 1e4 points", 1e-5 if rule == "GCV" else 0.1
        return Contest(work, "SciPy's GCV", ours, peer, len(x), both(ours, peer), tolerance, goal)

    def evaluation(self, name: str, x: Array, breaks: Array, goal: float = 1, degree: int = 3) -> Contest:
        t, c = clamped(breaks, degree), np.random.default_rng(2).normal(size=len(breaks) + degree - 1)
        spline = si.BSpline(t, c, degree)
        peer_name, evaluator = ("BSpline", spline) if "BSpline" in name else ("PPoly", si.PPoly.from_spline(spline))
        ours, peer = self.knotwork.from_bspline(t, c, degree).evaluator(x), partial(evaluator, x)
        return Contest(f"Evaluation, {name}", peer_name, ours, peer, len(x), both(ours, peer), 1e-12, goal)

    def calls(self, routine: str, intervals: int, goal: float) -> Contest:
        rng, t = np.random.default_rng(3), clamped(np.linspace(0, 1, intervals + 1), 3)
        if routine == "SPLINT":
            t = np.arange(-3, intervals + 4) / intervals
        c, x, out = rng.normal(size=len(t) - 4), 0.999 * rng.random(4000), np.zeros(4000)
        arrays = [t, c, x, np.searchsorted(t, x, "right").astype(np.int32), out]

        def runner(loop: Callable[..., None]) -> Callable[[], Array]:
            def run() -> Array:
                loop(ct.byref(Job(len(t), len(x), *map(address, arrays))))
                return out

            return run

        loop = getattr(self.loops, f"loop_{routine.lower()}")
        ours = runner(partial(loop, getattr(self.ours, f"{routine.lower()}d_")))
        is_gsl = routine == "TG03A"
        peer = runner(self.loops.loop_gsl if is_gsl else partial(loop, getattr(self.listing, f"{routine.lower()}_")))
        work = f"One call of {routine}, {intervals:,} intervals"
        return Contest(work, "GSL" if is_gsl else "listing", ours, peer, len(x), both(ours, peer), 1e-11, goal)

    def against_listings(self) -> Iterator[Callable[[], Contest]]:
        x, y = wave(100_000)
        yield lambda: self.smoot("1e5 points of sin 20x", (x, y), 50)
        yield lambda: self.smoot("1e5 points of sin 2000x", wave(100_000, 2000), 25)
        yield lambda: self.smoot("1,000 points", wave(1000), 12)
        yield lambda: self.smoot("100 points", wave(100), 4)
        yield lambda: self.smoot("1e5 points in REAL", (x.astype(np.float32), y.astype(np.float32)))
        yield lambda: self.smoot("1e5 points, degree 2", (x, y), degree=2)
        yield lambda: self.smoot("1e5 points, degree 5", (x, y), degree=5)
        yield lambda: self.smoot("1e5 random points", wave(100_000, uneven=True))
        yield lambda: self.smoot("1e5 clustered points", (x**4, y))
        yield lambda: self.smooth("1e6 points", wave(1_000_000), 2)
        yield lambda: self.smooth("1,000 points", wave(1000))
        yield lambda: self.calls("DERIV", 1000, 1.5)
        yield lambda: self.calls("SPLINT", 10_000, 20)

    def against_libraries(self) -> Iterator[Callable[[], Contest]]:
        even, (x, y) = np.linspace(0, 1, 1001), wave(1_000_000)
        shuffled = np.random.default_rng(4).permutation(x)
        yield lambda: self.calls("TG03A", 10, 1.5)
        yield lambda: self.calls("TG03A", 1000, 1.5)
        yield lambda: self.splfit("1e6 points, 1,000 intervals", (x, y), even, 20)
        yield lambda: self.splfit("1e6 random points", wave(1_000_000, uneven=True), even)
        yield lambda: self.splfit("1e6 points, clustered knots", (x**4, y), even**4)
        yield lambda: self.splfit("5 points an interval", wave(5000), even)
        yield lambda: self.automatic("automatic", 300)
        yield lambda: self.automatic("REML", 300)
        yield lambda: self.automatic("GCV", 300)
        yield lambda: self.evaluation("1e6 sorted points, 1,000 intervals", x, even, 15)
        yield lambda: self.evaluation("in random order", shuffled, even, 15)
        yield lambda: self.evaluation("sorted, against BSpline", x, even)
        for order, points in (("sorted", x), ("random", shuffled)):
            yield partial(self.evaluation, f"{order}, degree 2", points, even, degree=2)
            yield partial(self.evaluation, f"{order}, degree 5", points, even, degree=5)
            yield partial(self.evaluation, f"{order}, clustered knots", points**8, even**8)
        yield lambda: self.evaluation("sorted, 2 points an interval", x[::500].copy(), even)
