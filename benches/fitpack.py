"""Our FITPACK beside the reference, which chooses the same knots."""

import ctypes as ct
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.interpolate import BSpline

import bindings
import fitpack_calls
from bindings import Array, address, integer
from contests import both, clamped, wave
from fitpack_calls import Arguments, Fitpack
from timing import Contest

LIBRARY = "knotwork-fitpack-e"

# Small calls are repeated in C up to about so many points, so that Python's own time does not count.
POINTS_A_RUN = 20_000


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
        compiler = ["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", str(bindings.ROOT / "benches/repeat.c")]
        self.repeat = bindings.build_library(scratch / "repeat.so", compiler).repeat

    def repeated(
        self, routine: Callable[..., object], arrays: list[Array], calls: int, moving: tuple[int, ...] = ()
    ) -> Callable[[], object]:
        """The arguments in `moving` go on by one double with each call."""
        pointers = (ct.c_void_p * 28)(*map(address, arrays))
        steps = (ct.c_int * 28)(*(8 * (index in moving) for index in range(28)))
        return lambda: (self.repeat(routine, calls, len(arrays), pointers, steps), arrays)

    def fitter(self, routine: str, name: str, given: Arguments, goal: float = 1) -> Contest:
        count = given["m"]
        usual = {"k": 3, "w": np.full(count, 10.0), "s": count * given.get("idim", 1), "nest": count + 12, "xe": 1}
        arguments, calls = fitpack_calls.workspace(routine, usual | given), max(1, POINTS_A_RUN // count)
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
        work = f"{routine.upper()}, {name}, {stores[0]['n'][0]:,} knots"
        return Contest(work, "FITPACK", ours, peer, calls * count, curves, 1e-9, goal)

    def curfit(self, name: str, data: tuple[Array, Array], goal: float = 1, **others: object) -> Contest:
        return self.fitter("curfit", name, {"m": len(data[0]), "x": data[0], "y": data[1]} | others, goal)

    def curve(self, routine: str, turns: int, goal: float = 1) -> Contest:
        x, y = wave(10_000, 2 * np.pi * turns)
        if routine == "percur":
            return self.fitter(routine, f"1e4 points, {turns} waves", {"m": len(x), "x": x, "y": y}, goal)
        points = np.stack([y, np.roll(y, len(x) // (4 * turns))], axis=1)
        points[-1] = points[0]
        ends = {"ib": 1, "ie": 1, "nb": 2, "ne": 2, "db": points[0], "de": points[0]}
        given = {"m": len(x), "u": x, "ue": 1, "ipar": 1, "idim": 2, "x": points.ravel()} | ends
        return self.fitter(routine, f"1e4 points in a plane, {turns} turns", given, goal)

    def evaluator(
        self, routine: str, name: str, x: Array, knots: int, goal: float = 1, each: int = 0, with_e: bool = True
    ) -> Contest:
        """`each` is the number of points in a call, if not all."""
        t, each = clamped(np.linspace(0, 1, knots - 6), 3), each or len(x)
        spline = [t, integer(knots), np.random.default_rng(2).normal(size=knots)]

        def runner(fitpack: Fitpack) -> Callable[[], Array]:
            out, work, is_peer = np.ones(len(x) + knots), np.ones(knots), fitpack is self.peer
            many = [x, out, integer(each), *[integer(0)] * (fitpack is not self.netlib)]
            rest = {
                "splev": [integer(3), *many, integer(0)],
                "splder": [integer(3), integer(1), *many, work, integer(0)],
                "spalde": [integer(4), x, out, integer(0)],
                "splint": [integer(3), x, np.roll(x, 1), out],
                "sproot": [out, integer(knots), integer(0), integer(0)],
                "fourco": [100 * x, integer(each), out, np.ones(each), work, np.ones(knots), integer(0)],
                "fpbspl": [integer(3), x / (knots - 7), integer(4), out],
            }[routine]
            first = {"fpbspl": spline[:2], "fourco": spline}.get(routine, spline + [integer(knots)] * is_peer)
            moving = tuple(len(first) + at for at, array in enumerate(rest) if len(array) == len(x) and each < len(x))
            run = self.repeated(fitpack.routine(routine), first + rest, len(x) // each, moving)
            return lambda: run() and out  # type: ignore[return-value]

        ours, peer = runner(self.ours if with_e else self.netlib), runner(self.peer)
        work = f"{routine.upper()}, {name}, {knots:,} knots"
        return Contest(work, "FITPACK", ours, peer, len(x), both(ours, peer), 1e-8, goal)

    def __iter__(self) -> Iterator[Callable[[], Contest]]:
        for frequency, goal in ((20, 50), (2000, 30), (6000, 30)):
            yield partial(self.curfit, f"1e5 points of sin {frequency}x", wave(100_000, frequency), goal)
        yield lambda: self.curfit("1,000 points", wave(1000), 20)
        yield lambda: self.curfit("100 points", wave(100), 4)
        yield lambda: self.curfit("10 points", wave(10, 6))
        yield lambda: self.curfit("1,000 points, S a tenth", wave(1000), s=100)
        yield lambda: self.curfit("1e4 random points, degree 5", wave(10_000, uneven=True), k=5)
        for count, goal in ((10, 1), (1000, 3), (100_000, 3)):
            yield partial(self.curfit, f"{count:,} points, S = 0", wave(count), goal, s=0)
        given = {"iopt": -1, "n": 207, "t": clamped(np.linspace(0, 1, 201), 3)}
        yield lambda: self.curfit("1,000 points, IOPT = -1", wave(1000), **given)  # type: ignore[arg-type]
        for routine, goal in (("percur", 20), ("parcur", 20), ("clocur", 1), ("concur", 1)):
            yield from (partial(self.curve, routine, turns, goal) for turns in (3, 100))
        x, y = wave(200, 3)
        signs = {"m": len(x), "x": x, "y": y, "v": np.ones(len(x)), "s": 196, "nest": 30, "maxtr": 9999, "maxbin": 30}
        yield lambda: self.fitter("concon", "200 points", signs)
        sorted_points, random_points = np.linspace(0, 1, 1_000_000), np.random.default_rng(3).random(4000)
        for routine, goal in (("splev", 25), ("splder", 15)):
            yield partial(self.evaluator, routine, "1e6 sorted points", sorted_points, 1000, goal)
            yield partial(self.evaluator, routine, "the same without E", sorted_points, 1000, with_e=False)
        yield lambda: self.evaluator("splev", "2 sorted points an interval", sorted_points[::500].copy(), 1000)
        yield lambda: self.evaluator("splev", "random order", random_points, 30)
        yield lambda: self.evaluator("splev", "one point a call", random_points, 30, 2, each=1)
        for routine in ("splder", "spalde", "splint", "fpbspl"):
            yield partial(self.evaluator, routine, "one point a call", random_points, 30, each=1)
        yield lambda: self.evaluator("sproot", "one call", random_points[:100], 30, each=1)
        yield lambda: self.evaluator("fourco", "each frequency", random_points[:100], 30)
