"""Runs the manual's Python recipes on splines from the installed library. Usage: check_recipes.py PREFIX"""

import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
import scipy.interpolate as si
from numpy.testing import assert_allclose

from bindings import METHODS, ROOT, Knotwork


def main(prefix: str) -> None:
    recipes: dict[str, Any] = {}
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/modern.md").read_text(), re.DOTALL)
    exec(code, recipes)
    knotwork, x = Knotwork(Path(prefix).resolve() / "lib/libknotwork.so"), np.linspace(0, 0.96, 25)
    for method, degree, period in [("smoothing", 3, 0), ("smoothing", 5, 1), ("interpolation", 4, 1)]:
        (ours,) = knotwork.fit(
            x, np.sin(6 * x) + np.sin(999 * x**2) / 9, method=METHODS[method], degree=degree, period=period
        )
        exported, at = (degree, *ours.bspline()), x + 3 * period
        assert_allclose(recipes["for_scipy"](*exported, period != 0)(at), ours(at), atol=1e-12)
        tck = recipes["for_fitpack"](*exported)
        assert_allclose(si.splev(x, si.splder(tck)), ours(x, 1), atol=1e-10)
        assert_allclose(si.splev(x, si.splantider(tck), 1), ours(x), atol=1e-10)
        assert_allclose(knotwork.from_bspline(*tck)(x), ours(x), atol=1e-12)
    print("The manual's recipes for SciPy hold.")


if __name__ == "__main__":
    main(*sys.argv[1:])
