"""Compares our FITPACK fitters with the reference. Usage: compare_fitpack.py PREFIX [PROBLEMS [FILE_TO_RECORD]]

A call is settled if the reference gives the same code, knots and curve at -O3, at -O0, in quadruple precision and after
a tiny change of the data. There we must give them too; that is looked into wherever we differ from -O3.
 Everywhere, our spline must be finite and our FP true.
"""

import contextlib
import json
import multiprocessing
import sys
from collections import Counter
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
from scipy.interpolate import BSpline

import fitpack_calls
from bindings import Array
from fitpack_calls import Fitpack
from fitpack_problems import Problem, problem

TOLERANCES = {"e": 1e-9, "r8": 1e-9, "": 1e-5}
LEAST_PARITY = 0.995
RECORDED_OF_A_KIND = 4


@dataclass
class Result:
    ier: int
    t: Array
    c: Array
    """A column for each coordinate. Empty, like t, if no spline came back."""
    fp: float
    u: Array

    def curve(self, at: Array) -> Array:
        return np.asarray(BSpline(self.t, self.c, len(self.t) - len(self.c) - 1)(at))


def run(fitpack: Fitpack, made: Problem) -> list[Result]:
    """The calls up to the first that gives no spline."""
    arrays, results = fitpack.stored(made.arguments), list[Result]()
    for step in made.steps:
        arrays |= fitpack.stored(step)
        fitpack.routine(made.routine)(*fitpack.pointers(made.routine, arrays))
        ier, n, k, idim = (
            int(arrays.get(name, [usual])[0]) for name, usual in (("ier", 0), ("n", 0), ("k", 3), ("idim", 1))
        )
        if ier >= (1 if "sx" in arrays else 10):
            return [*results, Result(min(ier, 10), np.zeros(0), np.zeros((0, 1)), 0, np.zeros(0))]
        t, c, fp, u = (fitpack.doubles(arrays.get(name, arrays["x"])) for name in ("t", "c", "fp", "u"))
        results.append(Result(ier, t[:n], c[: n * idim].reshape(idim, n)[:, : n - k - 1].T, fp[0], u))
    return results


