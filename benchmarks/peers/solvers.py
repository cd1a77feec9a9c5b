"""Each peer integrates runs of one shape, and returns their paths and the seconds that they took.

A batch has different runs in its lanes. One that cannot be filled repeats them, and is charged only
for the share that is new. Compilation is done before the clock starts.
"""

import itertools
import math
import time
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy
from laws import Shape, Values, numbers, slopes_of

Run = Mapping[str, Any]
Paths = list[list[list[float]]]
Solver = Callable[[Shape, Sequence[Run], Sequence[float], float], tuple[Paths, float]]


def stretches(times: Sequence[float]) -> list[tuple[float, float]]:
    return list(zip([0.0, *times], times, strict=False))


def in_batches(lanes: int, solve_batch: Solver) -> Solver:
    def solve(
        shape: Shape, runs: Sequence[Run], times: Sequence[float], tolerance: float
    ) -> tuple[Paths, float]:
        paths: Paths = []
        seconds = 0.0
        for first in range(0, len(runs), lanes):
            new = runs[first : first + lanes]
            batch = list(itertools.islice(itertools.cycle(new), lanes))
            found, taken = solve_batch(shape, batch, times, tolerance)
            paths += found[: len(new)]
            seconds += taken * len(new) / lanes
        return paths, seconds

    return solve


def scipy_run(
    shape: Shape, runs: Sequence[Run], times: Sequence[float], tolerance: float
) -> tuple[Paths, float]:
    from scipy.integrate import solve_ivp

    law, path = slopes_of(shape), [runs[0]["start"]]
    began = time.perf_counter()
    for span in stretches(times):
        v = numbers(shape, runs[0]["values"], span[0])
        solved = solve_ivp(
            lambda t, x, v=v: law(math, t, x.tolist(), v),
            span,
            path[-1],
            "DOP853",
            [span[1]],
            rtol=1e-13,
            atol=tolerance,
        )
        path.append(solved.y[:, -1].tolist())
    return [path[1:]], time.perf_counter() - began


@cache
def heyoka_integrator(shape: Shape, names: tuple[str, ...], tolerance: float, lanes: int) -> Any:
    import heyoka

    x = [heyoka.expression(f"x{i}") for i in range(shape.states)]
    slopes = slopes_of(shape)(
        heyoka, heyoka.time, x, {name: heyoka.par[i] for i, name in enumerate(names)}
    )
    kind = heyoka.taylor_adaptive if lanes == 1 else heyoka.taylor_adaptive_batch
    state = numpy.zeros(shape.states if lanes == 1 else (shape.states, lanes))
    return kind(list(zip(x, slopes, strict=True)), state, tol=tolerance, fast_math=True)


def heyoka_batch(
    shape: Shape, runs: Sequence[Run], times: Sequence[float], tolerance: float
) -> tuple[Paths, float]:
    lanes = len(runs)
    names = tuple(numbers(shape, runs[0]["values"], 0))
    taylor = heyoka_integrator(shape, names, tolerance, lanes)
    if lanes == 1:
        taylor.time = 0.0
    else:
        taylor.set_time(0.0)
    by_lane = taylor.state.reshape(-1, lanes).T
    by_lane[:] = [run["start"] for run in runs]
    states, seconds = [], 0.0
    for start, end in stretches(times):
        values = [list(numbers(shape, run["values"], start).values()) for run in runs]
        taylor.pars.reshape(-1, lanes).T[:] = numpy.array(values)[:, : len(taylor.pars)]
        began = time.perf_counter()
        taylor.propagate_until(end)
        seconds += time.perf_counter() - began
        states.append(by_lane.copy())
    return numpy.swapaxes(states, 0, 1).tolist(), seconds


@cache
def diffrax_stretch(shape: Shape) -> Any:
    import diffrax
    import jax

    jax.config.update("jax_enable_x64", True)
    law = slopes_of(shape)
    term = diffrax.ODETerm(lambda t, x, v: jax.numpy.stack(law(jax.numpy, t, x, v)))

    def one(x: Any, v: Values, start: float, end: float, tolerance: float) -> Any:
        control = diffrax.PIDController(rtol=0, atol=tolerance)
        solved = diffrax.diffeqsolve(
            term,
            diffrax.Dopri8(),
            start,
            end,
            None,
            x,
            v,
            stepsize_controller=control,
            max_steps=None,
            adjoint=diffrax.ForwardMode(),
            throw=False,
        )
        return solved.ys[0]

    return jax.jit(jax.vmap(one, (0, 0, None, None, None)))


def diffrax_batch(
    shape: Shape, runs: Sequence[Run], times: Sequence[float], tolerance: float
) -> tuple[Paths, float]:
    stretch = diffrax_stretch(shape)
    x = numpy.array([run["start"] for run in runs], dtype=float)
    states, seconds = [], 0.0
    for start, end in stretches(times):
        values = [numbers(shape, run["values"], start) for run in runs]
        v = {name: numpy.array([float(lane[name]) for lane in values]) for name in values[0]}
        stretch(x, v, start, start, tolerance).block_until_ready()
        began = time.perf_counter()
        x = numpy.asarray(stretch(x, v, start, float(end), tolerance))
        seconds += time.perf_counter() - began
        states.append(x)
    return numpy.swapaxes(states, 0, 1).tolist(), seconds
