"""The verdict rule's errors and advice, on runs whose answer is known."""

import json
from collections import Counter

import h5py
import pytest
from conftest import ROOT, run, seekbench, table, write

EXPONENTIAL = {"type": "exponential", "lambda": 0.2, "p": "2/3", "omega": 40, "k": 5, "alpha": 0.2}


def verified(source, *options):
    return table(seekbench("verify", source, "--format", "csv", *options).stdout)


def following(path, law=EXPONENTIAL, level="0", **keys):
    problem = {"cost": f"{level} + (x1 - ({path}))^2", "optimum": [path], "initial": [0.4]}
    return {"horizon": 16, "problem": problem, "controllers": [law], **keys}


def test_a_lag_that_grows_with_the_optimums_speed_is_no_divergence():
    # The mean follows x' = -10 (x - x*), so the error is bounded whatever w is.
    law = {"type": "classical", "omega": 300, "k": 1000, "alpha": 0.01}
    experiment = following("0.4*cos(w*t)", law, horizon=6, scenarios=200)
    rows = verified(write(experiment | {"parameters": {"w": {"uniform": [0.1, 1]}}}))
    assert {row["verdict"] for row in rows} <= {"neighbourhood", "inconclusive"}


def test_an_error_that_grows_without_bound_is_called_so():
    law = {"type": "custom", "states": {"u": {"initial": "x1", "derivative": "0.2*u"}}}
    (row,) = verified(write(following("0", law | {"input": ["u"]})))
    assert row["verdict"] == "diverges"


@pytest.mark.long
def test_no_stable_run_of_the_comparison_diverges():
    rows = verified(ROOT / "experiments/comparison.json", "--scenarios", 500, "--retries", 0)
    assert len(rows) == 1500
    assert Counter(row["verdict"] for row in rows)["diverges"] == 0


def test_the_suggested_horizon_decides_most_inconclusive_runs():
    parameters = {"w": {"uniform": [0.5, 2]}}
    path = write(following("0.2*sin(w*t)", horizon=5, scenarios=40, parameters=parameters))
    found = json.loads(seekbench("verify", path, "--retries", 0, "--format", "json").stdout)
    (advice,) = found["deciding_horizons"]
    assert advice["runs"] > 30
    assert f"--horizon {advice['horizon']:g}" in seekbench("verify", path, "--retries", 0).stdout
    rows = verified(path, "--retries", 0, "--horizon", advice["horizon"])
    assert Counter(row["verdict"] for row in rows)["meets_rate"] > 20


def test_a_run_that_outlasts_double_precision_is_judged_on_its_resolved_part():
    # With p = 0 the error falls at 2 lambda. About 1e9, it is resolved only down to 2e-4.
    law = EXPONENTIAL | {"p": 0, "alpha": 0.1, "lambda": 0.25, "omega": 20}
    experiment = following("1e9", law, horizon=18)
    experiment["problem"]["initial"] = [1e9 + 0.4]
    with h5py.File(run(experiment)) as result:
        assert result["runs/exponential/status"][0] == 4
        assert 8 < result["runs/exponential/precision_end"][0] < 17
    (row,) = verified("result.h5")
    assert row["verdict"] == "meets_rate"
    assert float(row["decay"]) == pytest.approx(0.5, rel=0.1)


def test_a_law_without_a_rate_converges_when_precision_runs_out():
    law = {"type": "custom", "states": {"u": {"initial": "x1", "derivative": "3*(1 - u)"}}}
    (row,) = verified(write(following("1", law | {"input": ["u"]})))
    assert row["verdict"] == "converges"


@pytest.mark.parametrize("path", ["0.2*sign(t - 12)", "0.2*sign(sin(t))", "t/4 - floor(t/4)"])
def test_a_theorem_that_does_not_apply_gets_no_finding(path):
    (row,) = verified(write(following(path, horizon=14)))
    assert (row["meets_printed"], row["meets_derived"], row["finding"]) == ("0", "0", "")
    assert (
        "Assumption 3 is broken: the optimum jumps" in seekbench("check", "experiment.json").stdout
    )


