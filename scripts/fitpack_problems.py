"""Seeded problems for FITPACK's fitters. Every number in them is exact in single precision."""

from dataclasses import dataclass

import numpy as np

from bindings import Array
from fitpack_calls import Arguments, workspace

FITTERS = ("curfit", "percur", "parcur", "clocur", "concur", "curfit", "cocosp", "concon")


@dataclass
class Problem:
    routine: str
    arguments: Arguments
    steps: list[Arguments]
    """What changes before each call."""
    needs_e: bool = False
    """Whether only the dialect with E accepts it."""


def rounded(values: Array | float, bits: int) -> Array:
    return np.asarray(np.round(np.asarray(values) * 2.0**bits) / 2.0**bits, np.float32).astype(float)


def signal(rng: np.random.Generator, x: Array) -> Array:
    """A wave, a peak, a step, a chirp, a cusp or growth."""
    at, centre = (x - x[0]) / (x[-1] - x[0]), rng.random()
    shapes = [
        np.sin(rng.uniform(2, 25) * at + 6 * centre),
        np.exp(-(((at - centre) / rng.uniform(0.02, 0.2)) ** 2)),
        np.tanh((at - centre) * rng.uniform(5, 200)),
        np.sin(rng.uniform(10, 40) * at**2),
        np.sqrt(np.abs(at - centre)),
        np.exp(3 * at) / 10,
    ]
    return np.asarray(shapes[rng.integers(len(shapes))])


