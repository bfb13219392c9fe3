"""The survey's entries for the routines of Dierckx, HSL, Nielsen and Reinsch."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.interpolate import BSpline, PPoly

import bindings
from bindings import Array, Routine, address, integer
from contests import both
from looping import calls_for
from survey_peers import Entry, LeftOut, Peers, breaks_for, giving, random_points, random_spline, sine, times
from timing import Contest

# The leading dimension of G: as published, and in the repaired listing.
BAND_ROWS, LISTING_ROWS = 100, 20_010


def nielsen_form(spline: BSpline) -> list[Array]:
    """SPLVAL's arguments from X to SDC."""
    breaks = spline.t[3:-3].copy()
    pp = np.stack(
        [breaks, *(spline(breaks, power) / factorial for power, factorial in enumerate((1, 1, 2, 6)))], axis=1
    )
    pp[-1, -1] = 0
    return [breaks, integer(len(breaks)), spline.c, pp, integer(len(breaks)), np.ones(len(spline.c))]


@dataclass
class Classic:
    peers: Peers

    def routines(self, name: str) -> tuple[Routine, Routine]:
        """Ours in double precision, and the listing's."""
        return self.peers.classic.ours[f"{name}d_"], self.peers.listing()[f"{name}_"]

    def smoot(self, work: str, count: int) -> Contest:
        self.peers.listing()
        return self.peers.classic.smoot(work, sine(count))

    def one_call(self, routine: str, work: str, knots: int) -> Contest:
        if routine != "TG03A":
            self.peers.listing()
        count = 4000 if routine == "DERIV" else len(random_points(knots))
        return self.peers.classic.calls(work, routine, knots - 7, count=count)

    def bsplin(self, work: str, knots: int) -> Contest:
        rng, t = np.random.default_rng(3), np.linspace(0, 1, knots)
        first = rng.integers(1, knots - 3, 4000, dtype=np.int32)
        y = t[first - 1] + 4 * rng.random(len(first)) * t[1]

        def runner(routine: Routine) -> Callable[[], Array]:
            out = np.ones(len(y))
            arguments = [routine, address(t), knots, len(y), address(first), address(y), address(out)]
            return giving(partial(self.peers.loops.loop_bsplin, *arguments), lambda: out)

        ours, peer = map(runner, self.routines("bsplin"))
        return Contest(work, "", ours, peer, len(y), both(ours, peer), 1e-9)

    def band(self, solves: bool, work: str, size: int) -> Contest:
        if size > 1000:
            raise LeftOut(f"the published array has {BAND_ROWS} rows, which is also what stands in for 1,000")
        order = min(size, BAND_ROWS)
        calls, z = calls_for(order), np.random.default_rng(5).normal(size=order)

        def runner(bandet: Routine, bansol: Routine, rows: int) -> tuple[Callable[[], object], Callable[[], Array]]:
            matrix = np.repeat([1.0, 120, 1191, 2416], rows)
            g, c, ier = matrix.copy(), np.ones(order), integer(0)
            factor = partial(
                self.peers.loops.loop_bandet, bandet, calls, address(matrix), address(g), rows, order, address(ier)
            )
            solve = self.peers.looper.repeated(bansol, [g, integer(4), integer(order), z, c], calls)
            return solve if solves else factor, giving(factor, giving(solve, lambda: c))

        (ours, our_answer), (peer, peer_answer) = map(
            runner, self.routines("bandet"), self.routines("bansol"), (BAND_ROWS, LISTING_ROWS)
        )
        return Contest(work, "", ours, peer, calls * order, both(our_answer, peer_answer), 1e-12)

    def tb06a(self, work: str, count: int) -> Contest:
        (x, y), calls, a, spare = sine(count), calls_for(count), np.ones(count), np.ones(1)
        knots = [integer(4), integer(count - 4), x[2:-2], spare, spare, integer(count + 4), np.ones(count + 4)]
        ours = self.peers.looper.repeated(self.peers.classic.ours.tb06ad_, [integer(count), x, y, *knots, a], calls)
        peer = self.peers.curfit(x, y, s=0)
        return Contest(work, "", ours, peer, calls * count, both(giving(ours, lambda: a), lambda: peer()[1]), 1e-9)

    def splfit(self, work: str, count: int) -> Contest:
        (x, y), breaks, calls = sine(count), breaks_for(count), calls_for(count)
        c, table = np.ones(len(breaks) + 2), np.concatenate([x, y, np.full(count, 10.0)])
        inputs = [table, integer(count), integer(3), breaks, integer(len(breaks)), np.zeros(8)]
        outputs = [c, np.ones(5 * len(breaks)), integer(0), np.ones(1), np.ones(len(c)), integer(0)]
        ours = self.peers.looper.repeated(self.peers.classic.ours.splfit_, inputs + outputs, calls)
        peer = self.peers.least_squares(x, y, breaks)
        return Contest(work, "", ours, peer, calls * count, both(giving(ours, lambda: c), lambda: peer()[1]), 1e-9)

    def splval(self, spline: BSpline, mode: int, t: Array, room: int, calls: int) -> Callable[[], Array]:
        """With SP = 1, each call has the next point."""
        f, found = np.ones(room), integer(room)
        arguments = [*nielsen_form(spline), t, integer(1 if mode else len(t)), integer(mode), f, found, integer(0)]
        run = self.peers.looper.repeated(self.peers.classic.ours.splval_, arguments, calls, (6,) * (mode == 1))
        return giving(run, lambda: f[: found[0]])

    def fitpack_evaluator(
        self, name: str, spline: BSpline, rest: list[Array], calls: int, moving: tuple[int, ...] = ()
    ) -> Callable[[], object]:
        arguments = [spline.t, integer(len(spline.t)), spline.c, integer(len(spline.c)), *rest]
        return self.peers.looper.repeated(self.peers.fitpack.peer.routine(name), arguments, calls, moving)

    def values(self, work: str, count: int) -> Contest:
        spline, t, calls, out = random_spline(30), np.linspace(0, 1, count), calls_for(count), np.ones(count)
        ours = self.splval(spline, 0, t, count, calls)
        peer = self.fitpack_evaluator(
            "splev", spline, [integer(3), t, out, integer(count), integer(0), integer(0)], calls
        )
        return Contest(work, "", ours, peer, calls * count, both(ours, giving(peer, lambda: out)), 1e-11)

    def derivatives(self, work: str, knots: int) -> Contest:
        spline, t, out = random_spline(knots), random_points(knots), np.ones(4)
        ours = self.splval(spline, 1, t, 6, len(t))
        peer = self.fitpack_evaluator("spalde", spline, [integer(4), t, out, integer(0)], len(t), (5,))
        return Contest(work, "", ours, peer, len(t), both(lambda: ours()[::2], giving(peer, lambda: out[:3])), 1e-9)

    def extrema(self, work: str, knots: int) -> Contest:
        """SPLVAL merges zeros that are within a thousandth of an interval, so only the outermost are compared."""
        spline, calls = random_spline(knots), calls_for(20 * knots)
        ours, pieces = self.splval(spline, 2, np.ones(1), 2 * knots, calls), PPoly.from_spline(spline)
        peer = times(calls, lambda: pieces.derivative().roots(extrapolate=False))
        answers = both(lambda: ours()[[0, 1, -2, -1]], lambda: np.sort(peer())[[0, 1, -2, -1]])
        return Contest(work, "", ours, peer, calls * knots, answers, 1e-9)

    def smooth(self, work: str, count: int) -> Contest:
        """Both reach S only roughly alike: the listing stops at its first overshoot."""
        calls, arguments = calls_for(count), (*sine(count), np.full(count, 0.1), 0.98 * count)
        ours, peer = (
            bindings.smooth(self.peers.looper.looped(it, calls), *arguments) for it in self.routines("smooth")
        )
        return Contest(work, "", ours, peer, calls * count, lambda: (ours()[0], peer()[0]), 1e-3)

    def __iter__(self) -> Iterator[Entry]:
        yield Entry("SMOOT", "listing", "points", self.smoot)
        yield Entry("DERIV", "listing", "knots", partial(self.one_call, "DERIV"))
        yield Entry("SPLINT of 1975, over 3 intervals", "listing", "knots", partial(self.one_call, "SPLINT"))
        yield Entry("BSPLIN", "listing", "knots", self.bsplin)
        yield Entry("BANDET, at most 100 rows", "listing", "rows", partial(self.band, False))
        yield Entry("BANSOL, at most 100 rows", "listing", "rows", partial(self.band, True))
        yield Entry("TG03A", "GSL", "knots", partial(self.one_call, "TG03A"))
        yield Entry("TB06A", "CURFIT", "points", self.tb06a)
        yield Entry("SPLFIT, 5 points an interval", "CURFIT", "points", self.splfit)
        yield Entry("SPLVAL, sorted values on 30 knots", "SPLEV", "points", self.values)
        yield Entry("SPLVAL, derivatives at a point", "SPALDE", "knots", self.derivatives)
        yield Entry("SPLVAL, extrema", "SciPy", "knots", self.extrema)
        yield Entry("SMOOTH", "listing", "points", self.smooth)
