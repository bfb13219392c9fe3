"""Records high-precision smoothing splines for the tests. Usage: record_exact.py tests/data"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bindings import Array
from exact_smoothing import Kriging, banded

COUNT = 12
VARIANTS: dict[str, dict[str, Any]] = {
    "plain": {},
    "periodic": {"period": 4.5},
    "correlated": {"correlation": 0.6},
    "ends": {"ends": [(0, 0, 0.3), (0, 1, -1.0), (1, 1, 0.5)]},
}


def small_cases() -> Iterator[dict[str, Any]]:
    """With a wide gap, and near-ties at both ends and inside."""
    random = np.random.default_rng(1978)
    for degree in range(1, 12, 2):
        for name, variant in VARIANTS.items():
            x = np.sort(3 * random.random(COUNT)) + (np.arange(COUNT) >= 7)
            x[[1, 5, -2]] = x[[0, 4, -1]] + [1e-9, 1e-6, -1e-7]
            y, sigma = np.sin(2 * x) + 0.1 * random.normal(size=COUNT), 0.1 + 0.2 * random.random(COUNT)
            settings = {**variant, "ends": [end for end in variant.get("ends", []) if 2 * end[1] < degree]}
            for width in (0.2, 5.0):
                penalty = 100 * width ** (degree + 1)
                fit = Kriging(x, y, sigma, degree, penalty, **settings)
                at = np.r_[x[0] + 4e-10, x[4] + 3e-7, np.linspace(x[0], x[-1], 5)[1:-1], x[-1] - 3e-8]
                limits = [(x[0], x[-1]), (at[2], at[2] + 0.01), (at[4], at[3])]
                if name == "periodic" or degree == 3:
                    limits.append((-0.7, 9.9))
                beyond = np.r_[at, [x[0] - 0.3, x[-1] + 0.5] if name == "periodic" or degree == 3 else []]
                yield {
                    **{"name": name, "degree": degree, "penalty": penalty, **settings},
                    **{"x": x.tolist(), "y": y.tolist(), "sigma": sigma.tolist(), "at": beyond.tolist()},
                    "derivatives": [[fit.estimate([(1, a, d)]) for a in at] for d in range(degree + 1)],
                    "errors": [fit.posterior_error([(1, a, 0)]) for a in beyond],
                    "leverages": fit.leverages(),
                    "integrals": [[a, b, fit.posterior_error([(1, b, -1), (-1, a, -1)])] for a, b in limits],
                }


def uniform(count: int, state: int) -> Array:
    """Knuth's linear congruential generator, which the tests repeat."""
    states = [state := (state * 6364136223846793005 + 1442695040888963407) % 2**64 for _ in range(count)]
    return np.array([(state >> 11) / 2**53 for state in states])


def large_cases() -> Iterator[dict[str, Any]]:
    for degree, count, width in ((7, 100_000, 0.02), (7, 10_000, 1e-4), (5, 10_000, 0.05), (11, 10_000, 0.02)):
        x = np.sort(uniform(count, 1))
        penalty, step = count * width ** (degree + 1), count // 100 + 1
        values = banded(x, np.sin(10 * x) + 0.3 * uniform(count, 2), degree, penalty)
        yield {"degree": degree, "count": count, "penalty": penalty, "step": step, "values": values[::step].tolist()}


if __name__ == "__main__":
    for file, cases in (("exact-small.json", small_cases()), ("exact-large.json", large_cases())):
        (Path(sys.argv[1]) / file).write_text("[\n" + ",\n".join(json.dumps(case) for case in cases) + "\n]\n")
