"""Outside code against the same loop as formulas, and against closed forms."""

import math
import time

import numpy
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import seekbench
from seekbench import PythonCost, PythonLaw

H = 0.05
ERRORS = ["final_error", "tail_rms_error", "peak_error", "rate", "control_effort"]
STILL = {"cost": "1 + k * (x1 - c)^2 + (x2 + 1)^2", "optimum": ["c", -1], "initial": [0, 0]}
MOVING = {**STILL, "cost": "(x1 - sin(c*t))^2 + k * (x2 + 1)^2", "optimum": ["sin(c*t)", -1]}
STEPS = {
    "name": "law",
    "type": "custom",
    "sample_time": H,
    "states": {"u": {"initial": "x", "next": "u + 0.1 * cos([13, 21] * t + k * y)"}},
    "input": "u",
}
DITHERED = {"type": "perturbation", "omega": 20, "k": 1, "amplitude": 0.2, "high_pass": 2}
IMPERFECTIONS = [
    {},
    {"lag": 0.03},
    {"delay": 0.07},
    {"delay": 0.1, "lag": 0.02},
    {"noise": 0.05, "noise_samples": "independent"},
    {"bounds": [-0.5, 0.4]},
]


def still(x, t, p):
    return 1 + p["k"] * (x[0] - p["c"]) ** 2 + (x[1] + 1) ** 2


def moving(x, t, p):
    return (x[0] - numpy.sin(p["c"] * t)) ** 2 + p["k"] * (x[1] + 1) ** 2


def stepper(x, p, rng):
    def step(t, y):
        x[:] += 0.1 * numpy.cos(numpy.multiply.outer([13, 21], t) + p["k"] * y)
        return x

    return step


def experiment(problem, *controllers, **keys):
    parameters = {"k": {"uniform": [0.5, 1]}, "c": {"uniform": [0.5, 1]}}
    common = {"scenarios": 2, "horizon": 4, "tolerance": 1e-6, "parameters": parameters}
    return {**common, "problem": problem, "controllers": list(controllers), **keys}


def as_code(function, problem, **keys):
    return PythonCost(function, **{k: v for k, v in problem.items() if k != "cost"}, **keys)


def runs(*parts, threads=None, **keys):
    return seekbench.run(experiment(*parts, **keys), threads=threads).to_pandas()


def assert_same(found, expected, columns=ERRORS, rtol=1e-5):
    assert set(found.status) == set(expected.status) == {"finished"}
    assert_allclose(found[columns], expected[columns], rtol=rtol, atol=1e-6, equal_nan=False)


pytestmark = pytest.mark.filterwarnings("ignore::seekbench.ExperimentWarning")


@pytest.mark.parametrize("read", ["start", "end"])
@pytest.mark.parametrize("extra", IMPERFECTIONS, ids=str)
def test_a_law_and_a_cost_run_as_their_formulas_do(extra, read):
    problem, typed = MOVING | extra, STEPS | {"read": read}
    expected = runs(problem, typed, start_time=2)
    for vectorized in (False, True):
        cost = as_code(moving, problem, vectorized=vectorized)
        law = PythonLaw(stepper, H, "law", read=read, vectorized=vectorized)
        for loop in [(cost, typed), (problem, law), (cost, law)]:
            assert_same(runs(*loop, start_time=2), expected)


@pytest.mark.parametrize("read", ["start", "end"])
@pytest.mark.parametrize("extra", IMPERFECTIONS[:4], ids=str)
def test_a_law_may_start_from_a_reading_and_away_from_the_problem(extra, read):
    law = DITHERED | {"sample_time": H, "read": read, "phase": 1}
    assert_same(runs(as_code(still, STILL | extra), law), runs(STILL | extra, law))


@pytest.mark.parametrize("read", ["start", "end"])
def test_every_metric_of_a_still_cost_is_that_of_its_formula(read):
    own = {"regret": {"integral": "x1^2 + y"}, "worst": {"max": "y"}, "last": {"final": "y"}}
    typed = {key: {k: f.replace("y", STILL["cost"]) for k, f in own[key].items()} for key in own}
    law = STEPS | {"read": read}
    keys = {"targets": [1.2, 0.9]}
    for metrics, names in [({}, []), (own, list(own))]:
        expected = runs(STILL | {"metrics": typed if metrics else {}}, law, **keys)
        found = runs(as_code(still, STILL, metrics=metrics), law, **keys)
        times = [name for name in expected if name.startswith("time_to_target")]
        assert_same(found, expected, [*ERRORS, "tail_rms_cost_gap", *times, *names], 1e-9)


