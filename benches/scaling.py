"""Time and peak memory from 1e5 to 1e7 points, and the gain from a second thread."""

import importlib
import multiprocessing
import re
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import numpy as np

import bindings
from bindings import Knotwork
from contests import clamped, wave
from timing import best_times, figure, seconds

SIZES = (10**5, 10**6, 10**7)


def prepare(knotwork: Knotwork, work: str, count: int) -> Callable[[], object]:
    x, y = wave(count)
    if work == "SMOOT":
        return bindings.smoot(knotwork.library.smootd_, x, y, np.full(count, 100.0), 3, count)
    if work == "SMOOTH":
        return bindings.smooth(knotwork.library.smoothd_, x, y, np.full(count, 0.1), count)
    if work == "SPLFIT":
        return knotwork.splfit(x, y, np.ones(count), np.linspace(0, 1, count // 1000 + 1))
    if work == "Evaluation":
        return knotwork.fit(*wave(1000))[0].evaluator(x)
    return lambda: knotwork.fit(x, y)


def kilobytes(field: str) -> int:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def family_rows(library: Path, family: ModuleType, count: int) -> dict[str, Callable[[], Callable[[], object]]]:
    return dict(family.growth(bindings.ct.CDLL(str(library.with_name(f"lib{family.LIBRARY}.so"))), count))


def measure(library: Path, family: str | None, work: str, count: int) -> str:
    """In a process of its own, so that no earlier run has left memory behind for it to reuse."""
    if family is None:
        run = prepare(Knotwork(library), work, count)
    else:
        run = family_rows(library, importlib.import_module(family), count)[work]()
    bindings.ct.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = kilobytes("VmRSS")
    best = min(seconds(run) for _ in range(3))
    return f"{figure(1e9 * best / count)} ns, {1024 * (kilobytes('VmHWM') - before) / count:.0f} B"


def report(library: Path, families: list[ModuleType]) -> None:
    print("\n| Per point | 1e5 points | 1e6 points | 1e7 points |\n|---|---|---|---|")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        own = [(None, work) for work in ("SMOOT", "SMOOTH", "SPLFIT", "Automatic smoothing", "Evaluation")]
        others = [(family.__name__, work) for family in families for work in family_rows(library, family, 0)]
        for name, work in [*own, *others]:
            cells = (pool.apply(measure, (library, name, work, size)) for size in SIZES)
            print(f"| {work} | {' | '.join(cells)} |", flush=True)

    knotwork, (x, y), rng = Knotwork(library), wave(10_000), np.random.default_rng(5)
    columns, points = y + 0.1 * rng.normal(size=(32, len(x))), rng.random(SIZES[1])
    spline = knotwork.from_bspline(clamped(x[::10], 3), rng.normal(size=1002), 3)
    fixed = {"smoothing": bindings.RULES["freedom"], "amount": 20}
    print("\n| Comparison | Speed-up |\n|---|---|")
    pairs: list[tuple[str, Callable[[], object], Callable[[], object]]] = [
        (
            "32 columns, two threads against one",
            lambda: knotwork.fit(x, columns),
            lambda: knotwork.fit(x, columns, threads=2),
        ),
        (
            "1e6 random evaluations, two threads against one",
            spline.evaluator(points),
            spline.evaluator(points, threads=2),
        ),
        (
            "32 columns with 20 degrees of freedom, together against apart",
            lambda: [knotwork.fit(x, column, None, **fixed) for column in columns],
            lambda: knotwork.fit(x, columns, None, **fixed),
        ),
    ]
    for name, plain, better in pairs:
        slow, fast = best_times(plain, better)
        print(f"| {name} | {slow / fast:.2f}x |")
