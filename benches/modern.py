"""What programs do most with the modern interface: build a spline, and evaluate it in an inner loop."""

import ctypes as ct
import subprocess
from collections.abc import Iterator
from functools import cached_property, partial
from pathlib import Path

import numpy as np
from scipy import interpolate as si

import bindings
from bindings import ROOT, Array, Knotwork, Options, address
from contests import both, wave
from looping import calls_for, compiled
from timing import Contest, Row, row

WARNINGS = ["-Wall", "-Wextra", "-Werror"]
LANGUAGES = {"c": "knotwork_eval", "value": "knotwork_value", "cpp": "C++", "fortran": "Fortran", "rust": "Rust"}
NATURAL = np.array([(0, 2, 0.0), (1, 2, 0.0)], dtype="i4, i4, f8")


def count(number: int) -> str:
    return f"{number:,}" if number < 10_000 else f"{number:.0e}".replace("e+0", "e")


def table(points: int, kind: str = "even") -> tuple[Array, Array]:
    """A smooth function on [0, 1], at whose ends the values are equal."""
    x = np.linspace(0, 1, points)
    if kind == "uneven":
        x[1:-1] += 0.8 * (np.random.default_rng(6).random(points - 2) - 0.5) / points
    y = np.sin(6 * np.pi * x) + x * (1 - x)
    y[-1] = y[0]
    return (np.geomspace(1e-6, 1, points) if kind == "logarithmic" else x), y


