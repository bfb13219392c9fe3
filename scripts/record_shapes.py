"""Records a dense quadratic program's shaped splines, and SciPy's interpolants. Usage: record_shapes.py tests/data"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.interpolate as si
from scipy.linalg import solve_triangular
from scipy.optimize import nnls

from bindings import Array

# The signs of the value, the slope and the curvature.
SHAPES = [(0, 1, 0), (0, -1, 0), (1, 0, 0), (0, 0, 1), (0, 0, -1), (1, 1, 0), (1, 0, 1), (0, 1, 1), (1, -1, -1)]


def constrained(x: Array, y: Array, degree: int, penalty: float, signs: tuple[int, int, int]) -> si.BSpline:
    """Lawson and Hanson's least distance program, with the signs held at 2,000 points of each interval."""
    knots, gaps, order = np.r_[[x[0]] * degree, x, [x[-1]] * degree], np.diff(x)[:, None], (degree + 1) // 2
    basis = si.BSpline(knots, np.eye(len(x) + degree - 1), degree)
    nodes, weights = np.polynomial.legendre.leggauss(order)
    bending = basis((x[:-1, None] + gaps * (nodes + 1) / 2).ravel(), order)
    q, r = np.linalg.qr(np.vstack([basis(x), bending * np.sqrt(penalty * gaps * weights / 2).reshape(-1, 1)]))
    free = solve_triangular(r, q[: len(x)].T @ y)
    grid = (x[:-1, None] + gaps * np.linspace(0, 1, 2000)).ravel()
    bounds = np.vstack([sign * basis(grid, derivative) for derivative, sign in enumerate(signs) if sign])
    rows = np.c_[solve_triangular(r, bounds.T, trans="T").T, -bounds @ free]
    rows /= np.linalg.norm(rows[:, :-1], axis=1)[:, None]
    used, target = np.arange(len(rows)) % 100 == 0, np.eye(rows.shape[1])[-1]
    while True:
        miss = rows[used].T @ nnls(rows[used].T, target, maxiter=100_000)[0] - target
        room = rows @ (-miss / miss[-1])
        worst = (room < -1e-13) & (room <= np.roll(room, 1)) & (room <= np.roll(room, -1)) & ~used
        if not worst.any():
            return si.BSpline(knots, free + solve_triangular(r, -miss[:-1] / miss[-1]), degree)
        used |= worst


def shaped_cases() -> Iterator[dict[str, Any]]:
    random = np.random.default_rng(1974)
    for trial in range(54):
        count, degree, signs = int(random.integers(5, 30)), [3, 3, 5, 3, 3, 7][trial // 9], SHAPES[trial % 9]
        x = np.sort(random.random(count)) if trial % 2 else np.linspace(0, 1, count)
        curve = [(x > 0.5) - 0.2 * x, np.exp(-50 * (x - 0.4) ** 2), abs(x - 0.4)][trial // 9 % 3]
        y, at = (curve + 0.1 * random.normal(size=count)).round(4), np.linspace(x[0], x[-1], 41)
        penalty = count * 10 ** ((degree + 1) * random.uniform(-2, -0.7))
        values = constrained(x, y, degree, penalty, signs)(at).round(7)
        yield {"degree": degree, "penalty": penalty, "signs": signs, "x": x.tolist(), "y": y.tolist()} | {
            "values": values.tolist()
        }


def interpolants() -> Iterator[dict[str, Any]]:
    random = np.random.default_rng(1984)
    for count, degree in [(2, 0), (3, 0), (9, 0), (14, 0), (14, 0), *[(12, degree) for degree in range(1, 7)]]:
        x, y = (np.arange(count) + 0.7 * random.random(count)) / count, random.integers(0, 4, count) ** 2 - 0.5
        closed, at = (np.r_[x, x[0] + 1], np.r_[y, y[0]]), random.uniform(x[0], x[-1], 25)
        spline = si.make_interp_spline(*closed, degree, bc_type="periodic") if degree else si.PchipInterpolator(x, y)
        derivatives = [spline(at, derivative).tolist() for derivative in range(2)]
        yield {
            "degree": degree or None,
            "x": x.tolist(),
            "y": y.tolist(),
            "at": at.tolist(),
            "derivatives": derivatives,
        }


if __name__ == "__main__":
    for file, cases in (("dense-shapes.json", shaped_cases()), ("scipy-interpolants.json", interpolants())):
        (Path(sys.argv[1]) / file).write_text("[\n" + ",\n".join(json.dumps(case) for case in cases) + "\n]\n")
