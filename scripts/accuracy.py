"""Prints the table in docs/accuracy.md, and fails if a peer is materially more accurate. Usage: accuracy.py PREFIX"""

import ctypes as ct
import multiprocessing
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import interpolate as si

import bindings
import exact
from bindings import METHODS, RULES, Array, Knotwork, Routine, address, integer

Attempt = Callable[[], Array] | None
COUNT = 300


@dataclass
class Problem:
    name: str
    x: Array
    y: Array
    sigma: Array
    degree: int = 3

    def knots(self, step: int) -> Array:
        interior = self.x[step : -step + 1 : step]
        return np.concatenate([self.x[:1].repeat(self.degree + 1), interior, self.x[-1:].repeat(self.degree + 1)])


@dataclass
class Row:
    task: str
    truth: Array
    ours: Attempt
    original: Attempt = None
    scipy: Attempt = None


def problems() -> Iterator[Problem]:
    rng = np.random.default_rng(7)
    even, equal = np.linspace(0, 1, COUNT), np.full(COUNT, 0.1)
    clustered = np.cumsum(np.where(np.arange(COUNT) % 10 == 0, 1.0, 1e-6) * rng.uniform(0.5, 1.5, COUNT)) / 30
    for name, x, sigma, degree in [
        ("clustered x", clustered, equal, 3),
        ("weights over 16 decades", even, 10 ** rng.uniform(-8, 0, COUNT), 3),
        ("x near 1.7e9", 1.7e9 + np.sort(rng.random(COUNT)), equal, 3),
        ("degree 9", even, equal, 9),
        ("degree 25", even, equal, 25),
    ]:
        yield Problem(name, x, np.sin(25 * (x - x[0])) + sigma * rng.normal(size=COUNT), sigma, degree)


def with_time_limit(attempt: Callable[[], Array]) -> Array:
    """Reinsch's program can loop forever."""
    results = multiprocessing.get_context("fork").Queue()
    child = multiprocessing.get_context("fork").Process(target=lambda: results.put(attempt()))
    child.start()
    try:
        return np.asarray(results.get(timeout=5))
    finally:
        child.kill()


