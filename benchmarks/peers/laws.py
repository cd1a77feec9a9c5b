"""The workloads' laws, written once for any library that has the usual functions.

A law reads its numbers by name. `numbers` gives them for a stretch that starts at some time, so a
spline is one cubic within each stretch and no peer has to look up a knot.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Values = Mapping[str, Any]
Slopes = Callable[[Any, Any, Any, Values], list[Any]]


@dataclass(frozen=True)
class Shape:
    """What decides the form of a run's equations."""

    workload: str
    controller: str
    states: int
    trajectory: int


def shape_of(workload: str, run: Mapping[str, Any]) -> Shape:
    kind = int(run["values"].get("optimum_type", 0))
    return Shape(workload, run["controller"], len(run["start"]), kind)


def numbers(shape: Shape, values: Values, start: float) -> dict[str, float]:
    found = dict(values)
    if shape.trajectory == 2:
        knot = int(start / values["optimum_2_spacing"] + 1e-9)
        found["knot"] = knot
        for i in range(1, shape.states + 1):
            a, b, c, d = (values[f"optimum_2_level_{i}_{(knot + k) % 8 + 1}"] for k in range(-1, 3))
            cubic = [a + 4 * b + c, 3 * (c - a), 3 * (a - 2 * b + c), d - a + 3 * (b - c)]
            found |= {f"cubic_{i}_{k}": term / 6 for k, term in enumerate(cubic)}
    return found


def total(terms: Sequence[Any]) -> Any:
    return sum(terms[1:], terms[0])


def sinusoids(m: Any, v: Values, name: str, i: int, terms: int, t: Any) -> Any:
    waves = [
        m.sin(v[f"{name}_frequency_{i}_{j}"] * t + v[f"{name}_phase_{i}_{j}"])
        for j in range(1, terms + 1)
    ]
    return v[f"{name}_amplitude"] / terms * total(waves)


def optimum(m: Any, v: Values, shape: Shape, t: Any) -> list[Any]:
    axes = range(1, shape.states + 1)
    if shape.trajectory == 0:
        return [sinusoids(m, v, "optimum", i, 1, t) for i in axes]
    if shape.trajectory == 1:
        return [sinusoids(m, v, "optimum_1", i, 2, t) for i in axes]
    if shape.trajectory == 2:
        u = t / v["optimum_2_spacing"] - v["knot"]
        return [
            v[f"cubic_{i}_0"]
            + u * (v[f"cubic_{i}_1"] + u * (v[f"cubic_{i}_2"] + u * v[f"cubic_{i}_3"]))
            for i in axes
        ]
    if shape.trajectory == 3:
        risen = [(1 + m.tanh(t - k * v["optimum_3_spacing"])) / 2 for k in range(1, 5)]
        levels = [[v[f"optimum_3_level_{i}_{k}"] for k in range(1, 6)] for i in axes]
        return [a[0] + total([(a[k + 1] - a[k]) * risen[k] for k in range(4)]) for a in levels]
    reach = v["optimum_4_amplitude"]
    moved = reach * m.tanh(v["optimum_4_speed"] / reach * t)
    return [v[f"optimum_4_direction_{i}"] * moved for i in axes]


def schedule(m: Any, v: Values, controller: str, t: Any) -> tuple[Any, Any, Any]:
    """nu, phi and eta."""
    if controller == "exponential":
        phi = m.exp(2 * v["exponential.lambda"] * t)
        return m.exp(v["exponential.p"] * v["exponential.lambda"] * t), phi, phi - 1
    if controller == "asymptotic":
        g = 1 + v["asymptotic.beta"] * t
        return g ** (2 / 3), g * g, g * g * g - 1
    return 1.0, 1.0, t


def paper_slopes(m: Any, t: Any, x: Any, v: Values) -> list[Any]:
    nu, phi, eta = schedule(m, v, "exponential", t)
    e1 = x[0] + 1 - v["a1"] * m.sin(v["w1"] * t)
    e2 = x[1] - 1 - v["a2"] * m.cos(v["w2"] * t)
    fed = phi * (0.2 * m.sin(0.5 * t) + e1**2 + e2**2)
    return [
        nu * 0.15**0.5 * m.cos(10 * eta + 10 * fed),
        nu * 0.24**0.5 * m.cos(12 * eta + 11 * fed),
    ]


def functions_slopes(m: Any, t: Any, x: Any, v: Values) -> list[Any]:
    nu, phi, eta = schedule(m, v, "exponential", t)
    e1 = x[0] - v["a"] * m.sin(v["w"] * t)
    e2 = x[1] - 1 - v["a"] * m.cos(v["w"] * t)
    e3 = x[2] + 0.5
    logarithm = m.log(1 + e1**2 + e2**2)  # not every peer has log1p
    y = v["c"] * logarithm + m.tanh(e2 - e3) ** 2 + (1 + e1**2 + e3**2) ** 1.3 - 1
    return [nu * (0.01 * w) ** 0.5 * m.cos(w * eta + 20 * phi * y) for w in (40, 47, 58)]


def plant_slopes(m: Any, t: Any, x: Any, v: Values) -> list[Any]:
    u1, u2, mean, g1, g2, z1, v1, z2, v2 = (x[i] for i in range(9))
    s1, s2, wn = m.sin(20 * t), m.sin(27 * t), v["wn"]
    ripple = 1 + (z1 - v["a"] * m.sin(v["w"] * t)) ** 2 + 2 * (z2 - 1) ** 2 - mean
    law = [-v["k"] * g1, -v["k"] * g2, 2 * ripple]
    filters = [4 * (ripple * 40 * s1 - g1), 4 * (ripple * 40 * s2 - g2)]
    first = [v1, wn * wn * (u1 + 0.05 * s1 - z1) - 1.4 * wn * v1]
    return law + filters + first + [v2, wn * wn * (u2 + 0.05 * s2 - z2) - 1.4 * wn * v2]


def slopes_of(shape: Shape) -> Slopes:
    def family_slopes(m: Any, t: Any, x: Any, v: Values) -> list[Any]:
        name, n = shape.controller, shape.states
        nu, phi, eta = schedule(m, v, name, t)
        e = [x[i] - best for i, best in enumerate(optimum(m, v, shape, t))]
        rows = [
            total(
                [v[f"hessian_{i + 1}_{j + 1}"] * (0.5 if i == j else 1) * e[j] for j in range(i, n)]
            )
            for i in range(n)
        ]
        y = sinusoids(m, v, "optimal_cost", 1, 1, t) + total([e[i] * rows[i] for i in range(n)])
        fed = v[f"{name}.k"] * phi * y
        omegas = [v[f"{name}.omega_{i + 1}"] for i in range(n)]
        return [
            nu * (v[f"{name}.alpha"] * omega) ** 0.5 * m.cos(omega * eta + fed) for omega in omegas
        ]

    typed: dict[str, Slopes] = {
        "paper": paper_slopes,
        "lone": paper_slopes,
        "functions": functions_slopes,
        "plant": plant_slopes,
    }
    return typed.get(shape.workload, family_slopes)
