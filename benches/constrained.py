"""Monotone, convex and robust fits, beside our plain automatic fit of the same data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from bindings import Array, Knotwork
from timing import Contest, Row, row

NOISE = 0.1
ROUNDING = 1e-8


@dataclass
class Case:
    name: str
    truth: Callable[[Array], Array]
    settings: dict[str, int]
    derivative: int | None = None
    """The one that may not be negative."""
    spikes: float = 0


CASES = [
    Case("Monotone fit of a ramp", lambda x: np.clip(3 * x - 1, 0, 1), {"monotone": 1}, derivative=1),
    Case("Monotone fit of a sigmoid", lambda x: np.tanh(20 * x - 10), {"monotone": 1}, derivative=1),
    Case("Convex fit of a V", lambda x: np.abs(2 * x - 1), {"curvature": 1}, derivative=2),
    Case("Robust fit of a sine with 5% spikes", lambda x: np.sin(20 * x), {"robust": 1}, spikes=0.05),
    Case("Robust fit of a sine with 20% spikes", lambda x: np.sin(20 * x), {"robust": 1}, spikes=0.2),
]


def contest(work: str, knotwork: Knotwork, case: Case, count: int) -> Contest:
    rng, x = np.random.default_rng(1), np.linspace(0, 1, count)
    truth, is_spike = case.truth(x), rng.random(count) < case.spikes
    y = truth + NOISE * rng.normal(size=count) + is_spike * rng.uniform(1, 3, count)
    ours, plain = partial(knotwork.fit, x, y, None, **case.settings), partial(knotwork.fit, x, y)

    def answers() -> tuple[Array, Array]:
        (constrained,), (free,) = ours(), plain()
        if case.derivative is None:
            assert np.linalg.norm(constrained(x) - truth) < 0.5 * np.linalg.norm(free(x) - truth)
            return constrained(x), knotwork.fit(x[~is_spike], y[~is_spike])[0](x)
        assert free(x, case.derivative).min() < -ROUNDING <= constrained(x, case.derivative).min()
        return constrained(x), truth

    # The error at a corner shrinks as about the fourth root of the count.
    tolerance = 5 * NOISE / count**0.25
    return Contest(work, "our plain fit", ours, plain, count, answers, tolerance, 0.2)


def contests(knotwork: Knotwork) -> Iterator[Row]:
    for case in CASES:
        for count in (1000, 10_000, 100_000):
            yield row(f"{case.name}, {count:,} points", contest, knotwork, case, count)