class Rows:
    def __init__(self, knotwork: Knotwork, scratch: Path) -> None:
        self.knotwork, self.ours, self.listing = knotwork, knotwork.library, bindings.listings(scratch, double=True)
        if self.listing:
            source, built = f"{os.environ['KNOTWORK_REFERENCE']}/dierckx1975.F", str(scratch / "quadruple.o")
            subprocess.run(
                ["gfortran", "-std=legacy", "-w", "-fPIC", "-freal-4-real-16", "-c", source, "-o", built], check=True
            )
            shim = str(bindings.ROOT / "tests/reference/quadruple.f90")
            self.quadruple = bindings.build_library(scratch / "quadruple.so", ["gfortran", shim, built])

    def smoothing(self, it: Problem, name: str, penalty: float) -> Iterator[Row]:
        (truth, residual), listing = exact.smoothing_spline(it.x, it.y, it.sigma, penalty), self.listing
        yield Row(
            f"{name} smoothing, given the penalty",
            truth,
            lambda: self.knotwork.fit(it.x, it.y, it.sigma, smoothing=RULES["penalty"], amount=penalty)[0](it.x),
            scipy=lambda: si.make_smoothing_spline(it.x, it.y, it.sigma**-2, penalty)(it.x),
        )

        def smooth(routine: Routine) -> Array:
            return with_time_limit(lambda: bindings.smooth(routine, it.x, it.y, it.sigma, residual)()[0])

        original = (lambda: smooth(listing.smooth_)) if listing else None
        yield Row(f"{name} smoothing, SMOOTHD", truth, lambda: smooth(self.ours.smoothd_), original)

    def smoot(self, it: Problem) -> Iterator[Row]:
        def curve(routine: Routine) -> Array:
            ier, t, c = bindings.smoot(routine, it.x, it.y, it.sigma**-2, it.degree, 0.9 * COUNT)()
            return np.asarray(si.BSpline(t, c, it.degree)(it.x)) if ier <= 0 else np.array(np.nan)

        if (listing := self.listing) and it.degree <= 9:
            truth = curve(self.quadruple.smoot_quadruple_)
            yield Row("SMOOTD", truth, lambda: curve(self.ours.smootd_), lambda: curve(listing.smoot_))

    def least_squares(self, it: Problem) -> Iterator[Row]:
        t, k = it.knots(15), it.degree
        truth = exact.rounded(exact.evaluate(t, exact.least_squares(it.x, it.y, it.sigma, t, k), k, it.x))
        interior = t[k + 1 : -k - 1].copy()
        settings = {"degree": k, "knot_count": len(interior), "knots": interior.ctypes.data}
        yield Row(
            "Least squares",
            truth,
            lambda: self.knotwork.fit(it.x, it.y, it.sigma, method=METHODS["least squares"], **settings)[0](it.x),
            scipy=lambda: si.make_lsq_spline(it.x, it.y, t, k, 1 / it.sigma)(it.x),
        )
        if k == 3:
            yield Row(
                "SPLFIT, beside FITPACK",
                truth,
                lambda: si.BSpline(t, self.knotwork.splfit(it.x, it.y, 1 / it.sigma, t[3:-3])(), 3)(it.x),
                scipy=lambda: si.splev(it.x, si.splrep(it.x, it.y, 1 / it.sigma, task=-1, t=interior)),
            )

    def interpolation(self, it: Problem) -> Iterator[Row]:
        peer, at = si.make_interp_spline(it.x, it.y, it.degree), it.x[:-1] + np.diff(it.x) / 2
        truth = exact.evaluate(peer.t, exact.least_squares(it.x, it.y, it.sigma, peer.t, it.degree), it.degree, at)
        settings = {"method": METHODS["interpolation"], "degree": it.degree}
        yield Row(
            "Interpolation",
            exact.rounded(truth),
            lambda: self.knotwork.fit(it.x, it.y, it.sigma, **settings)[0](at),
            scipy=lambda: peer(at),
        )

    def calculus(self, it: Problem) -> Iterator[Row]:
        t, k, rng = it.knots(5), it.degree, np.random.default_rng(8)
        c, at = rng.normal(size=len(t) - k - 1), it.x[1:-1]
        truth, peer = exact.rounded(exact.evaluate(t, exact.exactly(c), k, at)), si.BSpline(t, c, k)
        yield Row("knotwork_eval", truth, lambda: self.knotwork.from_bspline(t, c, k)(at), scipy=lambda: peer(at))

        def each(library: ct.CDLL | None, name: str, arguments: list[list[Array]]) -> Attempt:
            if library is None or (library is self.listing and k > 9):
                return None
            routine, spline = getattr(library, name), [t, integer(len(t)), c, integer(len(c))]
            routine.restype = ct.c_double
            return lambda: np.array([routine(*map(address, spline + rest)) for rest in arguments])

        points = [[integer(0), np.array([x]), integer(int(np.searchsorted(t, x, "right")))] for x in at]
        yield Row(
            "DERIVD", truth, each(self.ours, "derivd_", points), each(self.listing, "deriv_", points), lambda: peer(at)
        )
        limits = at[30:-30:7]
        pairs = [[limits[i:], limits[i + 1 :]] for i in range(len(limits) - 1)]
        yield Row(
            "SPLINTD",
            exact.integrals(t, c, k, limits),
            each(self.ours, "splintd_", pairs),
            each(self.listing, "splint_", pairs),
            lambda: np.array([peer.integrate(a[0], b[0]) for a, b in pairs]),
        )

    def of(self, it: Problem) -> Iterator[Row]:
        if it.degree == 3:
            yield from self.smoothing(it, "Light", 1e-4)
            yield from self.smoothing(it, "Heavy", 1e-3 * float(np.sum(it.sigma**-2)))
        for rows in (self.smoot, self.least_squares, self.interpolation, self.calculus):
            yield from rows(it)


def error(attempt: Attempt, truth: Array) -> float | None:
    """The largest error over the largest true value; infinite if there is no answer."""
    if attempt is None:
        return None
    try:
        return float(
            np.nan_to_num(np.max(np.abs(attempt() - truth)) / np.max(np.abs(truth)), nan=np.inf, posinf=np.inf)
        )
    except Exception:
        return np.inf


def shown(error: float) -> str:
    return "fails" if error == np.inf else f"{error:.0e}".replace("e-0", "e-").replace("e+00", "")


def main(prefix: str) -> None:
    warnings.simplefilter("ignore")
    behind, names = [], []
    cells: dict[str, dict[str, str]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        rows = Rows(Knotwork(Path(prefix).resolve() / "lib/libknotwork.so"), Path(scratch))
        if rows.listing is None:
            print("KNOTWORK_REFERENCE is not set, so the published listings are left out.\n")
        for problem in problems():
            names.append(problem.name)
            for row in rows.of(problem):
                ours, *peers = [error(attempt, row.truth) for attempt in (row.ours, row.original, row.scipy)]
                best = min((peer for peer in peers if peer is not None), default=None)
                assert ours is not None
                cells.setdefault(row.task, {})[problem.name] = shown(ours) + (
                    "" if best is None else f" ({shown(best)})"
                )
                if ours == np.inf or (best is not None and ours > max(10 * best, 1e-14)):
                    behind.append(f"{problem.name}: {row.task}")
    print(f"| Task | {' | '.join(names)} |\n|---|{'---|' * len(names)}")
    for task, cell in cells.items():
        print(f"| {task} | {' | '.join(cell.get(name, '') for name in names)} |")
    if behind:
        raise SystemExit(f"More than ten times a peer's error, and above 1e-14: {behind}")


if __name__ == "__main__":
    main(sys.argv[1])
