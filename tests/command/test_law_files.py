"""The key "law", the format of a law file, and the command that lists the library."""

import json
from pathlib import Path

import h5py
import jsonschema
import numpy as np
import pytest
from conftest import BOWL, ROOT, refusal, run, seekbench, simulate, table, warnings, write

RAMP = {
    "settings": {"k": {"default": 2, "range": [1, 4]}, "lead": {"default": "k * n"}},
    "states": {"u": {"initial": "x", "derivative": "k"}},
    "input": "u + lead",
}


def using(law, problem=BOWL, keys=(), **settings):
    controller = {"name": "c", "law": law} | settings
    return {"horizon": 2, "problem": problem, "controllers": [controller], **dict(keys)}


def last_input(experiment, time=2):
    return simulate(experiment, [time])["x1"][0]


def test_settings_have_defaults_and_take_the_experiments_numbers():
    law = write(RAMP, "ramp.json")
    assert last_input(using(law)) == pytest.approx(2 * 2 + 2)
    assert last_input(using(law, k=9)) == pytest.approx(9 * 2 + 9)
    shared_names = {"parameters": {"k": 3, "u": 1, "n": 7, "y": 0}}
    assert last_input(using(law, keys=shared_names, k="k + u", lead="n")) == pytest.approx(15)
    done = seekbench("simulate", write(using(law)), "--set", "c.k=3", "--times", 2)
    assert float(table(done.stdout)[0]["x1"]) == pytest.approx(9)
    with h5py.File(run(using(law, keys={"scenarios": 2}, k={"grid": [1, 3]}))) as result:
        np.testing.assert_allclose(result["runs/c/final_error"], 3 * result["scenarios/c.k"][:] - 1)


def test_a_law_sees_its_facts_and_outputs_and_nothing_else():
    keys = {"start_time": 5, "parameters": {"secret": 1}}
    problem = BOWL | {"outputs": {"u": "7", "mark": "0.5"}}
    law = {"needs": {"outputs": ["mark"]}, "terms": {"u": "100 * horizon + 10 * start_time"}}
    assert last_input(using(law | {"input": "u + n + mark"}, problem, keys), 7) == 251.5
    assert last_input(using({"terms": {"n": "4"}, "input": "n"})) == 4
    assert "unknown name 'secret'" in refusal(using({"input": "secret"}, keys=keys))
    assert "unknown name 'mark'" in refusal(using({"input": "mark"}, problem))
    assert "reads the output 'mark'" in refusal(using(law | {"input": 0}))


def test_any_controller_is_a_law_file():
    custom = {"name": "own", "type": "custom", "input": "u"}
    custom["states"] = {"u": {"derivative": "cos(t)"}}
    built_in = {"type": "classical", "omega": 30, "alpha": 0.1, "k": 3}
    for controller in (custom, built_in):
        plain = {"horizon": 2, "problem": BOWL, "controllers": [controller]}
        assert last_input(using(write(controller, "law.json"))) == last_input(plain)
    plain["controllers"] = [{"law": "law.json"}, {"law": "newton"}, {"law": custom}]
    with h5py.File(run(plain)) as result:
        assert set(result["runs"]) == {"law", "newton", "own"}


def test_a_sample_time_makes_a_law_digital():
    assert last_input(using(RAMP, sample_time=0.3, read="end"), 1) == pytest.approx(2 * 0.9 + 2)
    assert "unknown key 'sample_time'" in refusal(using(RAMP | {"sample_time": 1}, sample_time=2))


def test_a_result_replays_from_its_own_copy_of_the_law():
    Path("study").mkdir()
    write(RAMP, "study/ramp.json")
    experiment = using("ramp.json")
    experiment["controllers"].append({"law": "newton"})
    seekbench("run", write(experiment, "study/experiment.json"), "-o", "result.h5")
    Path("study/ramp.json").unlink()
    with h5py.File("result.h5") as result:
        kept = json.loads(result.attrs["experiment"])
    assert "inverse" in kept["controllers"][1]["law"]["states"]
    schema = json.loads((ROOT / "experiments" / "experiment.schema.json").read_text())
    jsonschema.validate(experiment, schema)
    jsonschema.validate(kept, schema)
    rows = table(seekbench("simulate", "result.h5", "--times", 2).stdout)
    assert float(rows[0]["x1"]) == pytest.approx(6)
    seekbench("report", "result.h5", "-o", "report")
    with h5py.File(run(kept, output="again.h5")) as again:
        assert json.loads(again.attrs["experiment"]) == kept


def test_copies_that_a_result_could_not_hold_are_refused():
    many = using("newton")
    many["controllers"] = [{"name": f"c{i}", "law": "newton"} for i in range(200)]
    assert "use fewer laws" in refusal(many)


def setting(**keys):
    return RAMP | {"settings": {"lead": {"default": 0}, "k": {"default": 2} | keys}}


