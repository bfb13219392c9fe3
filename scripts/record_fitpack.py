"""Records what FITPACK's evaluators and quadratic programs should give. Usage: record_fitpack.py FOLDER

The evaluators' values come from the B-splines' polynomials in 60 digits, and the optima from SciPy's bounded least
squares in the second derivatives at the knots.
"""

import json
import sys
from itertools import pairwise
from pathlib import Path

import mpmath as mp
import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import lsq_linear

from bindings import Array
from fitpack_problems import rounded

mp.mp.dps = 60


def polynomial(t: Array, c: Array, interval: int) -> Array:
    """The piece from t[interval], in powers of x from the highest, by de Boor's recurrence on polynomials."""
    degree, knots = len(t) - len(c) - 1, [mp.mpf(knot) for knot in t]
    work = [np.array([mp.mpf(value)]) for value in c[interval - degree : interval + 1]]
    for level in range(degree):
        ends = [(knots[interval - degree + level + at + 1], knots[interval + at + 1]) for at in range(degree - level)]
        work = [
            (np.convolve([-1, right], below) + np.convolve([1, -left], above)) / (right - left)
            for (left, right), (below, above) in zip(ends, pairwise(work), strict=True)
        ]
    return work[0]


def derivative(terms: Array, times: int, x: float) -> mp.mpf:
    return mp.fsum(
        term * mp.ff(power, times) * mp.mpf(x) ** (power - times)
        for power, term in enumerate(terms[::-1])
        if power >= times
    )


def integral(pieces: list[tuple[float, float, Array]], start: float, end: float, frequency: float = 0) -> mp.mpc:
    """Times exp(i frequency x)."""

    def antiderivative(terms: Array, x: float) -> mp.mpc:
        if frequency == 0:
            return mp.fsum(term * mp.mpf(x) ** power / power for power, term in enumerate(terms[::-1], 1))
        rate = mp.mpc(0, frequency)
        return -mp.exp(rate * x) * mp.fsum(
            derivative(terms, times, x) / (-rate) ** (times + 1) for times in range(len(terms))
        )

    clipped = [(terms, np.clip([start, end], left, right)) for left, right, terms in pieces]
    return mp.fsum(antiderivative(terms, ends[1]) - antiderivative(terms, ends[0]) for terms, ends in clipped)


def evaluation(rng: np.random.Generator, degree: int, is_simple: bool) -> dict[str, object]:
    t = (
        np.cumsum(rounded(rng.uniform(0.05, 1, 2 * degree + 8), 8) * (is_simple | (np.arange(2 * degree + 8) % 3 != 1)))
        - 3
    )
    if rng.random() < 0.5:
        t[:degree], t[len(t) - degree :] = t[degree], t[-degree - 1]
    c = rounded(rng.normal(size=len(t) - degree - 1), 8)
    intervals = [at for at in range(degree, len(c)) if t[at] < t[at + 1]]
    pieces = [(t[at], t[at + 1], polynomial(t, c, at)) for at in intervals]
    x = np.sort(np.append(rounded(rng.uniform(t[degree], t[len(c)], 24), 12), [t[degree], t[intervals[1]], t[len(c)]]))
    serving = [[terms for left, _, terms in pieces if left <= at][-1] for at in x]
    limits = [(x[3], x[20]), (x[24], -99), (x[9], x[9] + 2.0**-18), (x[5], x[8])]
    case = {
        "t": t.tolist(),
        "c": c.tolist(),
        "x": x.tolist(),
        "derivatives": [
            [float(derivative(terms, times, at)) for terms, at in zip(serving, x, strict=True)]
            for times in range(degree + 1)
        ],
        "integrals": [[start, end, float(integral(pieces, start, end))] for start, end in limits],
    }
    if degree == 3 and is_simple:
        roots = [
            (left, right, root)
            for left, right, terms in pieces
            for root in mp.polyroots(terms.tolist(), 500, extraprec=500)
        ]
        case["zeros"] = sorted(
            float(root.real) for left, right, root in roots if abs(root.imag) < 1e-40 and left <= root.real <= right
        )
        transforms = [(alfa, integral(pieces, -99, 99, alfa)) for alfa in (0, 2.0**-20, 0.5, -3.0, 7.25, 1000.0)]
        case["fourier"] = [[alfa, float(mp.im(value)), float(mp.re(value))] for alfa, value in transforms]
    return case


def optimum(rng: np.random.Generator, points: int, intervals: int) -> dict[str, object]:
    x, t = np.arange(points) / 128, np.linspace(0, (points - 1) / 128, intervals + 1)
    t = rounded(t + np.pad(rng.uniform(-0.3, 0.3, intervals - 1) * t[1], 1), 12)
    y, w = (
        rounded(np.sin(rng.uniform(2, 9) * x / x[-1]) + 0.05 * rng.normal(size=points), 10),
        rounded(rng.uniform(1, 3, points), 2),
    )
    signs = [np.ones(len(t)), np.where(t < t[-1] / 2, 1, -1), rng.integers(-1, 2, len(t))][rng.integers(3)]
    bends = BSpline(np.pad(t, 1, "edge"), np.eye(len(t)), 1).antiderivative(2)(x)
    design, signs = np.column_stack([bends, np.ones(points), x]), np.append(signs, [0, 0])
    design /= np.linalg.norm(design, axis=0)
    bounds = np.where(signs < 0, 0, -np.inf), np.where(signs > 0, 0, np.inf)
    fitted = design @ lsq_linear(w[:, None] * design, w * y, bounds, "bvls", tol=1e-15, max_iter=9999).x
    return {
        name: array.tolist()
        for name, array in {"y": y, "w": w, "t": t, "e": signs[:-2], "sx": fitted.round(12)}.items()
    }


def main(folder: str) -> None:
    rng = np.random.default_rng(1)
    files = {
        "evaluators": [
            evaluation(rng, degree, simple) for degree in (0, 1, 2, 3, 3, 3, 3, 4, 5, 7, 12) for simple in (True, False)
        ],
        "optima": [optimum(rng, *size) for size in [(30, 4), (40, 12), (100, 30), (200, 60)] * 3],
    }
    for name, cases in files.items():
        lines = ",\n".join(json.dumps(case, separators=(",", ":")) for case in cases)
        Path(folder, f"fitpack-{name}.json").write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
