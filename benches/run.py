"""The benchmark. Usage: run.py PREFIX [WORD], where only the rows whose name contains WORD are timed.

The name of a row of the survey counts as starting with "survey ".
"""

import ctypes as ct
import os
import re
import sys
import tempfile
from pathlib import Path

import scipy

import constrained
import fitpack
import gcv
import modern
import scaling
import survey
from bindings import Knotwork
from contests import Contests
from timing import HEADING, hold

# Each names its LIBRARY, and has Contests(library, scratch) to iterate over and growth(library, count).
FAMILIES = [gcv, fitpack]


def main(prefix: str, word: str = "") -> None:
    library = Path(prefix).resolve() / "lib/libknotwork.so"
    knotwork = Knotwork(library)
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or ["unknown processor"]
    print(f"{processor[0]}, {knotwork.library.knotwork_simd_level().decode()}, SciPy {scipy.__version__}\n")
    with tempfile.TemporaryDirectory() as scratch:
        contests, has_listings = Contests(knotwork, Path(scratch)), "KNOTWORK_REFERENCE" in os.environ
        if not has_listings:
            print("KNOTWORK_REFERENCE is not set, so the rows against the published listings are left out.\n")
        rows = [*(contests.against_listings() if has_listings else []), *contests.against_libraries()]
        rows += [*modern.Contests(knotwork, library, Path(scratch)), *constrained.contests(knotwork)]
        families = {
            family: family.Contests(ct.CDLL(str(library.with_name(f"lib{family.LIBRARY}.so"))), Path(scratch))
            for family in FAMILIES
        }
        for family_rows in families.values():
            rows += family_rows
        chosen = [row for row in rows if word in row.work]
        if chosen:
            print(HEADING)
        for row in chosen:
            hold(row())
        survey.report(contests, families[gcv], families[fitpack], word)
    if word in "scaling":
        scaling.report(library, FAMILIES)


if __name__ == "__main__":
    main(*sys.argv[1:])