def test_a_stored_claim_is_examined_again_before_a_retrial():
    # After the jump the optimal cost reverses the dither, and the run stays away.
    with h5py.File(run(following("0", level="-10*(1 + sign(t - 3))")), "r+") as result:
        for name in ["assumption_3", "meets_printed", "meets_derived"]:
            result["runs/exponential"][name][0] = 1
    (row,) = verified("result.h5")
    assert (row["meets_derived"], row["finding"]) == ("0", "not covered by the theorem")


def test_an_unknown_assumption_is_counted_apart():
    signals = {"s": {"times": [0, 4, 8, 12, 16], "values": [0, 0.2, -0.1, 0.1, 0]}}
    path = write(following("s", signals=signals))
    assert "Assumption 3 is unknown" in seekbench("check", path).stdout
    found = json.loads(seekbench("verify", path, "--format", "json").stdout)
    assert [cell["conditions"] for cell in found["verdicts"]] == [
        "printed unknown",
        "derived unknown",
    ]


@pytest.mark.parametrize(
    "problem, standing",
    [
        ({"cost": "(x1 - sin(t))^2"}, "met"),
        ({"cost": "(x1 - sign(t - 3))^2"}, "broken"),
        ({"cost": "(x1 - abs(sin(t)))^2"}, "broken"),
        ({"cost": "(x1 - sign(t - 30))^2"}, "unknown"),
        ({"cost": "(x1 - t)^2"}, "unknown"),
        ({"family": "quadratic", "dimension": 1, "optimal_cost": {"type": "spline"}}, "met"),
        ({"family": "quadratic", "dimension": 1, "optimal_cost": "sign(sin(t))"}, "broken"),
    ],
)
def test_assumption_3_without_a_typed_optimum(problem, standing):
    path = write(following("0") | {"problem": problem | {"initial": [0.4]}})
    found = json.loads(seekbench("check", path, "--format", "json").stdout)
    assert found["assumptions"][2]["standing"] == standing


def test_trials_stop_at_the_work_budget():
    # The offset reverses the dither, and only a far higher omega would cure that.
    path = write(following("0", EXPONENTIAL | {"omega": 5, "k": 2}, level="-5"))
    (row,) = verified(path, "--max-cycles", 2e4)
    assert row["finding"] == "undecided"
    assert "work budget" in row["seen"]
    search = ["--search", "omega", "--range", "2,1e6", "--max-cycles", 1e5]
    assert "work budget did not cover" in seekbench("verify", path, *search).stderr


@pytest.mark.parametrize(
    ("well", "standing"), [("0", "met"), ("2*exp(-((x1 - 0.3137)/1e-6)^2)", "unknown")]
)
def test_a_well_that_samples_miss_is_not_ruled_out(well, standing):
    # The well's bottom, near -1.9, is far below the stated optimum.
    problem = {"cost": f"cosh(x1) - 1 - {well}", "optimum": [0], "initial": [0.4]}
    path = write(following("0") | {"problem": problem})
    found = json.loads(seekbench("check", path, "--format", "json").stdout)
    assert [one["standing"] for one in found["assumptions"][:2]] == [standing] * 2


def test_a_replay_takes_a_choice_by_name_or_place():
    paths = [{"type": "constant", "center": 3}, {"type": "ramp", "speed": 0, "center": 7}]
    problem = {"family": "quadratic", "dimension": 1, "trajectory": paths}
    replay = ["simulate", write(following("0") | {"problem": problem}), "--times=0", "--horizon=1"]
    for value, optimum in [("constant", 3), ("ramp", 7), (1, 3), (2, 7)]:
        (row,) = table(seekbench(*replay, f"--set=optimum_type={value}").stdout)
        assert float(row["optimum1"]) == optimum
    for value in ["rmap", 1.5, 0, 3]:
        refusal = seekbench(*replay, f"--set=optimum_type={value}", status=2).stderr
        assert "constant, ramp" in refusal
