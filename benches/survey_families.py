"""The survey's entries for the GCV and FITPACK families."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from bindings import Array, integer
from contests import both, clamped
from fitpack_calls import Arguments, Fitpack
from gcv import GCV, GIVEN, Task
from gcv_bindings import SIMBODY_GCVSPL, cubgcv, gcvspl, simbody
from looping import calls_for
from survey_peers import Entry, Peers, breaks_for, giving, random_points, random_spline, sine
from timing import Contest


def task_of(m: int, how: str, count: int, is_uneven: bool = False) -> Task:
    return Task(m, how, count, period=min(count, 300), is_uneven=is_uneven)


def inner_values(coefficients: Array) -> Array:
    """At even points, from GCVSPL's coefficients for M = 2. The B-splines near the ends are scaled otherwise."""
    inner = coefficients.ravel()[2:-2]
    return np.asarray(inner[:-2] + 4 * inner[1:-1] + inner[2:]) / 6


@dataclass
class Families:
    peers: Peers

    def gcvspl(self, m: int, how: str, is_uneven: bool, work: str, count: int) -> Contest:
        task, calls = task_of(m, how, count, is_uneven), calls_for(count)
        routines = (self.peers.gcv.gcvspl, simbody(SIMBODY_GCVSPL))
        ours, peer = (task.call(self.peers.looper.looped(routine, calls)) for routine in routines)
        return Contest(work, "", ours, peer, calls * count, both(ours, peer), 1e-9 if task.mode()[0] == GIVEN else 1e-2)

    def cubgcv(self, work: str, count: int) -> Contest:
        """Only ours gives standard errors."""
        task, calls = task_of(2, "GCV", count), calls_for(count)
        ours = cubgcv(self.peers.looper.looped(self.peers.gcv.cubgcv, calls), task.x, task.y[0])
        peer = gcvspl(self.peers.looper.looped(simbody(SIMBODY_GCVSPL), calls), task.x, task.y, 2, GCV)
        return Contest(work, "", ours, peer, calls * count, lambda: (ours()[3:-3], inner_values(peer()[0])), 1e-2)

    def curfit(self, how: str, work: str, count: int) -> Contest:
        knots = clamped(breaks_for(count), 3)
        settings: dict[str, Arguments] = {
            "smoothing": {},
            "interpolation": {"s": 0},
            "given knots": {"iopt": -1, "n": len(knots), "t": knots},
        }
        x, y = sine(count)
        return self.peers.fitpack.fitter(work, "curfit", {"m": count, "x": x, "y": y} | settings[how])

    def curve(self, routine: str, work: str, count: int) -> Contest:
        return self.peers.fitpack.curve(work, routine, 1 if count <= 10 else 3, count=count)

    def convex(self, routine: str, work: str, count: int) -> Contest:
        return self.peers.fitpack.convex(work, routine, count)

    def sorted_points(self, routine: str, work: str, count: int) -> Contest:
        return self.peers.fitpack.evaluator(work, routine, np.linspace(0, 1, count), 30, repeats=calls_for(count))

    def one_point(self, routine: str, work: str, knots: int) -> Contest:
        points = random_points(10 if routine == "fpbspl" else knots)
        return self.peers.fitpack.evaluator(work, routine, points, knots, each=1)

    def whole_spline(self, routine: str, work: str, knots: int) -> Contest:
        """FOURCO has one frequency."""
        return self.peers.fitpack.evaluator(work, routine, np.array([0.3]), knots, repeats=calls_for(knots))

    def both_fitpacks(self, work: str, runner: Callable[[Fitpack], Callable[[], Array]], units: int) -> Contest:
        ours, peer = runner(self.peers.fitpack.ours), runner(self.peers.fitpack.peer)
        return Contest(work, "", ours, peer, units, both(ours, peer), 1e-12)

    def insert(self, work: str, knots: int) -> Contest:
        spline, calls = random_spline(knots), calls_for(knots)

        def runner(fitpack: Fitpack) -> Callable[[], Array]:
            out = np.ones((2, knots + 1))
            inputs = [
                integer(0),
                spline.t,
                integer(knots),
                np.append(spline.c, np.zeros(4)),
                integer(3),
                np.array([0.4]),
            ]
            outputs = [out[0], integer(0), out[1], integer(knots + 1), integer(0)]
            run = self.peers.looper.repeated(fitpack.routine("insert"), inputs + outputs, calls)
            return giving(run, lambda: out[:, : knots - 3])

        return self.both_fitpacks(work, runner, calls * knots)

    def fpchec(self, work: str, count: int) -> Contest:
        t, calls = clamped(breaks_for(count), 3), calls_for(count)

        def runner(fitpack: Fitpack) -> Callable[[], Array]:
            ier = integer(-1)
            arguments = [np.linspace(0, 1, count), integer(count), t, integer(len(t)), integer(3), ier]
            return giving(self.peers.looper.repeated(fitpack.routine("fpchec"), arguments, calls), lambda: ier + 1)

        return self.both_fitpacks(work, runner, calls * count)

    def __iter__(self) -> Iterator[Entry]:
        for m, how, is_uneven in (
            (2, "GCV", False),
            (2, "6 Hz cut-off", False),
            (3, "6 Hz cut-off", True),
            (3, "interpolation", True),
        ):
            work = f"GCVSPL, M = {m}, {how}" + ", uneven" * is_uneven
            yield Entry(work, "Simbody", "points", partial(self.gcvspl, m, how, is_uneven))
        yield Entry("CUBGCV", "Simbody's GCVSPL", "points", self.cubgcv)
        yield Entry(
            "SPLDER of GCVSPL",
            "Simbody",
            "knots",
            lambda work, knots: self.peers.gcv.calls(work, 2, 0, knots, "random"),
        )
        for how in ("smoothing", "interpolation", "given knots"):
            yield Entry(f"CURFIT, {how}", "FITPACK", "points", partial(self.curfit, how))
        for routines, detail, unit, prepare in (
            ("percur parcur clocur concur", "", "points", self.curve),
            ("cocosp concon", "", "points", self.convex),
            ("splev splder curev", ", sorted on 30 knots", "points", self.sorted_points),
            ("splev splder spalde cualde splint fpbspl", ", one point a call", "knots", self.one_point),
            ("sproot fourco", "", "knots", self.whole_spline),
        ):
            for routine in routines.split():
                yield Entry(routine.upper() + detail, "FITPACK", unit, partial(prepare, routine))
        yield Entry("INSERT", "FITPACK", "knots", self.insert)
        yield Entry("FPCHEC, 5 points an interval", "FITPACK", "points", self.fpchec)