class Contests:
    def __init__(self, knotwork: Knotwork, library: Path, scratch: Path) -> None:
        self.knotwork, self.scratch = knotwork, scratch
        self.link = [f"-I{ROOT}/include", str(library), f"-Wl,-rpath,{library.parent}"]

    @cached_property
    def c(self) -> ct.CDLL:
        loops = compiled(self.scratch, "modern_loops", *self.link, "-lgsl", "-lgslcblas")
        loops.gsl_natural.restype = ct.c_void_p
        loops.loop_build.restype = loops.loop_gsl_build.restype = ct.c_double
        return loops

    @cached_property
    def cpp(self) -> ct.CDLL:
        command = ["c++", "-std=c++17", *WARNINGS, f"{ROOT}/benches/modern_loops.cpp", *self.link]
        return bindings.build_library(self.scratch / "modern_cpp.so", command)

    @cached_property
    def fortran(self) -> ct.CDLL:
        """As in a program, which has no other library's procedures to allow for."""
        sources = [f"{ROOT}/fortran/knotwork.f90", f"{ROOT}/benches/modern_loops.f90"]
        command = ["gfortran", *WARNINGS, "-fno-semantic-interposition", f"-J{self.scratch}", *sources, *self.link]
        return bindings.build_library(self.scratch / "modern_fortran.so", command)

    @cached_property
    def rust(self) -> ct.CDLL:
        manifest, folder = ROOT / "benches/rust/Cargo.toml", ROOT / "target/loops"
        subprocess.run(
            ["cargo", "build", "-q", "--locked", "--release", "--manifest-path", manifest, "--target-dir", folder],
            check=True,
        )
        return ct.CDLL(str(folder / "release/libknotwork_loops.so"))

    def inner_loop(self, work: str, language: str, goal: float, batch: int = 1, kind: str = "even") -> Contest:
        """The natural spline through 1,000 points, at 16 points of each interval."""
        (x, y), rng = table(1000, kind), np.random.default_rng(7)
        points = np.interp(np.linspace(0, 999, 16_000), np.arange(1000), x)
        points = rng.permutation(points) if "random" in work else points
        out, spline = np.ones(len(points)), si.make_interp_spline(x, y, bc_type="natural")
        own = "c" if language == "value" else language
        loops, theirs = getattr(self, own), ct.c_void_p(self.c.gsl_natural(ct.c_size_t(1000), address(x), address(y)))
        getattr(loops, f"import_{own}")(ct.c_size_t(len(spline.t)), address(spline.t), address(spline.c))
        size, arrays = ct.c_size_t(len(points)), [address(points), address(out)]

        def ours() -> Array:
            getattr(loops, f"loop_{language}")(size, ct.c_size_t(batch), *arrays)
            return out

        def peer() -> Array:
            self.c.loop_gsl_eval(theirs, size, *arrays)
            return out

        return Contest(work, "GSL", ours, peer, len(points), both(ours, peer), 1e-12, goal)

    def build_beside_gsl(
        self, work: str, points: int, goal: float, kind: str = "even", periodic: bool = False
    ) -> Contest:
        (x, y), repeats = table(points, kind), calls_for(points)
        options = Options(size=ct.sizeof(Options), method=bindings.METHODS["interpolation"], period=float(periodic))
        if not periodic:
            options.end_condition_count, options.end_conditions = len(NATURAL), address(NATURAL)
        data, at = [address(x), address(y)], ct.c_double(0.01)
        # GSL takes the end of the period as a point.
        ours = partial(self.c.loop_build, repeats, ct.c_size_t(points - periodic), *data, ct.byref(options), at)
        peer = partial(self.c.loop_gsl_build, repeats, ct.c_size_t(points), *data, periodic, at)
        return Contest(
            work, "GSL", ours, peer, repeats * points, lambda: (np.array(ours()), np.array(peer())), 1e-12, goal
        )

    def build_beside_scipy(self, work: str, method: str, points: int, goal: float, degree: int = 3) -> Contest:
        x, y = wave(points)
        name, build = {
            ("interpolation", 3): ("CubicSpline", si.CubicSpline),
            ("interpolation", 5): ("make_interp_spline", partial(si.make_interp_spline, k=5)),
            ("shape-preserving", 3): ("PchipInterpolator", si.PchipInterpolator),
        }[method, degree]
        ours = partial(self.knotwork.fit, x, y, method=bindings.METHODS[method], degree=degree)
        peer, between = partial(build, x, y), (x[1:] + 2 * x[:-1]) / 3
        return Contest(work, name, ours, peer, points, lambda: (ours()[0](between), peer()(between)), 1e-9, goal)

    def default_fit(
        self, work: str, points: int, goal: float, frequency: float = 20, uneven: bool = False, exact: bool = False
    ) -> Contest:
        """R puts a knot at no more than about 200 of the points, and chooses its penalty by GCV."""
        (x, y), files = wave(points, frequency, uneven), [self.scratch / "data", self.scratch / "values"]
        y = np.sin(frequency * x) if exact else y
        np.concatenate([x, y]).tofile(files[0])
        command = ["Rscript", f"{ROOT}/benches/smooth_spline.R", *map(str, files)]
        r = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

        def peer() -> None:
            assert r.stdin and r.stdout
            print(file=r.stdin, flush=True)
            assert r.stdout.readline() == "done\n"

        peer()
        ours, values = partial(self.knotwork.fit, x, y), np.fromfile(files[1])
        return Contest(work, "R", ours, peer, points, lambda: (ours()[0](x), values), 0.1, goal)

    def standard_errors(self, work: str, points: int, frequency: float, goal: float) -> Contest:
        """Beside the errors at all the points, which take a pass over the data."""
        (x, y), library = wave(points, frequency), self.knotwork.library
        spline, chosen = self.knotwork.fit(x, y, np.full(points, 0.1))[0], [0, points // 3, 9 * points // 10]
        at, errors = x[chosen], np.ones(len(chosen))
        everywhere = np.ones(points)

        def ask(where: Array, out: Array) -> Array:
            self.knotwork.check(
                library.knotwork_standard_errors(
                    spline.handle, 0, ct.c_size_t(len(where)), address(where), address(out)
                )
            )
            return out

        ours, peer = partial(ask, at, errors), partial(ask, x, everywhere)
        return Contest(work, "at all points", ours, peer, 1, lambda: (ours(), peer()[chosen]), 1e-9, goal)

    def __iter__(self) -> Iterator[Row]:
        for language, name in LANGUAGES.items():
            in_order, at_random = {"c": (0.6, 4.0), "value": (1.0, 4.0)}.get(language, (0.6, 1.0))
            yield row(f"{name}, one point in order", self.inner_loop, language, in_order)
            yield row(f"{name}, one point at random", self.inner_loop, language, at_random)
            for batch in {"c": (4, 16, 20, 64), "value": ()}.get(language, (4,)):
                yield row(f"{name}, {batch} points in order", self.inner_loop, language, 0.6, batch)
        yield row("knotwork_value in order, logarithmic knots", self.inner_loop, "value", 1, kind="logarithmic")
        for points in (10, 1000):
            yield row(f"Build an interpolant, {count(points)} points", self.build_beside_gsl, points, 1)
        yield row("Build an interpolant, 1,000 uneven points", self.build_beside_gsl, 1000, 1, "uneven")
        yield row("Build a periodic interpolant, 1,000 points", self.build_beside_gsl, 1000, 1, periodic=True)
        yield row("Build an interpolant, 1e6 points", self.build_beside_scipy, "interpolation", 10**6, 1.5)
        for points in (10, 1000, 10**6):
            size = f"interpolant, {count(points)} points"
            yield row(f"Build a shape-preserving {size}", self.build_beside_scipy, "shape-preserving", points, 2)
            yield row(f"Build a quintic {size}", self.build_beside_scipy, "interpolation", points, 1, 5)
        for points, goal in ((10, 1), (100, 1), (1000, 1), (10**4, 8), (10**5, 8), (10**6, 1)):
            yield row(f"The default fit, {count(points)} points", self.default_fit, points, goal, min(20, points // 3))
        yield row("The default fit, 1e4 random points", self.default_fit, 10**4, 1, uneven=True)
        yield row("The default fit, 1e4 points of sin 100x", self.default_fit, 10**4, 1, 100)
        for points in (1000, 10**4):
            yield row(f"The default fit, {count(points)} points without noise", self.default_fit, points, 1, exact=True)
        for points, frequency in ((10**4, 20), (10**6, 20), (10**6, 200_000)):
            work = f"One call for 3 standard errors, {count(points)} points of sin {frequency:,}x"
            yield row(work, self.standard_errors, points, frequency, 1)
