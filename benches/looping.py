"""Repeats small calls in C, so that Python's own time does not count."""

import ctypes as ct
from collections.abc import Callable
from functools import cache
from pathlib import Path

import bindings
from bindings import Array, Routine, address

POINTS_A_RUN = 20_000
MOST_ARGUMENTS = 28


def calls_for(points: int) -> int:
    return max(1, POINTS_A_RUN // points)


@cache
def compiled(scratch: Path, name: str, *libraries: str) -> ct.CDLL:
    """One of the C files in this folder."""
    source = str(bindings.ROOT / f"benches/{name}.c")
    compiler = ["cc", "-std=c99", "-Wall", "-Wextra", "-Werror", source, *libraries]
    return bindings.build_library(scratch / f"{name}.so", compiler)


def argument_list(arguments: list[Array | ct.c_void_p | int]) -> ct.Array[ct.c_void_p]:
    """Arrays go by reference, and integers by value."""
    return (ct.c_void_p * MOST_ARGUMENTS)(
        *(it if isinstance(it, ct.c_void_p | int) else address(it) for it in arguments)
    )


class Looper:
    def __init__(self, scratch: Path) -> None:
        self.loops = compiled(scratch, "repeat")

    def repeated(
        self, routine: Routine, arrays: list[Array], calls: int, moving: tuple[int, ...] = ()
    ) -> Callable[[], object]:
        """The arguments in `moving` go on by one double with each call."""
        pointers = argument_list([*arrays])
        steps = (ct.c_int * MOST_ARGUMENTS)(*(8 * (index in moving) for index in range(MOST_ARGUMENTS)))
        return lambda: (self.loops.repeat(routine, calls, len(arrays), pointers, steps), arrays)

    def looped(self, routine: Routine, calls: int) -> Routine:
        """Stands in for the routine in the bindings, and makes each of their calls so many times."""
        still = (ct.c_int * MOST_ARGUMENTS)()
        return lambda *arguments: self.loops.repeat(routine, calls, len(arguments), argument_list([*arguments]), still)
