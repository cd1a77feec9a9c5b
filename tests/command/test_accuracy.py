"""Awkward costs, and stored draws, against SciPy's DOP853."""

import h5py
import numpy as np
import pytest
from conftest import run, seekbench, table, write
from scipy.integrate import solve_ivp

HORIZON = 6
LAW = {"type": "exponential", "lambda": 0.15, "p": 0.6}


def solve(cost, optimum, start, alpha, omega, k):
    """The inputs at the horizon, and the RMS error over its last tenth."""

    def slope(t, x):
        g = np.exp(LAW["lambda"] * t)
        phase = omega * (g * g - 1) + k * g * g * cost(x, t)
        return g ** LAW["p"] * np.sqrt(alpha * omega) * np.cos(phase)

    times = np.linspace(0.9 * HORIZON, HORIZON, 2001)
    scale = np.sqrt(np.max(alpha))
    path = solve_ivp(
        slope, (0, HORIZON), start, "DOP853", times, rtol=1e-11, atol=1e-11 * scale, max_step=2e-3
    ).y
    errors = [np.sum((x - optimum(t)) ** 2) for x, t in zip(path.T, times, strict=True)]
    return path[:, -1], np.sqrt(np.mean(errors))


def formula(text):
    code = compile(text.replace("^", "**"), "formula", "eval")
    names = {name: getattr(np, name) for name in ["sin", "exp", "tanh", "abs", "sqrt", "log"]}
    return lambda x1, t: eval(code, names, {"x1": x1, "t": t})


AWKWARD = {
    "large offset": ("150 + E^2", "0.2*sin(t)", 1),
    "dither turned backwards": ("-25 + E^2", "0.2*sin(t)", 1),
    "fast optimal cost": ("0.3*sin(300*t) + E^2", "0.2*sin(t)", 1),
    "fast optimum": ("E^2", "0.05*sin(400*t)", 1),
    "narrow pulse": ("2*exp(-((t - 5.123)/0.004)^2) + E^2", "0", 1),
    "sharp step": ("E^2", "0.2*tanh((t - 5.5)/0.002)", 1),
    "tiny scale": ("1e12*E^2", "2e-7*sin(t)", 1e-6),
    "huge scale": ("1e-12*E^2", "2e5*sin(t)", 1e6),
    "far optimum": ("E^2", "1000 + 0.2*sin(t)", 1),
    "steep walls": ("exp(3*E) - 3*E + 20*E^4", "0.2*sin(t)", 1),
    "ripples": ("E^2 + 0.02*sin(40*E)^2", "0.2*sin(t)", 1),
    "kink": ("abs(E)", "0.2*sin(t)", 1),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_the_tolerance_holds(name):
    cost, optimum, scale = AWKWARD[name]
    cost = cost.replace("E", f"(x1 - ({optimum}))")
    height, place = formula(cost), formula(optimum)
    start = place(0, 0) + 0.4 * scale
    gains = {"alpha": 0.05 * scale**2, "omega": 40, "k": 4}
    exact, envelope = solve(height, lambda t: place(0, t), [start], **gains)
    problem = {"cost": cost, "optimum": [optimum], "initial": [start]}
    path = write({"horizon": HORIZON, "problem": problem, "controllers": [LAW | gains]})
    for engine in ["simd", "reference"]:
        (row,) = table(seekbench("simulate", path, "--times", HORIZON, "--engine", engine).stdout)
        assert row["status"] == "0", engine
        assert abs(float(row["x1"]) - exact[0]) <= 1e-3 * envelope, engine


def test_the_stored_draws_are_the_ones_that_the_dynamics_use():
    sinusoid = {"type": "sinusoids", "terms": 1, "amplitude": 0.3}
    problem = {
        "family": "quadratic",
        "kappa1": {"uniform": [1, 2]},
        "kappa2": {"uniform": [2, 5]},
        "trajectory": sinusoid,
        "optimal_cost": sinusoid,
    }
    gains = {"name": "c", "alpha": 0.05, "omega": {"uniform": [40, 60]}, "k": {"uniform": [3, 5]}}
    path = run(
        {"scenarios": 3, "horizon": HORIZON, "problem": problem, "controllers": [LAW | gains]}
    )
    with h5py.File(path) as result:
        v = {name: column[2] for name, column in result["scenarios"].items()}
        final_error = result["runs/c/final_error"][2]

    def wave(name, i, t):
        return 0.3 * np.sin(v[f"{name}_frequency_{i}_1"] * t + v[f"{name}_phase_{i}_1"])

    def optimum(t):
        return np.array([wave("optimum", 1, t), wave("optimum", 2, t)])

    hessian = np.array([[v["hessian_1_1"], v["hessian_1_2"]], [v["hessian_1_2"], v["hessian_2_2"]]])
    assert np.linalg.eigvalsh(hessian) == pytest.approx([v["kappa1"], v["kappa2"]])
    exact, envelope = solve(
        lambda x, t: wave("optimal_cost", 1, t) + (x - optimum(t)) @ hessian @ (x - optimum(t)) / 2,
        optimum,
        [v["initial_1"], v["initial_2"]],
        0.05,
        np.array([v["c.omega_1"], v["c.omega_2"]]),
        v["c.k"],
    )
    assert abs(final_error - np.linalg.norm(exact - optimum(HORIZON))) <= 1e-3 * envelope


@pytest.mark.long
def test_the_engines_agree_on_a_rugged_cost():
    problem = {
        "cost": "4*sin(5*t) + x1^2 + x2^2 + 3*sin(6*x1)^2 + 3*sin(7*x2 + 5*x1)^2",
        "optimum": [0, 0],
        "initial": {"ball": 1},
    }
    gains = {"alpha": {"loguniform": [0.1, 3]}, "omega": 30, "k": {"loguniform": [0.3, 10]}}
    controllers = [{"type": "classical", **gains}]
    experiment = {"scenarios": 60, "horizon": 10, "problem": problem, "controllers": controllers}
    ours = h5py.File(run(experiment))["runs/classical"]
    tight = run(experiment, "--engine", "reference", "--tolerance", "1e-4", output="tight.h5")
    truth = h5py.File(tight)["runs/classical"]
    assert not ours["status"][:].any() and not truth["status"][:].any()
    gap = np.abs(ours["final_error"][:] - truth["final_error"][:])
    envelope = np.sqrt(np.mean(truth["rms_error"][:, 90:] ** 2, axis=1))
    assert (gap <= 1e-3 * envelope).all()
