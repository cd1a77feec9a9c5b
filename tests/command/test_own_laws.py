"""Users' controllers and plants, against published values, closed forms and SciPy."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import REFERENCE, ROOT, both_engines, run, seekbench, simulate, solved, table, write
from scipy.optimize import minimize_scalar
from scipy.special import lambertw

BOWL = {"cost": "(x1 - 0.3*sin(t))^2 + 2", "optimum": ["0.3*sin(t)"], "initial": [1]}
CLASSICAL = {"type": "classical", "omega": 30, "alpha": 0.2, "k": 5}
TIMES = [1, 2.5, 4]


def bowl(x, t):
    return (x - 0.3 * np.sin(t)) ** 2 + 2


def classical_slope(y, t):
    return np.sqrt(6) * np.cos(30 * t + 5 * y)


def case(controller=CLASSICAL, problem=BOWL, **keys):
    return {"horizon": 4, "problem": problem, "controllers": [controller], **keys}


@both_engines
@pytest.mark.parametrize(
    "start, a, end", [(0, 0.1, 0.9973), (-1.5, 0.1, -1.0105), (-1.5, 0.3, 0.9736)]
)
def test_the_juliahub_example(engine, start, a, end):
    law = {
        "type": "custom",
        "states": {
            "w": {"initial": "x1", "derivative": "-0.8 * a * (y - v) * sin(3*t)"},
            "v": {"derivative": "y - v"},
        },
        "input": ["w + a*sin(3*t)"],
    }
    problem = {"cost": "x1^4 + x1^3 - 2*x1^2 - 3*x1", "optimum": [1], "initial": [start]}
    found = simulate(case(law, problem, horizon=300, parameters={"a": a}), [300], engine)
    assert found["state.w"] == pytest.approx([end], abs=5e-5)


@both_engines
@pytest.mark.parametrize("goal, sign", [("minimize", ""), ("maximize", "-")])
def test_perturbation_with_every_setting(engine, goal, sign):
    law = {"type": "perturbation", "omega": 20, "k": 4, "amplitude": 0.2, "phase": 0.3}
    law |= {"demodulation_amplitude": 2, "demodulation_phase": 0.1, "high_pass": 3, "low_pass": 5}

    def slopes(t, z):
        y = bowl(z[0] + 0.2 * np.sin(20 * t + 0.3), t)
        return [-4 * z[1], 5 * (2 * np.sin(20 * t + 0.1) * (y - z[2]) - z[1]), 3 * (y - z[2])]

    estimate = solved(slopes, [1, 0, bowl(1, 0)], TIMES)[0]
    problem = BOWL | {"goal": goal, "cost": f"{sign}({BOWL['cost']})"}
    found = simulate(case(law, problem), TIMES, engine)
    assert found["x1"] == pytest.approx(
        estimate + 0.2 * np.sin(20 * np.array(TIMES) + 0.3), abs=1e-4
    )


@both_engines
def test_high_pass_and_lag(engine):
    def slopes(t, z):
        y = bowl(z[2], t)
        return [classical_slope(y - z[1], t), 2 * (y - z[1]), (z[0] - z[2]) / 0.02]

    x, _, lagged = solved(slopes, [1, 3, 1], TIMES)
    found = simulate(case(CLASSICAL | {"high_pass": 2}, BOWL | {"lag": 0.02}), TIMES, engine)
    assert found["x1"] == pytest.approx(x, abs=1e-4)
    assert found["y"] == pytest.approx(bowl(lagged, np.array(TIMES)), abs=1e-4)


@both_engines
def test_a_typed_schedule_repeats_the_built_in_one_with_its_caps(engine):
    gains = {"omega": 50, "alpha": 0.1, "k": 2}
    typed = {"nu": "exp(0.18*(t-1))", "phi": "exp(0.6*(t-1))", "eta": "exp(0.6*(t-1))"}
    for cap in [{}, {"max_growth": 2}, {"max_frequency": 90}]:
        laws = [{"type": "schedule"} | typed, {"type": "exponential", "lambda": 0.3, "p": 0.6}]
        a, b = (simulate(case(law | gains | cap, start_time=1), [2, 5], engine) for law in laws)
        assert a["x1"] == pytest.approx(b["x1"], abs=1e-4)
    assert a["frequency1"] == pytest.approx([30 * np.exp(0.6), 90])


PLANT = {
    "states": {"z": {"initial": 0, "derivative": "40 * (x1 - z - z^3)"}},
    "cost": "(z - 0.5 - 0.2*sin(t))^2 + 1",
    "initial": [1],
}


@both_engines
def test_a_nonlinear_plant_and_its_optimum(engine):
    def slopes(t, s):
        y = (s[1] - 0.5 - 0.2 * np.sin(t)) ** 2 + 1
        return [classical_slope(y, t), 40 * (s[0] - s[1] - s[1] ** 3)]

    found = simulate(case(problem=PLANT), TIMES, engine)
    best = 0.5 + 0.2 * np.sin(TIMES)
    assert np.array([found["x1"], found["state.plant.z"]]) == pytest.approx(
        solved(slopes, [1, 0], TIMES), abs=1e-4
    )
    assert found["optimum1"] == pytest.approx(best + best**3, abs=1e-10)
    assert found["optimal_cost"] == pytest.approx([1, 1, 1], abs=1e-10)


@pytest.mark.parametrize(
    "cost, optimum",
    [
        ("cosh(x1 - 3*sin(5*t)) + 1e6", lambda t: 3 * np.sin(5 * t)),
        ("1e-9 * (x1 - 1000 - t)^2", lambda t: 1000 + t),
        ("(x1 - sign(t - 2))^2", lambda t: np.sign(t - 2)),
        ("(x1 - abs(t - 2))^2", lambda t: abs(t - 2)),
        ("(x1 - t/4)^4", lambda t: t / 4),
    ],
)
def test_an_optimum_that_is_not_stated_is_followed(cost, optimum):
    found = simulate(case(problem={"cost": cost, "initial": [0.2]}), TIMES)
    assert found["optimum1"] == pytest.approx(optimum(np.array(TIMES)), abs=1e-7)


def test_a_found_optimum_gives_the_results_of_the_stated_one():
    unstated = {key: value for key, value in BOWL.items() if key != "optimum"}
    with h5py.File(run(case())) as a, h5py.File(run(case(problem=unstated), output="b.h5")) as b:
        for metric in ["status", "rms_error", "tail_rms_cost_gap", "kappa1"]:
            assert b["runs/classical"][metric][:] == pytest.approx(
                a["runs/classical"][metric][:], rel=1e-3
            )


@pytest.mark.parametrize(
    "experiment, words",
    [
        (case(problem={"cost": "x1^4/4 - x1^2/2 - t/4*x1", "initial": [-1]}), "t = 1.5396"),
        (case(problem={"cost": "-x1^2", "initial": [1]}), "without end"),
        (case(problem={"cost": "x1^2", "initial": [1, 1]}), "flat in some direction"),
        (case(problem=PLANT | {"optimum": ["0.5 + 0.2*sin(t)"]}), "0.625"),
        (case(problem=PLANT | {"states": {"z": {"derivative": "x1"}}}), "no steady state"),
        (case({"type": "custom", "input": ["y"]}), "pass them through a state"),
        (case({"type": "custom", "input": ["z"]}, PLANT), "unknown name 'z'"),
        (
            case(
                {"type": "custom", "input": ["s"]},
                signals={"s": {"times": [0, 9], "values": [0, 1]}},
            ),
            "only the measured cost",
        ),
        (case(CLASSICAL | {"max_frequency": 10}), "starts at 30 rad/s"),
        (
            case(CLASSICAL | {"type": "schedule", "nu": 1, "phi": 1, "eta": "1/(3.01 - t)"}),
            "eta stops rising",
        ),
        (case(CLASSICAL | {"sample_time": 1e-12}), "very short sample_time"),
    ],
)
def test_refusals(experiment, words):
    assert words in seekbench("run", write(experiment), "-o", "result.h5", status=2).stderr


@both_engines
def test_a_chaotic_law_is_marked_unresolved(engine):
    slopes = {"a": "10*(b - a)", "b": "a*(28 - c) - b", "c": "a*b - 8/3*c"}
    states = {name: {"initial": 1, "derivative": slope} for name, slope in slopes.items()}
    lorenz = case({"type": "custom", "states": states, "input": ["a"]}, horizon=100)
    with h5py.File(run(lorenz, "--engine", engine)) as result:
        assert result["runs/custom/status"][0] == 4


@pytest.mark.long
def test_a_high_pass_filter_cures_the_negative_offset():
    experiment = json.loads((REFERENCE / "offset-minus-2.json").read_text())
    plain = experiment["controllers"][0] | {"name": "plain"}
    experiment["controllers"] = [plain, plain | {"name": "filtered", "high_pass": 1}]
    with h5py.File(run(experiment)) as result:
        errors = {name: runs["tail_rms_error"][0] for name, runs in result["runs"].items()}
    assert errors["filtered"] < 0.1 * errors["plain"]


def test_the_panel_has_the_optimum_of_the_single_diode_model():
    path = ROOT / "experiments/applications/photovoltaic.json"
    values = {"Rs": 0.3, "Rsh": 300, "a": 1.7, "Isc": 9, "I0": 2e-9, "sun.shift": 0}
    settings = [f"--set={name}={value}" for name, value in values.items()]
    row = table(seekbench("simulate", path, "--times", 0, "--horizon", 1, *settings).stdout)[0]
    sun = np.loadtxt(path.with_name("irradiance.csv"), delimiter=",", skiprows=2)[0, 1]

    def current(junction):
        return 9 * sun / 1000 - 2e-9 * np.expm1(junction / 1.7) - junction / 300

    best = minimize_scalar(
        lambda u: -(u - 0.3 * current(u)) * current(u), bracket=(20, 35), tol=1e-12
    )
    assert float(row["optimum1"]) == pytest.approx(best.x - 0.3 * current(best.x), rel=1e-6)
    assert float(row["optimal_cost"]) == pytest.approx(-best.fun, rel=1e-9)


def test_lambert_w():
    problem = {"cost": "(x1 - lambertw(t))^2", "initial": [0]}
    assert simulate(case(problem=problem), TIMES)["optimum1"] == pytest.approx(lambertw(TIMES).real)


def test_a_custom_law_can_be_tuned():
    law = {"type": "custom", "input": ["w + 0.1*sin(40*t)"], "terms": {"push": "gain * (2 - y)"}}
    law["states"] = {"w": {"initial": "x1", "derivative": "push * sin(40*t)"}}
    parameters = {"gain": {"grid": [0.01, 15]}, "start": {"uniform": [0.8, 1]}}
    experiment = case(law, BOWL | {"initial": ["start"]}, parameters=parameters, scenarios=8)
    seekbench("tune", write(experiment), "-o", "tuned.json")
    assert '"(15) * (2 - y)"' in Path("tuned.json").read_text()
    seekbench("run", "tuned.json", "-o", "result.h5")
