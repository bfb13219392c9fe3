"""Records what SciPy and R's mgcv compute, for tests that need neither. Usage: record_peers.py FOLDER"""

import json
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import interpolate as si

Array = NDArray[np.float64]
Case = dict[str, Any]
rng = np.random.default_rng(1975)


def sample(count: int) -> tuple[Array, Array, Array]:
    """Uneven x on [0, 1], a noisy wave, and unequal standard deviations."""
    steps = np.cumsum(rng.uniform(0.3, 1.0, count))
    x = np.round((steps - steps[0]) / (steps[-1] - steps[0]), 4)
    sigma = np.round(rng.uniform(0.05, 0.15, count), 3)
    return x, np.round(np.sin(2 * np.pi * x) + sigma * rng.normal(size=count), 4), sigma


def derivatives(spline: si.BSpline, at: Array, count: int) -> list[Array]:
    return [spline(at, nu) for nu in range(count)]


def b_splines() -> Iterator[Case]:
    for order in range(1, 21):
        for clamped in (True, False):
            breaks = np.round(np.cumsum(rng.uniform(0.5, 1.5, 5)), 2)
            outer = np.arange(order) * (0.0 if clamped else 0.75)
            interior = np.repeat(breaks[1:-1], [1, (order + 1) // 2, order])
            knots = np.concatenate([breaks[0] - outer[::-1], interior, breaks[-1] + outer])
            spline = si.BSpline(knots, np.round(rng.normal(size=len(knots) - order), 3), order - 1)
            at = np.concatenate([breaks, np.round(rng.uniform(breaks[0], breaks[-1], 2), 3)])
            yield {
                "t": knots,
                "c": spline.c,
                "at": at,
                "derivatives": derivatives(spline, at, order),
                "integral": float(spline.integrate(at[-2], at[-1])),
            }


def fitted(name: str, data: tuple[Array, Array, Array], spline: si.BSpline, **settings: object) -> Case:
    at = np.linspace(0, 1, 12)
    case = {"name": name, "x": data[0], "y": data[1], "sigma": data[2], "degree": spline.k, "at": at}
    return case | {"derivatives": derivatives(spline, at, min(spline.k, 3))} | settings


def fits() -> Iterator[Case]:
    data = x, y, sigma = sample(30)
    for penalty in (1e-5, 1e-2, 10.0):
        yield fitted("penalty", data, si.make_smoothing_spline(x, y, sigma**-2, penalty), penalty=penalty)
    for degree in range(1, 8):
        interior = [0.2, 0.5, 0.5, 0.8] if degree > 1 else [0.2, 0.5, 0.8]
        knots = np.concatenate([[0.0] * (degree + 1), interior, [1.0] * (degree + 1)])
        yield fitted("least squares", data, si.make_lsq_spline(x, y, knots, degree, 1 / sigma), knots=interior)
        yield fitted("interpolation", data, si.make_interp_spline(x, y, degree), left=[], right=[])
    for degree, left, right in [(3, [(1, 6.0)], [(2, 0.0)]), (5, [(1, 6.0), (2, 0.0)], [(3, 0.0), (4, 1.0)])]:
        spline = si.make_interp_spline(x, y, degree, bc_type=(left, right))
        yield fitted("interpolation", data, spline, left=left, right=right)
    closed = np.append(y[:-1], y[0])
    yield fitted("periodic interpolation", (x, closed, sigma), si.make_interp_spline(x, closed, 3, bc_type="periodic"))


def fitpack() -> Iterator[Case]:
    for degree in range(1, 6):
        x, y, _ = sample(40)
        t, c, k = si.splrep(x, y + np.sin(23 * x), k=degree, s=0.4)
        pieces = si.PPoly.from_spline((t, c, k))
        turns = pieces.derivative().roots(discontinuity=True, extrapolate=False)
        yield {
            "t": t,
            "c": c,
            "degree": k,
            "at": x[::5],
            "values": si.splev(x[::5], (t, c, k)),
            "roots": np.unique(pieces.solve(0.25, discontinuity=False, extrapolate=False)),
            "extrema": np.unique(turns[(turns > 0) & (turns < 1)]),
        }


# With a knot at every x, the "cr" and "cc" bases give the natural and the periodic smoothing spline.
MGCV = """
suppressMessages(library(mgcv))
d <- read.table(file("stdin"), col.names = c("x", "y", "sigma"))
knots <- sort(unique(c(d$x, 1)))
control <- gam.control(epsilon = 1e-12, newton = list(conv.tol = 1e-9), mgcv.tol = 1e-12)
fit <- gam(y ~ s(x, bs = "{basis}", k = length(knots)), data = d, weights = sigma^-2, knots = list(x = knots),
           method = "{method}", control = control)
p <- predict(fit, se.fit = TRUE)
cat(format(c(sum(fit$edf), p$fit, p$se.fit / sqrt(fit$sig2)), digits = 15))
"""


def mgcv() -> Iterator[Case]:
    for basis in ("cr", "cc"):
        for method in ("REML", "GCV.Cp"):
            x, y, sigma = sample(41)
            x[[5, 6, 20]] = x[[4, 4, 21]]
            if basis == "cc":
                x, y, sigma = x[:-1], y[:-1], sigma[:-1]
            table = "\n".join(" ".join(map(str, row)) for row in zip(x, y, sigma, strict=True))
            command = ["Rscript", "-e", MGCV.format(basis=basis, method=method)]
            output = subprocess.run(command, input=table, text=True, stdout=subprocess.PIPE, check=True).stdout
            freedom, *rest = map(float, output.split())
            case = {"periodic": basis == "cc", "rule": method, "x": x, "y": y, "sigma": sigma}
            yield case | {"degrees_of_freedom": freedom, "values": rest[: len(x)], "errors": rest[len(x) :]}


def write(path: Path, cases: Iterable[Case]) -> None:
    lines = [json.dumps(case, default=lambda array: array.tolist(), separators=(",", ":")) for case in cases]
    path.write_text("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    for name, record in [("scipy-bsplines", b_splines), ("scipy-fits", fits), ("fitpack", fitpack), ("mgcv", mgcv)]:
        write(Path(sys.argv[1]) / f"{name}.json", record())
