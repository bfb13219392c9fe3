"""Times knotwork beside a peer, checks that they agree, and prints a table row."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Concatenate, ParamSpec

import numpy as np

from bindings import Array

HEADING = "| Work | Peer | Peer, ns | knotwork, ns | Ratio | Goal |\n|---|---|---|---|---|---|"
Settings = ParamSpec("Settings")


@dataclass
class Contest:
    work: str
    peer_name: str
    ours: Callable[[], object]
    peer: Callable[[], object]
    units: int
    """The points or calls that one run handles."""
    answers: Callable[[], tuple[Array, Array]]
    tolerance: float
    goal: float = 1


@dataclass
class Row:
    """A contest that is not set up until it is called, so that choosing among many costs nothing."""

    work: str
    prepare: Callable[[], Contest]

    def __call__(self) -> Contest:
        return self.prepare()


def row(
    work: str,
    prepare: Callable[Concatenate[str, Settings], Contest],
    /,
    *settings: Settings.args,
    **named: Settings.kwargs,
) -> Row:
    """`prepare` gets the name of the work, and then the settings."""
    return Row(work, lambda: prepare(work, *settings, **named))


def seconds(run: Callable[[], object]) -> float:
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def best_times(*runs: Callable[[], object], turns: int = 5, turn_seconds: float = 0.15) -> list[float]:
    """Each one's best time, from turns taken alternately so that all see the same machine."""
    best = [float("inf")] * len(runs)
    for _ in range(turns):
        for index, run in enumerate(runs):
            deadline = time.perf_counter() + turn_seconds
            best[index] = min(best[index], seconds(run))
            while time.perf_counter() < deadline:
                best[index] = min(best[index], seconds(run))
    return best


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def check(contest: Contest) -> None:
    ours, theirs = contest.answers()
    difference = np.max(np.abs(ours - theirs)) / np.max(np.abs(theirs))
    if not difference <= contest.tolerance:
        raise SystemExit(f"{contest.work}: the answers differ by {difference:.1e}, above {contest.tolerance}")


def line(contest: Contest, times: list[float]) -> str:
    our_time, peer_time = (1e9 * best / contest.units for best in times)
    ratio = peer_time / our_time
    verdict = f"{figure(ratio)}x | {contest.goal:g}x{'' if ratio >= contest.goal else ', missed'}"
    return f"| {contest.work} | {contest.peer_name} | {figure(peer_time)} | {figure(our_time)} | {verdict} |"


def hold(contest: Contest) -> None:
    check(contest)
    print(line(contest, best_times(contest.ours, contest.peer)), flush=True)
