"""An optimum is found, or refused by name, and a second one is reported."""

import json

import h5py
import numpy as np
import pytest
from conftest import run, seekbench, simulate, write
from scipy.optimize import minimize_scalar
from scipy.special import lambertw

LAW = {"type": "classical", "omega": 40, "alpha": 0.05, "k": 3}
TIMES = np.array([0.3, 1.1, 2.9, 4.7, 6])
TWO_PEAKS = {"goal": "maximize", "cost": "exp(-x1^2) + 2*exp(-4*(x1 - 3)^2)", "initial": [0.5]}


def case(problem, **keys):
    return {"horizon": 6, "problem": problem, "controllers": [LAW], **keys}


def check(experiment):
    return json.loads(seekbench("check", write(experiment), "--format", "json").stdout)


def soft_threshold(u):
    return np.sign(u) * np.maximum(abs(u) - 0.5, 0)


@pytest.mark.parametrize(
    "cost, optimum",
    [
        ("hypot(x1 - 0.3*sin(t), x2 - 1)", lambda t: [0.3 * np.sin(t), 1]),
        ("1e6 + hypot(x1 - t, 30*(x2 + x1), x3 - 2)", lambda t: [t, -t, 2]),
        ("abs(x1 - sin(t)) + 5*abs(x2 - cos(t))", lambda t: [np.sin(t), np.cos(t)]),
        ("max(abs(x1 - t), abs(x2 + t))", lambda t: [t, -t]),
        ("3*abs(x1 - x2) + (x1 + x2 - sin(t))^2", lambda t: [np.sin(t) / 2, np.sin(t) / 2]),
        ("sqrt(abs(x1 - sin(t)))", lambda t: [np.sin(t)]),
        ("(x1 - sin(t))^2 + abs(x1)", lambda t: [soft_threshold(np.sin(t))]),
        ("(x1 - sin(t))^8 + (x2 - 1)^2", lambda t: [np.sin(t), 1]),
        ("-exp(-hypot(x1 - cos(t), x2 - sin(t)))", lambda t: [np.cos(t), np.sin(t)]),
        ("abs(x1 - floor(t + 0.5))", lambda t: [np.floor(t + 0.5)]),
    ],
)
def test_the_tip_of_a_cost_without_curvature_is_followed(cost, optimum):
    expected = optimum(TIMES)
    found = simulate(case({"cost": cost, "initial": [0.4] * len(expected)}), TIMES)
    for i, coordinate in enumerate(expected):
        assert found[f"optimum{i + 1}"] == pytest.approx(coordinate, abs=1e-7)


def test_the_optimum_of_a_panel_is_followed_out_of_the_dark():
    # A single diode with a series resistance of 0.35 and a shunt of 400.
    def power(volts, sun):
        drive, share = 9 * sun + 1e-6, 400 / 400.35
        diode = share * 0.35 * 1e-6 / 2 * np.exp(share * (volts + 0.35 * drive) / 2)
        return volts * (share * (drive - volts / 400) - 2 / 0.35 * lambertw(diode).real)

    terms = {
        "drive": "9*sun + 1e-6",
        "share": "400/400.35",
        "diode": "share * 0.35e-6/2 * exp(share * (x1 + 0.35*drive) / 2)",
    }
    cost = "x1 * (share * (drive - x1/400) - 2/0.35 * lambertw(diode))"
    sun = {"times": [0, 1, 2, 3, 4, 6], "values": [0, 0, 0, 0.02, 0.2, 0.7]}
    experiment = case(
        {"goal": "maximize", "terms": terms, "cost": cost, "initial": [24], "bounds": [0, 40]},
        signals={"sun": sun | {"interpolation": "monotone"}},
        controllers=[{"type": "perturbation", "omega": 50, "amplitude": 0.3, "k": 0.1}],
    )
    found = simulate(experiment, sun["times"][1:])["optimum1"]
    for volts, light in zip(found, sun["values"][1:], strict=True):
        best = minimize_scalar(
            lambda v, s=light: -power(v, s), bounds=(0, 40), options={"xatol": 1e-9}
        )
        assert volts == pytest.approx(best.x, abs=1e-5)