@pytest.mark.parametrize(
    ("extra", "vectorized"), [({}, True), ({"lag": 0.05}, False), ({"bounds": [-0.5, 0.1]}, False)]
)
def test_a_continuous_law_runs_on_a_function_as_on_its_formula(extra, vectorized):
    laws = [DITHERED, {"type": "classical", "omega": 15, "alpha": 0.2, "k": 2}]
    keys = {"scenarios": 2, "horizon": 1, "tolerance": 1e-4}
    found = runs(as_code(moving, MOVING | extra, vectorized=vectorized), *laws, **keys)
    columns = ["final_error", "tail_rms_error", "tail_rms_cost_gap", "control_effort"]
    assert_same(found, runs(MOVING | extra, *laws, **keys), columns, 2e-4)
    assert set(found.engine) == {"reference"} and found.min_frequency_ratio.isna().all()


def test_a_cost_that_jumps_agrees_with_scipy():
    def cost(x, t, p):
        return (x[0] - (1 if t < 1.3 else -1)) ** 2

    states = {"u": {"initial": 0, "derivative": "-5 * y * sin(20*t)"}}
    law = {"type": "custom", "states": states, "input": "u + 0.2 * sin(20*t)"}
    problem = PythonCost(cost, [0], ["if(t < 1.3, 1, -1)"])
    found = seekbench.simulate(experiment(problem, law, horizon=2, tolerance=1e-4), [2])

    def slope(t, u):
        return -5 * cost(u + 0.2 * math.sin(20 * t), t, {}) * math.sin(20 * t)

    x = solve_ivp(slope, [0, 2], [0], rtol=1e-11, atol=1e-12).y[0, -1] + 0.2 * math.sin(40)
    assert found.status[0] == "finished"
    assert_allclose([found.x1[0], found.y[0]], [x, (x + 1) ** 2], atol=2e-4)


@pytest.mark.parametrize("read", ["start", "end"])
def test_a_law_is_told_the_time_and_a_cost_to_minimise(read):
    heard = []

    def make(x0, parameters, rng):
        return lambda t, y: heard.append((t, y)) or [t + 1]

    law = PythonLaw(make, 0.5, read=read, repeatable=False)
    problem = {"cost": "-(x1 - 9)^2", "optimum": [9], "initial": [0], "goal": "maximize"}
    found = runs(problem, law, scenarios=1, horizon=2, start_time=3)
    assert heard == [(3, 81), (3.5, 25), (4, 20.25), (4.5, 16)]
    assert found.final_error[0] == 3.5 and numpy.isnan(found.error_estimate[0])


def test_a_law_on_a_plant_has_the_closed_form():
    plant = {"states": {"p": {"initial": 0, "derivative": "k * (x1 - p)"}}, "cost": "p"}
    problem = plant | {"initial": [0], "error": "1 - p"}
    found = runs(problem, PythonLaw(lambda *_: lambda t, y: 1, 0.5, read="end"))
    assert_allclose(found.final_error, numpy.exp(-3.5 * found.k), rtol=1e-5)


def test_parameters_keep_their_shapes_and_settings_come_first():
    seen = {}

    def make(x0, parameters, rng):
        seen[x0.ndim] = parameters
        return lambda t, y: x0

    parameters = {"k": 2, "c": 0, "v": [1, 2, 3], "A": [[1, 2, 3], [4, 5, 6]]}
    for vectorized in (False, True):
        law = PythonLaw(make, 1, settings={"k": {"default": 7}}, vectorized=vectorized)
        runs(STILL, {"law": law, "k": 8}, parameters=parameters)
    assert [seen[1][name] for name in ("k", "sample_time", "horizon")] == [8, 1, 4]
    assert seen[1]["A"].tolist() == seen[2]["A"][..., 0].tolist() == parameters["A"]
    assert seen[2]["v"][:, -1].tolist() == [1, 2, 3]


def test_outputs_reach_the_error_the_metrics_and_a_law():
    problem = PythonCost(
        lambda x, t, p: (x[0] ** 2, p["c"] - x[0]),
        [0],
        outputs=["miss"],
        error="miss",
        metrics={"total": {"integral": "miss"}},
    )
    states = {"u": {"initial": 0, "next": "u + miss / 2"}}
    found = runs(problem, {"type": "custom", "sample_time": 1, "states": states, "input": "u"})
    assert_allclose(found.final_error, found.c / 16)
    assert_allclose(found.total, found.c * 15 / 8)
    assert found.tail_rms_cost_gap.isna().all()


