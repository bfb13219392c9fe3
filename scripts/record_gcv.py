"""Records high-precision answers for GCVSPL on many points. Usage: record_gcv.py tests/data

The fits to a million points take about ten minutes, and 5 GB.
"""

import json
import sys
from collections.abc import Iterator
from decimal import Decimal, localcontext
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from bindings import Array
from exact_smoothing import banded, banded_with_pivots
from record_exact import uniform


def two_sines(count: int, is_even: bool) -> tuple[Array, Array]:
    """With noise whose deviation is 0.1."""
    x = np.arange(count) / count if is_even else np.sort(uniform(count, 1))
    return x, np.sin(7 * x) + 0.5 * np.sin(23 * x) + 0.35 * (uniform(count, 2) - 0.5)


def residual_and_spare(x: Array, y: Array, m: int, penalty: float) -> tuple[float, float]:
    """The residual's degrees of freedom are the rate of the determinant's logarithm with the penalty's."""
    with localcontext(prec=150):
        nudge = Decimal("1e-30")
        (values, pivots), (_, nudged) = (
            banded_with_pivots(x, y, 2 * m - 1, Decimal(penalty) * factor) for factor in (1, 1 + nudge)
        )
        residual = sum((Decimal(datum) - value) ** 2 for datum, value in zip(y, values, strict=True))
        return float(residual), float(
            sum(after / before - 1 for before, after in zip(pivots, nudged, strict=True)) / nudge
        )


def minimum(m: int, is_even: bool, count: int = 3000) -> dict[str, Any]:
    """Of cross-validation, among the fits that average over 0.5% to 4% of the range."""
    x, y = two_sines(count, is_even)

    def score(logarithm: float) -> float:
        residual, spare = residual_and_spare(x, y, m, np.exp(logarithm))
        return count * residual / spare**2

    bounds = [np.log(count * width ** (2 * m)) for width in (0.005, 0.04)]
    found = minimize_scalar(score, bounds=bounds, options={"xatol": 1e-5})
    spare = residual_and_spare(x, y, m, np.exp(found.x))[1]
    return {"m": m, "count": count, "even": is_even, "p": np.exp(found.x), "score": found.fun, "spare": spare}


def minima() -> Iterator[dict[str, Any]]:
    return (minimum(m, is_even) for m, is_even in ((2, False), (3, True), (3, False), (4, True), (4, False)))


def large_fits() -> Iterator[dict[str, Any]]:
    for m, count, width in (
        (2, 10**4, 2e-5),
        (3, 10**4, 2e-5),
        (4, 10**4, 2e-5),
        *((m, 10**6, 0.01) for m in (2, 3, 4)),
    ):
        penalty, step = count * width ** (2 * m), (count - 1) // 111
        values = banded(*two_sines(count, False), 2 * m - 1, penalty)
        yield {"m": m, "count": count, "even": False, "p": penalty, "step": step, "values": values[::step].tolist()}


if __name__ == "__main__":
    for file, cases in (("gcv-minima.json", minima()), ("gcv-large.json", large_fits())):
        (Path(sys.argv[1]) / file).write_text("[\n" + ",\n".join(json.dumps(case) for case in cases) + "\n]\n")