@pytest.mark.parametrize(
    "cost, inputs, words",
    [
        ("0.01*floor(100*(x1 - sin(t))^2)", 1, "problem.optimum"),
        ("max(sin(t), 0) * (x1 - t)^2", 1, "problem.optimum"),
        ("max(hypot(x1 - t, x2) - 1, 0)", 2, "problem.optimum"),
        ("abs(x1 - x2 - sin(t))", 2, "problem.optimum"),
        ("(x1 - t)^2 + 0.01*sin(1000*x1)", 1, "problem.optimum"),
        ("abs(x1) + abs(x1 - 1) + 0.1*sin(t + 1)*x1", 1, "problem.optimum"),
        pytest.param("(x1 - sin(1e6*t))^2", 1, "work budget", marks=pytest.mark.long),
    ],
)
def test_an_optimum_that_cannot_be_followed_is_refused_with_the_remedy(cost, inputs, words):
    path = write(case({"cost": cost, "initial": [0.4] * inputs}))
    message = seekbench("check", path, status=2).stderr
    assert words in message
    assert "State problem.optimum" in message


@pytest.mark.parametrize(
    "cost", ["0.01*floor(100*(x1 - 1)^2 + 0.5)", "(x1 - 1)^2 + 1 - sign(x1 - 1 + 1e-12)"]
)
def test_a_stated_optimum_on_a_flat_or_at_a_jump_is_accepted(cost):
    found = check(case({"cost": cost, "optimum": [1], "initial": [0]}))
    assert found["assumptions"][1]["standing"] == "broken"


@pytest.mark.parametrize("keys", [{}, {"bounds": [-1, 5]}, {"optimum": [0]}])
def test_a_higher_peak_in_reach_is_reported(keys):
    experiment = case(TWO_PEAKS | keys)
    found = check(experiment)
    assert not found["assumption_1"]
    assert "a higher peak, 2.00012 at [2.99995]" in found["assumptions"][0]["found"]
    assert "a higher peak" in seekbench("run", write(experiment), "-o", "result.h5").stderr
    with h5py.File("result.h5") as result:
        assert result["runs/classical/assumption_1"][0] == 0


def test_the_guess_chooses_the_peak_and_bounds_end_the_search():
    found = simulate(case(TWO_PEAKS | {"optimum_guess": [2.8]}), [1])
    assert found["optimum1"] == pytest.approx(3, abs=1e-3)
    assert check(case(TWO_PEAKS | {"bounds": [-1, 1.2]}))["assumption_1"]


def test_a_second_well_is_found_wherever_it_lies_in_the_plane():
    problem = {
        "cost": "-exp(-x1^2 - x2^2) - 2*exp(-4*(x1 - r*cos(a))^2 - 4*(x2 - r*sin(a))^2)",
        "initial": [0.3, 0.2],
    }
    parameters = {"r": {"uniform": [2.5, 6]}, "a": {"uniform": [0, 6.3]}}
    found = check(case(problem, parameters=parameters, scenarios=100))
    assert found["shares"]["assumption_1"] == 0


def test_a_curved_valley_is_no_second_well():
    problem = {"cost": "100*(x2 - x1^2)^2 + (1 - x1)^2", "optimum": [1, 1], "initial": [0, 0]}
    assert check(case(problem))["assumption_1"]


def test_a_search_that_cannot_cover_the_region_leaves_it_unknown():
    problem = {"cost": "-exp(-x1^2 - x2^2 - x3^2 - x4^2)", "optimum": [0] * 4, "initial": [0.1] * 4}
    assert check(case(problem))["assumptions"][0]["standing"] == "unknown"
    with h5py.File(run(case(problem, horizon=0.5))) as result:
        assert result["runs/classical/assumption_1"][0] == 2