@pytest.mark.parametrize(
    ("law", "message"),
    [
        ("{", "line 1"),
        ("[1]", "must be an object"),
        ({"horizon": 1, "controllers": []}, "this is an experiment"),
        (RAMP | {"setings": {}}, "did you mean 'settings'"),
        (RAMP | {"law": "newton"}, "unknown key 'law'"),
        ({}, "the key 'input' is required"),
        (RAMP | {"input": "u + leed"}, 'input: in "u + leed", column 5: unknown name'),
        (RAMP | {"input": [0]}, "with 2 inputs; it works with 1, and needs.max_inputs"),
        (RAMP | {"settings": {"k": 2}}, "settings.k: 2 must be like"),
        (RAMP | {"settings": {"name": {"default": 1}}}, "every controller has this key"),
        (RAMP | {"settings": {"u": {"default": 1}}}, "states: the name 'u' is taken by a setting"),
        (RAMP | {"settings": {"sin": {"default": 1}}}, "settings: the name 'sin'"),
        (RAMP | {"needs": {"min_inputs": 3, "max_inputs": 2}}, "needs.max_inputs: 2 must be"),
        (setting(range=[3, 1]), "settings.k.range: [3,1] must rise"),
        (setting(range=[3, 4]), "settings.k.default: 2 must be from 3 to 4"),
        (setting(range=[0, 4], scale="log"), "above 0 for a log scale"),
        (setting(range=[1, 4.5], integer=True), "must be whole numbers"),
        (setting(range=[1, 4], known="delay"), "a fact is not tuned"),
        (setting(scale="log"), "needs the key 'range'"),
        (setting(per_input="yes"), "must be true or false"),
        (setting(default={"uniform": [0, 1]}), "must be a number, a list or an expression"),
        (setting(default=2.5, integer=True), "must be a whole number"),
        (setting(range=[0, 4]) | {"sample_time": "k"}, "with k = 0, an end of its range"),
    ],
)
def test_an_invalid_law_is_refused_with_its_file_key_and_cause(law, message):
    Path("bad.json").write_text(law if isinstance(law, str) else json.dumps(law))
    error = seekbench("laws", "--check", "bad.json", status=2).stderr
    assert error.startswith("error: bad.json: ") and message in error
    assert "controllers[0]" not in error


@pytest.mark.parametrize(
    ("controller", "message"),
    [
        ({"law": "newtn"}, "did you mean 'newton'"),
        ({"law": "gone.json"}, "controllers[0]: gone.json: "),
        ({"law": "bad.json"}, "controllers[0]: bad.json: input: "),
        ({"law": 3}, "controllers[0].law: 3 must be the name"),
        ({"law": "newton", "type": "custom"}, "cannot go with 'law'"),
        ({"law": "newton", "gian": 1}, "did you mean 'gain'"),
        ({"law": "newton", "gain": -1}, "controllers[0].gain: -1 must be above 0"),
        ({"law": "newton", "omega": [30, 41]}, "controllers[0].omega: [30,41] must be a number"),
        ({"law": "newton", "gain": [1, 2, 3]}, "must be a list of 2 values"),
        ({"law": "exponential", "growth": 1}, "growth: gives 1, but must be above 1"),
        ({"law": "exponential", "ramp": 2}, "ramp: gives 2, but must be at most 1"),
        ({"law": "newton", "read": "end"}, "is for a digital law"),
        ({"law": "sliding-mode"}, "is for at most 1 input, but the problem has 2"),
    ],
)
def test_a_misused_law_is_refused(controller, message):
    write({"input": "nothing"}, "bad.json")
    problem = {"family": "quadratic"}
    assert message in refusal({"horizon": 1, "problem": problem, "controllers": [controller]})


def test_laws_prints_the_file_as_shipped():
    assert seekbench("laws", "spsa").stdout == (ROOT / "experiments/laws/spsa.json").read_text()
    assert "did you mean 'spsa'" in seekbench("laws", "spsaa", status=2).stderr


@pytest.mark.parametrize(
    ("ratios", "resonance"),
    [([1, 1], "omega_1 = omega_2"), (1, "omega_1 = omega_2"), ([1, 2], "omega_2 = 2 omega_1")],
)
def test_resonant_ratios_get_a_warning(ratios, resonance):
    plane = {"cost": "dot(x, x)", "optimum": [0, 0], "initial": [1, 1]}
    done = seekbench("check", write(using("perturbation", plane, ratios=ratios)))
    assert resonance in done.stderr and resonance in done.stdout
    assert "resonant" not in warnings(using("perturbation", plane, ratios=[1, 1.3]))


@pytest.mark.parametrize(
    ("law", "problem", "told", "truth"),
    [
        ("vanishing-dither", {"cost": "2 + (x1 - 1)^2"}, "least_cost", 2),
        ("vanishing-dither", {"cost": "3 - (x1 - 1)^2", "goal": "maximize"}, "least_cost", -3),
        ("delay-compensated", {"delay": 0.25}, "delay", 0.25),
    ],
)
def test_a_law_that_is_not_told_its_fact_gets_a_warning(law, problem, told, truth):
    assert f"takes it to be 0, but it is {truth}." in warnings(using(law, BOWL | problem))
    assert "not told" not in warnings(using(law, BOWL | problem, **{told: truth}))
    assert "not told" not in warnings(using(law))
