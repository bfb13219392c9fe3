"""The benchmark. Usage: run.py PREFIX [WORD], where only the rows whose name contains WORD are timed."""

import ctypes as ct
import re
import sys
import tempfile
from pathlib import Path

import scipy

import fitpack
import gcv
import scaling
from bindings import Knotwork
from contests import Contests
from timing import hold

# Each names its LIBRARY, and has Contests(library, scratch) to iterate over and growth(library, count).
FAMILIES = [gcv, fitpack]


def main(prefix: str, word: str = "") -> None:
    library = Path(prefix).resolve() / "lib/libknotwork.so"
    knotwork = Knotwork(library)
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or ["unknown processor"]
    print(f"{processor[0]}, {knotwork.library.knotwork_simd_level().decode()}, SciPy {scipy.__version__}\n")
    with tempfile.TemporaryDirectory() as scratch:
        contests = Contests(knotwork, Path(scratch))
        if contests.listing is None:
            print("KNOTWORK_REFERENCE is not set, so the rows against the published listings are left out.\n")
        print("| Work | Peer | Peer, ns | knotwork, ns | Ratio | Goal |\n|---|---|---|---|---|---|")
        rows = [*(contests.against_listings() if contests.listing else []), *contests.against_libraries()]
        for family in FAMILIES:
            rows += family.Contests(ct.CDLL(str(library.with_name(f"lib{family.LIBRARY}.so"))), Path(scratch))
        for prepare in rows:
            contest = prepare()
            if word in contest.work:
                hold(contest)
    if word in "scaling":
        scaling.report(library, FAMILIES)


if __name__ == "__main__":
    main(*sys.argv[1:])
