"""Our FITPACK beside the reference, which chooses the same knots."""

import ctypes as ct
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.interpolate import BSpline

import fitpack_calls
from bindings import Array, integer
from contests import both, clamped, wave
from fitpack_calls import Arguments, Fitpack
from looping import Looper, calls_for
from timing import Contest, Row, row

LIBRARY = "knotwork-fitpack-e"


def growth(library: ct.CDLL, count: int) -> dict[str, Callable[[], Callable[[], object]]]:
    """What sets up each row of the table of growth with size."""

    def curfit() -> Callable[[], object]:
        fitpack, (x, y) = Fitpack(library, "knotwork_fitpack_e_"), wave(count)
        given = {"m": count, "x": x, "y": y, "w": np.full(count, 10.0), "xe": 1, "k": 3, "s": count, "nest": 1000}
        pointers = fitpack.pointers("curfit", fitpack.stored(fitpack_calls.workspace("curfit", given)))
        return partial(fitpack.routine("curfit"), *pointers)

    return {"CURFIT": curfit}


class Contests:
    def __init__(self, library: ct.CDLL, scratch: Path) -> None:
        prefix = Path(library._name).parents[1]
        self.ours, self.netlib = (fitpack_calls.ours(prefix, dialect) for dialect in ("e", "r8"))
        self.peer = fitpack_calls.reference("native")
        self.repeated = Looper(scratch).repeated

    def fitter(self, work: str, routine: str, given: Arguments, goal: float = 1) -> Contest:
        count = given["m"]
        usual = {"k": 3, "w": np.full(count, 10.0), "s": count * given.get("idim", 1), "nest": count + 12, "xe": 1}
        arguments, calls = fitpack_calls.workspace(routine, usual | given), calls_for(count)
        stores = [self.ours.stored(arguments) for _ in range(2)]
        ours, peer = (
            self.repeated(fitpack.routine(routine), list(store.values()), calls)
            for fitpack, store in zip((self.ours, self.peer), stores, strict=True)
        )

        def curves() -> tuple[Array, Array]:
            peer()
            knots = [store["t"][: store["n"][0]] for store in stores]
            assert stores[0]["ier"] == stores[1]["ier"] <= 0 and np.allclose(knots[0], knots[1], rtol=0, atol=1e-12)
            at, degree = np.linspace(0, 1, 1000), arguments.get("k", 3)
            return BSpline(knots[0], stores[0]["c"], degree)(at), BSpline(knots[1], stores[1]["c"], degree)(at)

        ours()
        work += f", {stores[0]['n'][0]:,} knots"
        return Contest(work, "FITPACK", ours, peer, calls * count, curves, 1e-9, goal)

    def curfit(self, work: str, data: tuple[Array, Array], goal: float = 1, **others: object) -> Contest:
        return self.fitter(work, "curfit", {"m": len(data[0]), "x": data[0], "y": data[1]} | others, goal)

    def curve(self, work: str, routine: str, turns: int, goal: float = 1, count: int = 10_000) -> Contest:
        x, y = wave(count, 2 * np.pi * turns)
        if routine == "percur":
            return self.fitter(work, routine, {"m": len(x), "x": x, "y": y}, goal)
        points = np.stack([y, np.roll(y, len(x) // (4 * turns))], axis=1)
        points[-1] = points[0]
        ends = {"ib": 1, "ie": 1, "nb": 2, "ne": 2, "db": points[0], "de": points[0]}
        given = {"m": len(x), "u": x, "ue": 1, "ipar": 1, "idim": 2, "x": points.ravel()} | ends
        return self.fitter(work, routine, given, goal)

    def convex(self, work: str, routine: str, count: int) -> Contest:
        """A concave arch. COCOSP has three intervals, since on some other knots the peer never returns."""
        x, y = wave(count, 3)
        given = {
            "m": count,
            "x": x,
            "y": y,
            "v": np.ones(count),
            "s": max(0.98 * count, count - 4),
            "nest": 30,
            "maxtr": 9999,
            "maxbin": 30,
        }
        if routine == "cocosp":
            t = clamped(np.linspace(0, 1, 4), 3)
            given |= {"n": len(t), "t": t, "e": np.ones(len(t))}
        return self.fitter(work, routine, given)

    def evaluator(
        self,
        work: str,
        routine: str,
        x: Array,
        knots: int,
        goal: float = 1,
        each: int = 0,
        with_e: bool = True,
        repeats: int = 1,
    ) -> Contest:
        """`each` is the number of points in a call, if not all. A call with all is made `repeats` times."""
        t, each = clamped(np.linspace(0, 1, knots - 6), 3), each or len(x)
        spline = [t, integer(knots), np.random.default_rng(2).normal(size=knots)]

        def runner(fitpack: Fitpack) -> Callable[[], Array]:
            out, spare, is_peer = np.ones(len(x) + knots), np.ones(knots), fitpack is self.peer
            many = [x, out, integer(each), *[integer(0)] * (fitpack is not self.netlib)]
            rest = {
                "splev": [integer(3), *many, integer(0)],
                "splder": [integer(3), integer(1), *many, spare, integer(0)],
                "spalde": [integer(4), x, out, integer(0)],
                "splint": [integer(3), x, np.roll(x, 1), out],
                "sproot": [out, integer(knots), integer(0), integer(0)],
                "fourco": [100 * x, integer(each), out, np.ones(each), spare, np.ones(knots), integer(0)],
                "curev": [integer(knots), integer(3), x, integer(each), out, integer(each), integer(0)],
                "cualde": [integer(knots), integer(4), x, out, integer(4), integer(0)],
                "fpbspl": [integer(3), x / (knots - 7), integer(4), out],
            }[routine]
            curve = [integer(1), *spline]
            leading = {"fpbspl": spline[:2], "fourco": spline, "curev": curve, "cualde": curve}
            first = leading.get(routine, spline + [integer(knots)] * is_peer)
            moving = tuple(len(first) + at for at, array in enumerate(rest) if len(array) == len(x) and each < len(x))
            run = self.repeated(fitpack.routine(routine), first + rest, repeats * len(x) // each, moving)
            return lambda: run() and out  # type: ignore[return-value]

        ours, peer = runner(self.ours if with_e else self.netlib), runner(self.peer)
        work += f", {knots:,} knots"
        return Contest(work, "FITPACK", ours, peer, repeats * len(x), both(ours, peer), 1e-8, goal)

    def __iter__(self) -> Iterator[Row]:
        for frequency, goal in ((20, 50), (2000, 30), (6000, 30)):
            yield row(f"CURFIT, 1e5 points of sin {frequency}x", self.curfit, wave(100_000, frequency), goal)
        yield row("CURFIT, 1,000 points", self.curfit, wave(1000), 20)
        yield row("CURFIT, 100 points", self.curfit, wave(100), 4)
        yield row("CURFIT, 10 points", self.curfit, wave(10, 6))
        yield row("CURFIT, 1,000 points, S a tenth", self.curfit, wave(1000), s=100)
        yield row("CURFIT, 1e4 random points, degree 5", self.curfit, wave(10_000, uneven=True), k=5)
        for count, goal in ((10, 1), (1000, 3), (100_000, 3)):
            yield row(f"CURFIT, {count:,} points, S = 0", self.curfit, wave(count), goal, s=0)
        knots = clamped(np.linspace(0, 1, 201), 3)
        yield row("CURFIT, 1,000 points, IOPT = -1", self.curfit, wave(1000), iopt=-1, n=len(knots), t=knots)
        for routine, goal in (("percur", 20), ("parcur", 20), ("clocur", 1), ("concur", 1)):
            for turns in (3, 100):
                name = f"1e4 points, {turns} waves" if routine == "percur" else f"1e4 points in a plane, {turns} turns"
                yield row(f"{routine.upper()}, {name}", self.curve, routine, turns, goal)
        yield row("CONCON, 200 points", self.convex, "concon", 200)
        sorted_points, random_points = np.linspace(0, 1, 1_000_000), np.random.default_rng(3).random(4000)
        for routine, goal in (("splev", 25), ("splder", 15)):
            name = routine.upper()
            yield row(f"{name}, 1e6 sorted points", self.evaluator, routine, sorted_points, 1000, goal)
            yield row(f"{name}, the same without E", self.evaluator, routine, sorted_points, 1000, with_e=False)
        yield row("SPLEV, 2 sorted points an interval", self.evaluator, "splev", sorted_points[::500].copy(), 1000)
        yield row("SPLEV, random order", self.evaluator, "splev", random_points, 30)
        yield row("SPLEV, one point a call", self.evaluator, "splev", random_points, 30, 2, each=1)
        for routine in ("splder", "spalde", "splint", "fpbspl"):
            yield row(f"{routine.upper()}, one point a call", self.evaluator, routine, random_points, 30, each=1)
        yield row("SPROOT, one call", self.evaluator, "sproot", random_points[:100], 30, each=1)
        yield row("FOURCO, each frequency", self.evaluator, "fourco", random_points[:100], 30)