def wanderer(x, p, rng):
    if x.ndim == 1:
        return lambda t, y: rng.normal(size=2)
    return lambda t, y: numpy.transpose([own.normal(size=2) for own in rng])


def test_random_numbers_follow_the_seed_and_the_scenario_alone():
    def errors(vectorized=False, **keys):
        law = PythonLaw(wanderer, 0.5, vectorized=vectorized)
        fixed = {"cost": "dot(x, x)", "optimum": [0, 0], "initial": [1, 1]}
        return runs(fixed, law, **{"scenarios": 40} | keys).tail_rms_error.tolist()

    expected = errors(threads=1)
    assert len(set(expected)) == 40
    assert errors(threads=2) == errors(vectorized=True) == expected
    assert errors(scenarios=7) == expected[:7]
    assert set(errors(seed=1)).isdisjoint(expected)


def test_a_batch_is_one_call_and_runs_may_end_apart():
    calls = []

    def make(x, p, rng):
        calls.append(0)
        return stepper(x, p | {"k": p["k"] / p["sample_time"] / 20}, rng)

    def errors(vectorized):
        law = PythonLaw(make, {"default": H}, vectorized=vectorized)
        controller = {"law": law, "sample_time": {"uniform": [0.05, 0.2]}}
        return runs(STILL, controller, scenarios=100, threads=2)

    found = errors(True)
    assert len(calls) == 2  # the batch, and its last run alone
    assert_same(found, errors(False), rtol=1e-9)


def test_workers_take_turns_in_the_code():
    inside, most = [], []

    def cost(x, t, p):
        inside.append(0)
        time.sleep(0.002)
        most.append(len(inside))
        return inside.pop() + x[0] ** 2

    runs(
        PythonCost(cost, [1, 1], [0, 0], vectorized=True),
        STEPS,
        scenarios=600,
        horizon=0.2,
        threads=2,
    )
    assert set(most) == {1}


def test_tuning_finds_the_deadbeat_gain_and_keeps_the_code():
    def make(x, p, rng):
        def step(t, y):
            x[:] -= p["gain"] * math.sqrt(y)
            return x

        return step

    law = PythonLaw(make, 1, settings={"gain": {"default": 0.1}})
    problem = PythonCost(lambda x, t, p: x[0] ** 2, [1], [0])
    grid = {"law": law, "gain": {"grid": [0.25, 0.75, 0.5]}}
    tuned = seekbench.tune(experiment(problem, grid)).experiment
    assert tuned["controllers"][0]["gain"] == 0.75
    assert_allclose(seekbench.run(tuned).to_pandas().final_error, 0.25**4)


def test_the_bench_scores_code_as_it_does_the_same_formulas(tmp_path):
    seen = set()

    def make(x, p, rng):
        seen.update(p)

        def step(t, y):
            x[:] += p["size"] * numpy.cos(10 * t + 2 * y)
            return x

        return step

    settings = {"size": {"default": 0.2, "range": [0.05, 0.5]}}
    law = PythonLaw(make, 0.1, "coded", read="end", settings=settings, vectorized=True)
    states = {"u": {"initial": "x", "next": "u + size * cos(10*t + 2*y)"}}
    typed = {"name": "typed", "sample_time": 0.1, "read": "end", "settings": settings}
    typed |= {"states": states, "input": "u"}
    ranks = seekbench.bench([law, typed], "out", quick=True, classes="bowl-1", against="spsa")
    table = ranks.to_pandas()
    scores = dict(zip(table.law, table.score, strict=True))
    assert scores["coded"] > 0.1 and scores["coded"] == pytest.approx(scores["typed"], abs=0.0022)
    assert seen == {"size", "sample_time", "n", "horizon", "start_time"}
    assert "coded is outside code" in (tmp_path / "out/index.html").read_text()


def test_a_setting_that_gives_a_size_is_tuned_on_an_outside_cost():
    problem = seekbench.PythonCost(lambda x, t, _: (x[0] - 5.2) ** 2, initial=[0], optimum=[5.2])
    size = {"default": 2, "range": [1, 8], "integer": True}
    law = {"settings": {"m": size}, "sample_time": 0.1, "input": "sum(ones(m))"}
    tuning = seekbench.tune({"horizon": 1, "problem": problem, "controllers": [{"law": law}]})
    assert tuning.experiment["controllers"][0]["m"] == 5
