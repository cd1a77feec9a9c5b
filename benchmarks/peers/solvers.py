"""Each peer integrates one run and returns its path and the seconds that one lane took.

Batch peers get the same run in every lane, so that no lane ever waits for another. Compilation is
done before the clock starts.
"""

import math
import time
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from laws import Shape, Values, numbers, slopes_of

Path = list[list[float]]
Solver = Callable[[Shape, Values, Sequence[float], float], tuple[Path, float]]


def start_of(shape: Shape, values: Values) -> list[float]:
    return [values[f"initial_{i + 1}"] for i in range(shape.inputs)]


def stretches(times: Sequence[float]) -> list[tuple[float, float]]:
    return list(zip([0.0, *times], times, strict=False))


def with_scipy(
    shape: Shape, values: Values, times: Sequence[float], tolerance: float
) -> tuple[Path, float]:
    from scipy.integrate import solve_ivp

    law, path = slopes_of(shape), [start_of(shape, values)]
    began = time.perf_counter()
    for span in stretches(times):
        v = numbers(shape, values, span[0])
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
    return path[1:], time.perf_counter() - began


@cache
def heyoka_integrator(shape: Shape, names: tuple[str, ...], tolerance: float, lanes: int) -> Any:
    import heyoka
    import numpy

    x = [heyoka.expression(f"x{i}") for i in range(shape.inputs)]
    slopes = slopes_of(shape)(
        heyoka, heyoka.time, x, {name: heyoka.par[i] for i, name in enumerate(names)}
    )
    state = numpy.zeros((shape.inputs, lanes))
    return heyoka.taylor_adaptive_batch(
        list(zip(x, slopes, strict=True)), state, tol=tolerance, fast_math=True
    )


def with_heyoka(vectors: int) -> Solver:
    def solve(
        shape: Shape, values: Values, times: Sequence[float], tolerance: float
    ) -> tuple[Path, float]:
        import heyoka

        lanes = vectors * heyoka.recommended_simd_size()
        taylor = heyoka_integrator(shape, tuple(numbers(shape, values, 0)), tolerance, lanes)
        taylor.set_time(0.0)
        taylor.state.T[:] = start_of(shape, values)
        path, seconds = [], 0.0
        for start, end in stretches(times):
            taylor.pars.T[:] = list(numbers(shape, values, start).values())[: len(taylor.pars)]
            began = time.perf_counter()
            taylor.propagate_until(end)
            seconds += time.perf_counter() - began
            path.append(taylor.state[:, 0].tolist())
        return path, seconds / lanes

    return solve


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


def with_diffrax(
    shape: Shape, values: Values, times: Sequence[float], tolerance: float
) -> tuple[Path, float]:
    import numpy

    lanes = 128 // shape.inputs
    stretch = diffrax_stretch(shape)
    x = numpy.tile(start_of(shape, values), (lanes, 1))
    path, seconds = [], 0.0
    for start, end in stretches(times):
        v = {
            name: numpy.full(lanes, float(value))
            for name, value in numbers(shape, values, start).items()
        }
        stretch(x, v, start, start, tolerance).block_until_ready()
        began = time.perf_counter()
        x = numpy.asarray(stretch(x, v, start, float(end), tolerance))
        seconds += time.perf_counter() - began
        path.append(x[0].tolist())
    return path, seconds / lanes