class Apart:
    """Runs a build of the reference in another process, since it can crash or hang. That gives no results."""

    def __init__(self, build: str) -> None:
        self.fitpack = fitpack_calls.reference(build)
        self.start()

    def start(self) -> None:
        self.pipe, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.get_context("fork").Process(target=self.serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()

    def serve(self, pipe: Connection) -> None:
        while True:
            pipe.send(run(self.fitpack, pipe.recv()))

    def __call__(self, made: Problem) -> list[Result]:
        with contextlib.suppress(EOFError, OSError):
            self.pipe.send(made)
            if self.pipe.poll(10):
                return list(self.pipe.recv())
        self.process.kill()
        self.start()
        return []


def ordinates(made: Problem) -> Array:
    return np.reshape(made.arguments["y" if "y" in made.arguments else "x"], (made.arguments["m"], -1))


def difference(made: Problem, first: Result, second: Result, knots: float = 1e-12) -> float:
    """At and between the points, relative to the range of the data. Infinite unless codes and knots are the same."""
    if first.ier != second.ier or len(first.t) != len(second.t):
        return np.inf
    if not len(first.t):
        return 0
    if not np.all(np.abs(first.t - second.t) <= knots * np.max(np.abs(second.t))) or np.any(np.diff(second.t) < 0):
        return np.inf
    ours, theirs = (it.curve(np.append(it.u, (it.u[1:] + it.u[:-1]) / 2)) for it in (first, second))
    return float(np.nan_to_num(np.max(np.abs(ours - theirs)) / (np.ptp(ordinates(made)) or 1), nan=np.inf))


def settled(made: Problem, references: list[Apart]) -> list[Result]:
    """The quadruple-precision results of the calls that are settled, from the first."""
    name = "y" if "y" in made.arguments else "x"
    shaken = ordinates(made) * (1 + 1e-13 * np.random.default_rng(0).normal(size=ordinates(made).shape))
    if made.routine == "clocur":
        shaken[-1] = shaken[0]
    changed = references[1](replace(made, arguments=made.arguments | {name: shaken.ravel()}))
    results = []
    for exact, *rest in zip(*[reference(made) for reference in references], changed, strict=False):
        # We go on where the reference gives up: on its iteration, or on the tree of its quadratic program.
        if exact.ier in (2, 3) or any(difference(made, other, exact, 1e-11) > 1e-10 for other in rest):
            break
        results.append(exact)
    return results


def is_true(made: Problem, result: Result, target: float | None, epsilon: float) -> bool:
    """Whether FP is the spline's residual, and S if the code says so, but for the rounding of the coefficients."""
    if not len(result.t):
        return True
    weights = np.array(made.arguments["w"])
    weights[0] *= not made.arguments.get("ib")
    weights[-1] *= not (made.arguments.get("ie") or made.routine in ("percur", "clocur"))
    measured = np.linalg.norm(weights[:, None] * (result.curve(result.u) - ordinates(made)))
    size = max(np.max(np.abs(result.c)), np.max(np.abs(ordinates(made))))
    # The knots beyond a period are rounded too.
    size *= 1 + (made.routine in ("percur", "clocur")) * np.max(np.abs(result.t)) / np.min(
        np.diff(result.u), initial=1, where=np.diff(result.u) > 0
    )
    rounding = 16 * epsilon * size * np.linalg.norm(weights) * np.sqrt(result.c.shape[1])
    if result.ier == 0 and target is not None:
        lowest = 0 if made.routine == "concon" else 0.999 * target
        if not (1 - epsilon) * lowest <= result.fp <= 1.001 * (1 + epsilon) * target:
            return False
    return bool(abs(measured - np.sqrt(result.fp)) <= 1e-6 * measured + rounding)


def judge(seed: int, made: Problem, references: list[Apart], dialect: str, ours: Fitpack, tally: Counter[str]) -> None:
    results, arguments, label = run(ours, made), dict(made.arguments), dialect or "REAL"
    epsilon, tolerance = float(np.finfo(ours.real).eps), TOLERANCES[dialect]
    for call, (step, result) in enumerate(zip(made.steps, results, strict=False)):
        arguments |= step
        target = arguments.get("s") if arguments.get("iopt", -1) >= 0 else None
        if not is_true(replace(made, arguments=arguments), result, target, epsilon):
            print(f"Seed {seed}, call {call} of {made.routine}, {label}: IER = {result.ier} and FP are not true")
            tally["faults"] += 1
    if not dialect and made.arguments.get("ipar") == 0 and len(results[0].u):
        # The same input includes the parameter, as it was rounded.
        made = replace(made, steps=[step | {"ipar": 1, "u": results[0].u, "ub": 0, "ue": 1} for step in made.steps])

    def misses(expected: list[Result]) -> list[float]:
        return [difference(made, *pair, max(1e-12, 4 * epsilon)) for pair in zip(results, expected, strict=False)]

    expected = references[1](made)
    if max(found := misses(expected), default=0) > tolerance:
        found = misses(expected := settled(made, references))
    tally[f"unsettled, {label}"] += len(results) - len(found)
    for call, (miss, result, wanted) in enumerate(zip(found, results, expected, strict=False)):
        tally[f"{'other' if miss == np.inf else 'the same'} knots and code, {label}"] += 1
        is_storable = 8 * epsilon * np.max(np.abs(wanted.c), initial=0) < tolerance * np.ptp(ordinates(made))
        if miss == np.inf or (miss > tolerance and is_storable):
            counts = f"IER {result.ier} for {wanted.ier}, N {len(result.t)} for {len(wanted.t)}"
            print(f"Seed {seed}, call {call} of {made.routine}, {label}: {counts}, off by {miss:.1e}", flush=True)
            tally["faults"] += miss < np.inf
            break


def kinds_of(made: Problem, results: list[Result]) -> set[object]:
    return {
        (made.routine, made.needs_e, step.get("iopt"), it.ier) for step, it in zip(made.steps, results, strict=False)
    }


def record(seed: int, made: Problem, expected: list[Result]) -> str:
    def plain(value: Array | float, digits: int = 17) -> object:
        if np.ndim(value) == 0:
            return float(f"{value:.{digits}g}") if value % 1 else int(value)
        return [plain(it, digits) for it in np.asarray(value)] if np.any(value) else {"zeros": np.size(value)}

    def shortest(arguments: dict[str, Array]) -> dict[str, object]:
        return {name: plain(value, 9) for name, value in arguments.items()}

    calls = [
        {"set": shortest(step), "ier": it.ier, "fp": plain(it.fp, 12), "t": plain(it.t), "c": plain(it.c.T.ravel(), 12)}
        for step, it in zip(made.steps, expected, strict=False)
    ]
    case = {
        "seed": seed,
        "routine": made.routine,
        "needs_e": made.needs_e,
        "arguments": shortest(made.arguments),
        "calls": calls,
    }
    return json.dumps(case, separators=(",", ":"))


def main(prefix: str, count: str = "6000", recording: str = "") -> None:
    references = [Apart(build) for build in ("quadruple", "native", "unoptimised")]
    dialects = {dialect: fitpack_calls.ours(Path(prefix), dialect) for dialect in TOLERANCES}
    tally, kinds, cases = Counter[str](), Counter[object](), list[str]()
    for seed in range(int(count)):
        made = problem(seed)
        for dialect in ["e"] if made.needs_e else TOLERANCES:
            judge(seed, made, references, dialect, dialects[dialect], tally)
        if recording and np.size(ordinates(made)) <= 40:
            own = kinds_of(made, references[1](made))
            expected = settled(made, references) if any(kinds[kind] < RECORDED_OF_A_KIND for kind in own) else []
            own = kinds_of(made, expected)
            is_moderate = all(np.all(np.abs(it.c) < 30) for it in expected)
            if is_moderate and any(kinds[kind] < RECORDED_OF_A_KIND for kind in own):
                kinds.update(own)
                cases.append(record(seed, made, expected))
    print("Calls:", *(f"{calls:6} {kind}" for kind, calls in sorted(tally.items())), sep="\n")
    if recording:
        Path(recording).write_text("[\n" + ",\n".join(cases) + "\n]\n")
    strays = max(tally[f"other knots and code, {it}"] for it in ("e", "r8", "REAL"))
    if tally["faults"] or strays > (1 - LEAST_PARITY) * int(count):
        raise SystemExit("Our fitters do not agree with the reference")


if __name__ == "__main__":
    main(*sys.argv[1:])
