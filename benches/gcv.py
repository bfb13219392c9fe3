"""The library knotwork-gcv, against the compiled GCVSPL and SPLDER in Debian's Simbody."""

import ctypes as ct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bindings import Array, Routine, address
from contests import both, wave
from gcv_bindings import SIMBODY_GCVSPL, SIMBODY_SPLDER, cubgcv, gcvspl, simbody
from looping import compiled
from timing import Contest, Row, row

LIBRARY = "knotwork-gcv"
GIVEN, GCV, VARIANCE = 1, 2, 3


def growth(library: ct.CDLL, count: int) -> dict[str, Callable[[], Callable[[], object]]]:
    """What sets up each row of the table of growth with size."""
    return {
        "GCVSPL by GCV, M = 3": lambda: gcvspl(library.knotwork_gcv_gcvspl_, *wave(count), 3, GCV),
        "CUBGCV with SE": lambda: cubgcv(library.knotwork_gcv_cubgcv_, *wave(count)),
    }


@dataclass
class Task:
    """A noisy sine at 100 Hz, with `period` points to a period. Uneven points are up to 0.4 of a step off."""

    m: int
    how: str
    count: int
    columns: int = 1
    period: int = 300
    is_uneven: bool = False

    def __post_init__(self) -> None:
        rng = np.random.default_rng(6)
        steps = np.arange(self.count) + 0.4 * self.is_uneven * rng.uniform(-1, 1, self.count)
        self.x = steps / 100
        self.y = np.sin(2 * np.pi * steps / self.period) + 0.1 * rng.normal(size=(self.columns, self.count))

    def name(self) -> str:
        points = f"{self.count:,} {'uneven ' * self.is_uneven}points"
        period, columns = f", {self.period:,} to a period", f", {self.columns} columns"
        return (
            f"GCVSPL, M = {self.m}, {self.how}, {points}" + period * (self.period != 300) + columns * (self.columns > 1)
        )

    def mode(self) -> tuple[int, float]:
        """MD and VAL."""
        given = {"6 Hz cut-off": 100 / (12 * np.pi) ** (2 * self.m), "interpolation": 0}
        return (
            (GIVEN, given[self.how])
            if self.how in given
            else {"GCV": (GCV, 0), "known variance": (VARIANCE, 0.01)}[self.how]
        )

    def call(self, routine: Routine, column: int | None = None) -> Callable[[], Array]:
        """The coefficients that are in units of y."""
        fit = gcvspl(routine, self.x, self.y if column is None else self.y[column : column + 1], self.m, *self.mode())
        return lambda: fit()[0][:, self.m : -self.m]


class Contests:
    def __init__(self, library: ct.CDLL, scratch: Path) -> None:
        self.gcvspl, self.splder = library.knotwork_gcv_gcvspl_, library.knotwork_gcv_splder_
        self.cubgcv = library.knotwork_gcv_cubgcv_
        self.loops = compiled(scratch, "gcv_loops")

    def fit(self, work: str, task: Task, goal: float = 1) -> Contest:
        ours, peer = (task.call(routine) for routine in (self.gcvspl, simbody(SIMBODY_GCVSPL)))
        # The peer's rounding errors move its minimum, the more so the smoother the curve.
        tolerance = 1e-9 if task.mode()[0] == GIVEN else 1e-2 if task.period <= 300 else 5e-2
        return Contest(work, "Simbody", ours, peer, task.count, both(ours, peer), tolerance, goal)

    def together(self, work: str, task: Task) -> Contest:
        """Apart, each column searches for a p of its own."""
        ours, singles = task.call(self.gcvspl), [task.call(self.gcvspl, column) for column in range(task.columns)]

        def apart() -> list[Array]:
            return [single() for single in singles]

        answers = both(ours, lambda: np.concatenate(apart()))
        tolerance = 1e-12 if task.mode()[0] == GIVEN else 2e-2
        return Contest(work, "a call for each", ours, apart, task.count, answers, tolerance, 2)

    def calls(self, work: str, m: int, derivative: int, knots: int, order: str) -> Contest:
        rng = np.random.default_rng(7)
        x, c, at = np.linspace(0, 1, knots), rng.normal(size=knots), rng.random(4000)
        if order == "sorted":
            at.sort()

        def runner(routine: Routine) -> Callable[[], Array]:
            out = np.ones(len(at))
            arguments = [routine, derivative, m, knots, address(x), address(c), len(at), address(at), address(out)]

            def run() -> Array:
                self.loops.loop_splder(*arguments)
                return out

            return run

        ours, peer = runner(self.splder), runner(simbody(SIMBODY_SPLDER))
        return Contest(work, "Simbody", ours, peer, len(at), both(ours, peer), 1e-11)

    def __iter__(self) -> Iterator[Row]:
        def fit(task: Task, goal: float = 1) -> Row:
            return row(task.name(), self.fit, task, goal)

        def together(task: Task) -> Row:
            return row(task.name(), self.together, task)

        for m, goal in ((2, 12), (3, 6)):
            yield fit(Task(m, "GCV", 10_000), goal)
            yield fit(Task(m, "GCV", 10_000, period=3000), goal)
            yield fit(Task(m, "GCV", 10_000, is_uneven=True), goal)
        yield fit(Task(3, "GCV", 100, period=50))
        yield fit(Task(3, "GCV", 1000, columns=32))
        yield fit(Task(3, "known variance", 1000))
        for how in ("6 Hz cut-off", "interpolation"):
            yield fit(Task(2, how, 1000))
            yield fit(Task(3, how, 1000))
            yield fit(Task(3, how, 1000, is_uneven=True))
            yield fit(Task(3, how, 1000, columns=32))
        yield together(Task(2, "GCV", 10_000, columns=32))
        yield together(Task(3, "GCV", 10_000, columns=32))
        yield together(Task(3, "GCV", 10_000, columns=32, is_uneven=True))
        yield together(Task(3, "6 Hz cut-off", 10_000, columns=32))
        for m, derivative, knots, order in (
            (2, 0, 1000, "sorted"),
            (2, 0, 1000, "random"),
            (3, 2, 1000, "sorted"),
            (4, 0, 1000, "sorted"),
            (2, 0, 8, "sorted"),
        ):
            work = f"One call of SPLDER, M = {m}, IDER = {derivative}, {knots:,} knots, {order}"
            yield row(work, self.calls, m, derivative, knots, order)
