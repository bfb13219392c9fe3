"""Splines in 150-digit arithmetic, by the plainest textbook formulas."""

import mpmath as mp
import numpy as np

from bindings import Array

mp.mp.dps = 150
Row = dict[int, mp.mpf]


def exactly(values: Array) -> list[mp.mpf]:
    return [mp.mpf(float(value)) for value in values]


def rounded(values: list[mp.mpf]) -> Array:
    return np.array([float(value) for value in values])


def solve(rows: list[Row], side: list[mp.mpf]) -> list[mp.mpf]:
    """Elimination without pivoting, for a symmetric positive definite band matrix."""
    for i, row in enumerate(rows):
        for below in [j for j in row if j > i]:
            factor = rows[below].pop(i) / row[i]
            side[below] -= factor * side[i]
            for j in row.keys() - {i}:
                rows[below][j] = rows[below].get(j, 0) - factor * row[j]
    for i in reversed(range(len(rows))):
        side[i] = (side[i] - sum(entry * side[j] for j, entry in rows[i].items() if j > i)) / rows[i][i]
    return side


def add_outer_product(rows: list[Row], vector: Row, weight: mp.mpf) -> None:
    for i, first in vector.items():
        for j, second in vector.items():
            rows[i][j] = rows[i].get(j, 0) + weight * first * second


def basis(t: list[mp.mpf], degree: int, x: mp.mpf) -> Row:
    last = max(i for i in range(degree, len(t) - degree - 1) if t[i] <= x or i == degree)
    values: Row = {last: mp.mpf(1)}
    for k in range(1, degree + 1):
        raised: Row = {}
        for i, value in values.items():
            share = (x - t[i]) / (t[i + k] - t[i])
            raised[i] = raised.get(i, 0) + share * value
            raised[i - 1] = raised.get(i - 1, 0) + (1 - share) * value
        values = raised
    return values


def evaluate(knots: Array, c: list[mp.mpf], degree: int, at: Array) -> list[mp.mpf]:
    t = exactly(knots)
    return [sum(c[i] * value for i, value in basis(t, degree, x).items()) for x in exactly(at)]


def integrals(knots: Array, c: Array, degree: int, limits: Array) -> Array:
    """Between consecutive limits, from the antiderivative's B-spline form."""
    t, totals = exactly(knots), [mp.mpf(0)]
    for i, coefficient in enumerate(exactly(c)):
        totals.append(totals[-1] + coefficient * (t[i + degree + 1] - t[i]) / (degree + 1))
    ends = evaluate(np.concatenate([knots[:1], knots, knots[-1:]]), totals, degree + 1, limits)
    return rounded([after - before for before, after in zip(ends, ends[1:], strict=False)])


def least_squares(x: Array, y: Array, sigma: Array, knots: Array, degree: int) -> list[mp.mpf]:
    t, count = exactly(knots), len(knots) - degree - 1
    rows: list[Row] = [{} for _ in range(count)]
    side = [mp.mpf(0)] * count
    for at, value, deviation in zip(exactly(x), exactly(y), exactly(sigma), strict=True):
        row = basis(t, degree, at)
        add_outer_product(rows, row, deviation**-2)
        for i, entry in row.items():
            side[i] += entry * value / deviation**2
    return solve(rows, side)


def smoothing_spline(sites: Array, data: Array, sigma: Array, penalty: float) -> tuple[Array, float]:
    """The values at the sites and the residual, from Reinsch's equations 12 and 13."""
    x, y, variances, count = exactly(sites), exactly(data), [s * s for s in exactly(sigma)], len(sites) - 2
    h = [after - before for before, after in zip(x, x[1:], strict=False)]
    rows: list[Row] = [{} for _ in range(count)]
    differences: list[Row] = [{} for _ in x]
    for j in range(count):
        differences[j][j], differences[j + 1][j], differences[j + 2][j] = (
            1 / h[j],
            -1 / h[j] - 1 / h[j + 1],
            1 / h[j + 1],
        )
        rows[j][j] = (h[j] + h[j + 1]) / 3
        if j > 0:
            rows[j][j - 1] = rows[j - 1][j] = h[j] / 6
    for row, variance in zip(differences, variances, strict=True):
        add_outer_product(rows, row, penalty * variance)
    curvatures = solve(rows, [sum(differences[i][j] * y[i] for i in range(j, j + 3)) for j in range(count)])
    pulls = [penalty * sum(entry * curvatures[j] for j, entry in row.items()) for row in differences]
    values = [value - variance * pull for value, variance, pull in zip(y, variances, pulls, strict=True)]
    return rounded(values), float(sum(variance * pull**2 for variance, pull in zip(variances, pulls, strict=True)))