def given_knots(rng: np.random.Generator, x: Array, degree: int, nest: int) -> Arguments:
    """Often too many for the points near them."""
    wanted = rng.integers(0, min(nest - 2 * degree - 1, 2 + len(x) // 2))
    interior = np.unique(rounded(rng.uniform(x[0], x[-1], wanted), 14))
    knots = np.concatenate([x[:1].repeat(degree + 1), interior, x[-1:].repeat(degree + 1)])
    return {"n": len(knots), "t": np.pad(knots, (0, nest - len(knots)))}


def spoiled(rng: np.random.Generator, arguments: Arguments) -> Arguments:
    """One change that is meant to give IER = 10."""

    def with_element(name: str, index: int, value: float) -> Arguments:
        return {name: np.where(np.arange(len(arguments[name])) == index, value, arguments[name])}

    abscissae = "u" if "u" in arguments else "x"
    changes: list[Arguments] = [
        *({name: arguments[name] - 1} for name in "lwrk kwrk mx nc np nb ne".split() if name in arguments),
        *({name: value} for name, value in [("iopt", 2), ("iopt", -2), ("k", 0), ("k", 6), ("m", 1), ("nest", 3)]),
        *({name: value} for name, value in [("s", -1), ("ipar", 2), ("idim", 0), ("idim", 11), ("ib", 4), ("ie", -1)]),
        *(
            {name: value}
            for name, value in [("maxtr", 0), ("maxbin", 0), ("xb", 1e6), ("xe", -1e6), ("ub", 1e6), ("ue", -1e6)]
        ),
        {"s": 0, "iopt": 0, "nest": arguments["m"]},
        {"iopt": -1, "n": 3},
        with_element(abscissae, 1, -1e6),
        *([with_element("w", 0, 0)] if "xb" not in arguments else []),
        *([with_element("x", 0, arguments["x"][1] if "v" in arguments else 99)] if "xb" not in arguments else []),
        *([{"k": 2}] if "ib" in arguments else []),
    ]
    possible = [change for change in changes if change.keys() <= arguments.keys()]
    return possible[rng.integers(len(possible))]


def convex_problem(rng: np.random.Generator, routine: str, x: Array, w: Array, noise: float) -> Problem:
    at, m = (x - x[0]) / (x[-1] - x[0]), len(x)
    truth = [np.sqrt(at + 0.02), np.exp(-4 * at), np.sin(6 * at), np.abs(at - 0.4)][rng.integers(4)]
    bends = -np.gradient(np.gradient(truth, at), at)
    signs = np.where(np.abs(bends) < rng.choice([0, 0.3]) * np.max(np.abs(bends)), 0, np.where(bends > 1e-9, 2, -0.5))
    nest = int(rng.integers(8, min(m + 5, 22)))
    given: Arguments = {"m": m, "x": x, "y": rounded(truth + noise * rng.normal(size=m), 20), "w": w, "nest": nest}
    given |= {"maxtr": 1000, "maxbin": nest if rng.random() < 0.85 else 2}
    if routine == "cocosp":
        given |= given_knots(rng, x, 3, nest)
        wanted = np.interp(given["t"][3:], x, signs) if rng.random() < 0.7 else rng.integers(-1, 2, nest)
        return Problem(routine, workspace(routine, given | {"e": np.sign(wanted)}), [{}])
    targets = np.sum(w**2) * noise**2 * np.sort(10 ** rng.uniform(-0.5, 1.5, rng.integers(1, 4)))[::-1]
    steps = [{"iopt": min(step, 1), "s": float(np.float32(s))} for step, s in enumerate(targets)]
    return Problem(routine, workspace(routine, given | {"v": signs}), steps)


def smoothing_problem(rng: np.random.Generator, routine: str, x: Array, w: Array, noise: float) -> Problem:
    m, needs_e = len(x), routine == "curfit" and rng.random() < 0.2
    k, idim = int(rng.choice([1, 3, 5] if routine == "concur" else [1, 2, 3, 3, 4, 5])), 1
    if needs_e and m > 4:
        x = np.where(rng.random(m) < rng.choice([0, 0.1, 0.3]), np.roll(x, 1), x)
        x, w = np.sort(x), w * rng.choice([1, 1, 1, 1, 1, 1, 1, 1, int(rng.integers(2)), -1], m)
    if routine not in ("curfit", "percur"):
        idim = int(rng.choice([1, 2, 2, 3, 10], p=[0.1, 0.35, 0.3, 0.23, 0.02]))
    y = np.stack([signal(rng, x) + noise * rng.normal(size=m) for _ in range(idim)], axis=1)
    y = rounded(y + rng.choice([0, 0, 3]), 20)
    if routine == "clocur":
        y[-1] = y[0]
    most = m + 2 * k + 2
    given = {"m": m, "k": k, "w": w, "idim": idim, "nest": most}
    given |= {"x": x, "y": y[:, 0]} if routine in ("curfit", "percur") else {"u": x, "x": y.ravel()}
    lower, upper = x[0] - rng.choice([0, 0, 0.125]), x[-1] + rng.choice([0, 0, 0.125])
    given |= {"xb": lower, "xe": upper, "ub": lower, "ue": upper, "ipar": int(rng.integers(2))}
    for count, values, length in (("ib", "db", "nb"), ("ie", "de", "ne")):
        conditions = int(rng.integers((k + 1) // 2 + 1))
        end = np.concatenate([y[0 if count == "ib" else -1], rounded(rng.normal(size=2 * idim), 8)])
        given |= {count: conditions, values: end, length: conditions * idim}

    def target() -> float:
        usual = np.sum(w**2) * idim * noise**2
        factors = [rng.uniform(0.6, 1.6), 10 ** rng.uniform(-2, 3), 10 ** rng.uniform(-6, -2), 0, 1e20]
        return float(np.float32(usual * rng.choice(factors, p=[0.4, 0.38, 0.08, 0.1, 0.04])))

    kind = rng.choice(["fresh", "chain", "cramped", "given"], p=[0.45, 0.25, 0.15, 0.15])
    steps: list[Arguments] = [{"iopt": 0, "s": target()}]
    if kind == "chain":
        # After S = 0, the reference goes on from what it never set.
        steps = [{"iopt": min(step, 1), "s": s} for step, s in enumerate(filter(None, [target() for _ in range(4)]))]
    elif kind == "cramped":
        steps = [steps[0] | {"nest": int(rng.integers(2 * k + 3, most))}]
        steps += [{"iopt": 1, "nest": most}] if steps[0]["s"] else []
    elif kind == "given":
        parameter = np.linspace(0, 1, m) if routine in ("parcur", "clocur") and not given["ipar"] else x
        given, steps = given | given_knots(rng, parameter, k, most), [{"iopt": -1}]
    return Problem(routine, workspace(routine, given), steps or [{"iopt": 0, "s": 0}], needs_e)


def problem(seed: int) -> Problem:
    rng, routine = np.random.default_rng(seed), FITTERS[seed % len(FITTERS)]
    is_convex = routine in ("cocosp", "concon")
    m = int(
        rng.choice(
            [rng.integers(4 if is_convex else 2, 12), rng.integers(12, 60), rng.integers(60, 400)], p=[0.15, 0.6, 0.25]
        )
    )
    gaps = [np.ones(m), rng.uniform(0.5, 1.5, m), rng.exponential(size=m) + 0.02][rng.integers(3)]
    x = np.cumsum(np.ceil(64 * gaps)) / 2.0 ** rng.integers(4, 13) + rng.choice([0, -1, 10])
    w = rounded([np.ones(m), rng.uniform(0.5, 2, m), 10 ** rng.uniform(-1, 2, m)][rng.integers(3)], 6)
    made = (convex_problem if is_convex else smoothing_problem)(rng, routine, x, w, 10 ** rng.uniform(-4, -0.7))
    if rng.random() < 0.08:
        made.steps = [made.steps[0] | spoiled(rng, made.arguments)]
    return made
