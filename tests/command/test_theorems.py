"""check and verify, on cases whose answers are known."""

import json
import shlex

import h5py
import numpy as np
import pytest
from conftest import REFERENCE, run, seekbench, small_experiment, table, write


def check(path):
    return json.loads(seekbench("check", path, "--format", "json").stdout)


def reference(name, **keys):
    return json.loads((REFERENCE / f"{name}.json").read_text()) | keys


def test_check_on_the_papers_example():
    found = check(REFERENCE / "paper.json")
    assert [found["kappa1"], found["kappa2"]] == pytest.approx([2, 2])
    assert found["estimated"]
    expected = {
        "gain_product": 0.15,
        "threshold_printed": 8 * 0.01 * 0.51 / 2,
        "threshold_derived": 8 * 0.01 * 0.51 / 2,
        "guaranteed_decay": 0.1,
        "predicted_decay": 0.102,
        "min_frequency_ratio": 1 - np.hypot(0.2, 0.5),
    }
    assert {key: found["controllers"][0][key] for key in expected} == pytest.approx(expected, 1e-5)
    assert found["controllers"][2]["threshold_derived"] is None
    assert "do not cover 'classical'" in seekbench("check", REFERENCE / "paper.json").stdout


def test_check_gives_the_shares_that_run_stores():
    experiment = small_experiment(scenarios=60, horizon=2)
    experiment["controllers"][1]["alpha"] = 0.008
    with h5py.File(run(experiment)) as result:
        met = result["runs/fast/meets_derived"][:]
        assert list(met) == list(8 * 0.01 * 0.6 / result["scenarios/kappa"][:] < 0.024)
    assert 0 < met.mean() < 1
    assert check("experiment.json")["controllers"][1]["shares"]["meets_derived"] == met.mean()


def test_a_reversed_dither_is_warned_of_and_traced_to_omega():
    path = write(reference("offset-minus-2"))
    assert "reaches zero" in seekbench("run", path, "-o", "result.h5").stderr
    experiment = small_experiment(scenarios=1, horizon=16, windows=100)
    experiment["problem"] = {"cost": "-5 + x1^2", "optimum": [0], "initial": [0.3]}
    law = {"type": "exponential", "lambda": 0.2, "p": 0.5, "alpha": 0.2, "omega": 5, "k": 2}
    path = write(experiment | {"controllers": [law | {"name": "it's"}]})
    (row,) = table(seekbench("verify", path, "--seed", 3, "--format", "csv").stdout)
    assert (row["meets_derived"], row["finding"]) == ("1", "omega below omega*")
    replayed = table(seekbench(*shlex.split(row["replay"])[1:]).stdout)
    assert float(replayed[-1]["error"]) < 0.01

    search = ["--search", "omega", "--range", "2,60", "--format", "csv"]
    (row,) = table(seekbench("verify", path, *search).stdout)
    assert float(row["closed_form"]) == pytest.approx(10)
    assert 8 < float(row["low"]) < float(row["high"]) < 12


@pytest.mark.long
def test_the_printed_gain_condition_does_not_give_the_proofs_rate():
    path = write(reference("gain-condition", horizon=300))
    (row,) = table(seekbench("verify", path, "--format", "csv").stdout)
    assert (row["meets_printed"], row["meets_derived"], row["verdict"]) == ("1", "0", "slower")
    assert float(row["decay"]) == pytest.approx(0.25, rel=0.01)
    assert row["finding"] == "counterexample to the rate under the printed conditions"
    # The verdict allows 10%, so it flips at 0.9 of the derived threshold.
    (row,) = table(seekbench("verify", path, "--search", "gain", "--format", "csv").stdout)
    assert float(row["low"]) < 0.009 < float(row["high"]) < 0.0095


def test_every_run_is_in_the_verdict_table():
    found = json.loads(seekbench("verify", run(small_experiment()), "--format", "json").stdout)
    totals = {}
    for cell in found["verdicts"]:
        key = (cell["controller"], cell["conditions"].split()[0])
        totals[key] = totals.get(key, 0) + cell["runs"]
    assert totals == {("slow", "not"): 12, ("fast", "printed"): 12, ("fast", "derived"): 12}
    assert "kappa" in seekbench("verify", "result.h5", "--by", "kappa").stdout
    assert (
        "did you mean 'kappa'" in seekbench("verify", "result.h5", "--by", "kapa", status=2).stderr
    )
