"""Every routine that does numerical work, at three sizes, beside what a user would pick instead."""

import fitpack
import gcv
from contests import Contests
from survey_classic import Classic
from survey_families import Families
from survey_modern import Modern
from survey_peers import LeftOut, Peers
from timing import HEADING, best_times, check, figure, line, seconds

SIZES = {"10": 10, "1,000": 1000, "1e6": 1_000_000}

# A peer that takes longer than this is timed only once.
SLOW_SECONDS = 0.5


def report(classic: Contests, gcv_family: gcv.Contests, fitpack_family: fitpack.Contests, word: str) -> None:
    peers = Peers(classic, gcv_family, fitpack_family)
    entries = [it for it in (*Classic(peers), *Families(peers), *Modern(peers)) if word in f"survey {it.work}"]
    if not entries:
        return
    print("\nThe peer's time over ours. SciPy's includes Python's; all other small calls are looped in C.\n")
    print(f"| Work | Peer | Size in | {' | '.join(SIZES)} |\n|{'---|' * (3 + len(SIZES))}")
    behind, left_out = [], []
    for entry in entries:
        cells = []
        for label, size in SIZES.items():
            work = f"{entry.work}, {label} {entry.unit}"
            try:
                contest = entry.prepare(work, size)
            except LeftOut as reason:
                cells.append("-")
                left_out.append(f"- {work}: {reason}.")
                continue
            contest.work, contest.peer_name, contest.goal = work, entry.peer_name, 1
            is_slow = seconds(lambda: check(contest)) > SLOW_SECONDS  # noqa: B023
            times = best_times(contest.ours, contest.peer, turns=1 if is_slow else 4, turn_seconds=0.04)
            cells.append(f"{figure(times[1] / times[0])}x")
            if times[1] < times[0]:
                behind.append(line(contest, times))
        print(f"| {entry.work} | {entry.peer_name} | {entry.unit} | {' | '.join(cells)} |", flush=True)
    if left_out:
        print("\nLeft out:\n", *left_out, sep="\n")
    if behind:
        print("\nWhere knotwork is behind:\n", HEADING, *behind, sep="\n")
