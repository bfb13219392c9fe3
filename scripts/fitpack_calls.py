"""Calls FITPACK's curve routines, ours or the reference's, with arguments given by name."""

import ctypes as ct
import os
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from bindings import ROOT, Array, address

Arguments = dict[str, Any]

SIGNATURES = {
    "curfit": "iopt m x y w xb xe k s nest n t c fp wrk lwrk iwrk ier",
    "percur": "iopt m x y w k s nest n t c fp wrk lwrk iwrk ier",
    "parcur": "iopt ipar idim m u mx x w ub ue k s nest n t nc c fp wrk lwrk iwrk ier",
    "clocur": "iopt ipar idim m u mx x w k s nest n t nc c fp wrk lwrk iwrk ier",
    "concur": "iopt idim m u mx x xx w ib db nb ie de ne k s nest n t nc c np cp fp wrk lwrk iwrk ier",
    "cocosp": "m x y w n t e maxtr maxbin c fp sx bind wrk lwrk iwrk kwrk ier",
    "concon": "iopt m x y w v s nest maxtr maxbin n t c fp sx bind wrk lwrk iwrk kwrk ier",
}
REALS = {"x", "y", "w", "xb", "xe", "s", "t", "c", "fp", "wrk", "u", "ub", "ue", "xx", "db", "de", "cp", "e", "v", "sx"}
QUADRUPLE = np.dtype([("low", np.uint64), ("high", np.uint64)])
REBIAS = np.uint64((16383 - 1023) << 48)
SIGN = np.uint64(1 << 63)


def to_quadruple(values: Array) -> Array:
    bits, wide = values.view(np.uint64), np.zeros(len(values), QUADRUPLE)
    wide["high"] = np.where(values == 0, 0, bits & SIGN | ((bits & ~SIGN) >> 4) + REBIAS)
    wide["low"] = bits << 60
    return wide


def from_quadruple(wide: Array) -> Array:
    """Rounds towards zero. What a double cannot hold becomes 0 or NaN."""
    size = wide["high"] & ~SIGN
    values = (wide["high"] & SIGN | (size - REBIAS) << 4 | wide["low"] >> 60).view(np.float64)
    return np.where(size < REBIAS, 0, np.where(size >= REBIAS + np.uint64(2047 << 48), np.nan, values))


@dataclass
class Fitpack:
    library: ct.CDLL
    prefix: str = ""
    real: np.dtype[Any] = np.dtype(np.float64)

    def routine(self, name: str) -> Callable[..., object]:
        return self.library[f"{self.prefix}{name}_"]

    def stored(self, arguments: Arguments) -> dict[str, Array]:
        """Each argument in an array of its own, which the routine may write."""
        arrays = {
            name: np.array(value, float if name in REALS else np.int32, ndmin=1) for name, value in arguments.items()
        }
        narrow = to_quadruple if self.real == QUADRUPLE else lambda values: values.astype(self.real)
        return {name: narrow(array) if name in REALS else array for name, array in arrays.items()}

    def doubles(self, array: Array) -> Array:
        return from_quadruple(array) if self.real == QUADRUPLE else array.astype(float)

    def pointers(self, routine: str, arrays: dict[str, Array]) -> list[ct.c_void_p]:
        return [address(arrays[name]) for name in SIGNATURES[routine].split()]


def ours(prefix: Path, dialect: str) -> Fitpack:
    """From an installed tree. The dialect is "", "r8" or "e"."""
    name = "-".join(filter(None, ["knotwork-fitpack", dialect]))
    real = np.dtype(np.float64 if dialect else np.float32)
    return Fitpack(ct.CDLL(str(prefix.resolve() / f"lib/lib{name}.so")), name.replace("-", "_") + "_", real)


def reference(build: str) -> Fitpack:
    """One of the libraries of scripts/fitpack.sh, which is run if it has not been."""
    folder = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "fitpack"
    if not (folder / "libfitpack.a").exists():
        subprocess.run([ROOT / "scripts/fitpack.sh", folder], check=True)
    return Fitpack(
        ct.CDLL(str(folder / f"{build}.so")), "", QUADRUPLE if build == "quadruple" else np.dtype(np.float64)
    )


def workspace(routine: str, given: Arguments) -> Arguments:
    """Every argument that is not given, at the least size that the original accepts."""
    m, k, idim, nest, maxbin = (given.get(name, 1) for name in ("m", "k", "idim", "nest", "maxbin"))
    if routine in ("cocosp", "concon"):
        lwrk, kwrk = (
            4 * m + (7 + (routine == "concon")) * nest + maxbin * (maxbin + nest + 1),
            4 * given["maxtr"] + 2 * maxbin + 2,
        )
    else:
        lwrk, kwrk = m * (k + 1) + nest * (idim + (7 + 5 * k if routine in ("percur", "clocur") else 6 + 3 * k)), nest
    sizes = {"lwrk": lwrk, "kwrk": kwrk, "mx": m * idim, "nc": nest * idim, "np": 2 * (k + 1) * idim}
    lengths = {
        "t": nest,
        "c": nest * idim,
        "wrk": lwrk,
        "iwrk": kwrk,
        "u": m,
        "xx": m * idim,
        "cp": sizes["np"],
        "sx": m,
        "bind": nest,
    }
    rest = sizes | {name: np.zeros(length) for name, length in lengths.items()}
    return {name: given.get(name, rest.get(name, 0)) for name in SIGNATURES[routine].split()}
