"""Smoothing splines of any odd degree in 150-digit arithmetic, by two methods that share nothing with the library."""

from dataclasses import dataclass, field
from decimal import Decimal, localcontext
from math import factorial, prod

import mpmath as mp
import numpy as np

from bindings import Array
from exact import exactly

# A sum of derivatives at points: the factor, the point and the derivative, which is -1 for an integral.
Functional = list[tuple[float, float, int]]


@dataclass
class Kriging:
    """The dense form: the spline is the best unbiased predictor of m times integrated white noise."""

    x: Array
    y: Array
    sigma: Array
    degree: int
    penalty: float
    period: float = 0.0
    correlation: float = 0.0
    ends: list[tuple[int, int, float]] = field(default_factory=list)

    def __post_init__(self) -> None:
        count = len(self.x)
        self.observed: list[Functional] = [[(1.0, at, 0)] for at in self.x]
        self.observed += [[(1.0, self.x[-end], derivative)] for end, derivative, _ in self.ends]
        self.trends = 1 if self.period else (self.degree + 1) // 2
        lags = np.r_[0, np.cumsum(np.maximum(np.diff(self.x) / np.sort(np.diff(self.x))[(count - 1) // 2], 0.01))]
        self.noise = mp.matrix(count, count)
        for i, j in np.ndindex(count, count):
            related = mp.mpf(self.correlation) ** abs(lags[i] - mp.mpf(lags[j]))
            self.noise[i, j] = related * self.sigma[i] * self.sigma[j]
        size = len(self.observed) + self.trends
        system = mp.matrix(size, size)
        for i, functional in enumerate(self.observed):
            for j, entry in enumerate(self.column(functional)):
                system[i, j] = system[j, i] = entry + (self.penalty * self.noise[i, j] if max(i, j) < count else 0)
        self.inverse = system**-1
        self.data = mp.matrix(exactly(np.r_[self.y, [value for *_, value in self.ends], np.zeros(self.trends)]))

    def kernel(self, lag: mp.mpf, derivative: int) -> mp.mpf:
        power, sign = self.degree - derivative, (-1) ** ((self.degree + 1) // 2)
        if power < 0:
            return mp.mpf(0)
        if self.period:
            wave = mp.bernpoly(power + 1, mp.frac(lag / self.period)) / mp.factorial(power + 1)
            return -sign * mp.mpf(self.period) ** power * wave
        return sign * (1 if lag >= 0 else -1) * lag**power / (2 * mp.factorial(power))

    def covariance(self, first: Functional, second: Functional) -> mp.mpf:
        return sum(a * b * (-1) ** q * self.kernel(mp.mpf(s) - t, p + q) for a, s, p in first for b, t, q in second)

    def column(self, functional: Functional) -> list[mp.mpf]:
        trends = [
            sum(a * mp.mpf(s) ** (power - p) * mp.rgamma(power - p + 1) for a, s, p in functional if p <= power)
            for power in range(self.trends)
        ]
        return [self.covariance(functional, other) for other in self.observed] + trends

    def weights(self, functional: Functional) -> mp.matrix:
        return self.inverse * mp.matrix(self.column(functional))

    def estimate(self, functional: Functional) -> float:
        return float(mp.fdot(self.weights(functional), self.data))

    def posterior_error(self, functional: Functional) -> float:
        explained = mp.fdot(self.weights(functional), self.column(functional))
        return float(mp.sqrt(abs(self.covariance(functional, functional) - explained) / self.penalty))

    def leverages(self) -> list[float]:
        return [float(self.weights(self.observed[i])[i]) for i in range(len(self.x))]


def dot(first: list[Decimal], second: list[Decimal]) -> Decimal:
    return sum(map(Decimal.__mul__, first, second), Decimal(0))


def banded(sites: Array, data: Array, degree: int, penalty: float) -> Array:
    return np.array([float(value) for value in banded_with_pivots(sites, data, degree, Decimal(penalty))[0]])


def banded_with_pivots(sites: Array, data: Array, degree: int, weight: Decimal) -> tuple[list[Decimal], list[Decimal]]:
    """The values at the sites, with equal weights, from Reinsch's equations with divided differences of order m."""
    order, count = (degree + 1) // 2, len(sites) - (degree + 1) // 2
    with localcontext(prec=150):
        x, y = [Decimal(at) for at in sites], [Decimal(value) for value in data]
        spans = [range(first, first + order + 1) for first in range(count)]
        differences = [
            [1 / prod((x[i] - x[j] for j in span if j != i), start=Decimal(1)) for i in span] for span in spans
        ]
        scale = Decimal((-1) ** order) / (2 * factorial(degree))
        kernel = [
            [weight] + [scale * (later - at) ** degree for later in x[i + 1 : i + degree + 2]] for i, at in enumerate(x)
        ]
        rows, side = [], []
        for first, (span, own) in enumerate(zip(spans, differences, strict=True)):
            applied = [
                dot(own, [kernel[min(i, j)][abs(i - j)] for i in span])
                for j in range(first, min(first + 2 * order + 1, len(x)))
            ]
            others = enumerate(differences[first : first + order + 1])
            rows.append([dot(other, applied[shift:]) for shift, other in others])
            side.append(dot(own, y[first : first + order + 1]))
        for i, row in enumerate(rows):
            for below in range(1, len(row)):
                factor = row[below] / row[0]
                side[i + below] -= factor * side[i]
                for column in range(below, len(row)):
                    rows[i + below][column - below] -= factor * row[column]
        for i in reversed(range(count)):
            side[i] = (side[i] - dot(rows[i][1:], side[i + 1 : i + len(rows[i])])) / rows[i][0]
            for at, entry in zip(spans[i], differences[i], strict=True):
                y[at] -= weight * entry * side[i]
        return y, [row[0] for row in rows]
