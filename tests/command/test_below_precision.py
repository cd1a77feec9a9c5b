"""A run that converges until double precision runs out is a success, with an upper bound."""

import json
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import ROOT, run, seekbench, table, write
from pytest import approx

FLOOR = np.finfo(float).eps / 1e-3  # for inputs near 1, at the default tolerance
EARLIER = ROOT / "tests" / "fixtures" / "below-precision.h5"


def law(name, gain="k", goal=1):
    """Its error is (x1 - goal) exp(-gain t) + goal - 1."""
    states = {"e": {"initial": "x1", "derivative": f"-({gain})*(e - {goal})"}}
    return {"name": name, "type": "custom", "states": states, "input": ["e"]}


def experiment(*laws, **keys):
    return {
        "scenarios": 12,
        "horizon": 60,
        "targets": [0.1, 1e-3, 1e-15],
        "parameters": {"k": {"uniform": [0.8, 1.2]}, "start": {"uniform": [1.5, 2]}},
        "problem": {"cost": "(x1 - 1)^2", "optimum": [1], "initial": ["start"]},
        "controllers": list(laws or [law("biased", goal=1.2), law("exact"), law("quick", "2*k")]),
        **keys,
    }


def edited_earlier(edit):
    with h5py.File(shutil.copy(EARLIER, "edited.h5"), "r+") as result:
        for name in ["exact", "quick"]:
            runs = result["runs"][name]
            ends = runs["window"][:] + runs["window"][0]
            edit(runs, ends > runs["precision_end"][:][:, None] + 1e-9)
    return "edited.h5"


def stop_at_once(runs, late):
    """As the averaged engine of earlier releases did."""
    runs["rms_error"][:] = np.where(late, np.nan, runs["rms_error"])
    for metric in ["final_error", "tail_rms_error", "rate", "order", "time_to_target"]:
        runs[metric][:] = np.nan


def store_bound(bound):
    def edit(runs, late):
        runs["rms_error"][:] = np.where(late, bound, runs["rms_error"])
        runs["final_error"][:] = runs["tail_rms_error"][:] = bound

    return edit


@pytest.fixture(params=["this release", "noise", "NaN"])
def result(request):
    if request.param == "this release":
        return run(experiment())
    return EARLIER if request.param == "noise" else edited_earlier(stop_at_once)


def summary(path):
    found = json.loads(seekbench("summary", path, "--format=json").stdout)
    return {controller["name"]: controller for controller in found["controllers"]}


def changes(*arguments, status=0):
    found = json.loads(seekbench("compare", *arguments, "--format=json", status=status).stdout)
    return {(row["subject"], row["metric"]): row for row in found["changes"]}


def test_the_summary_has_a_bound_and_the_closed_form_rate_and_times(result):
    with h5py.File(result) as stored:
        k, start = stored["scenarios/k"][:], stored["scenarios/start"][:]
        assert (stored["runs/exact/status"][:] == 4).all()
    exact = summary(result)["exact"]
    assert (exact["failed"], exact["below_precision"]) == (0, 12)
    error = exact["metrics"]["tail_rms_error"]
    assert "median" in error["upper_bounds"] and error["ci_low"] == 0
    assert FLOOR / 10 < error["median"] < 2 * FLOOR
    assert exact["metrics"]["rate"]["median"] == approx(np.median(k), rel=1e-3)
    text = seekbench("summary", result).stdout
    assert re.search(r"exact +12/12 +below \d\.?\d?e-1[34] ", text) and "Failed," not in text
    slack = 1.5 if "estimated from its windows" in text else 0.01
    for target in [0.1, 1e-3]:
        assert exact["reached_target"][str(target)] == 12
        time = exact["metrics"][f"time_to_target_{target}"]["median"]
        assert time == approx(np.median(np.log((start - 1) / target) / k), abs=slack)
    assert exact["reached_target"]["1e-15"] == 0


def test_the_report_ranks_them_first_and_tied(result):
    text = seekbench("report", result, "-o", "out").stdout
    assert "tie for the best median tail RMS error: below" in text and "No run failed" in text
    pairs = {
        frozenset([row["A"], row["B"]]): row
        for row in table(Path("out/tables/pairs.csv").read_text())
    }
    tied, won = pairs[frozenset(["exact", "quick"])], pairs[frozenset(["exact", "biased"])]
    assert [tied[key] for key in ["Median A / B", "A is better", "p"]] == ["nan", "0.5", "1"]
    assert (won["A"], won["A is better"], won["Median A / B bound"]) == ("exact", "1", "upper")
    assert float(won["p"]) == approx(3 * 2 / 2**12)
    assert r"\sbMedianExact}{below" in Path("out/numbers.tex").read_text()


def test_another_bound_is_no_change(result):
    rows = changes(EARLIER, result)
    assert {row["verdict"] for row in rows.values()} == {"unchanged"}
    assert rows["exact", "tail_rms_error"]["loss"] == 0


@pytest.mark.parametrize("seed", [1, 2], ids=["paired", "unpaired"])
def test_the_gate_sees_a_law_leave_or_reach_the_floor(seed):
    old = run(experiment(law("a"), seed=1), output="old.h5")
    looser = run(experiment(law("a"), seed=seed, tolerance=1e-5), output="looser.h5")
    biased = run(experiment(law("a", goal=1.2), seed=seed), output="biased.h5")
    figure, option = ("a", "tail_rms_error"), "--metric=tail_rms_error"
    assert changes(old, looser, option)[figure]["loss"] == 0
    worse = changes(old, biased, option, status=3)[figure]
    assert (worse["old_bound"], worse["loss_bound"]) == ("upper", "lower")
    assert changes(biased, old, option)[figure]["verdict"] == "improved"


def test_a_bound_beats_only_errors_above_it():
    with h5py.File(edited_earlier(store_bound(1e-7)), "r+") as result:
        result["runs/biased/tail_rms_error"][:] = [1e-9] * 4 + [1e-5] * 8
    assert summary("edited.h5")["exact"]["metrics"]["tail_rms_error"]["median"] == approx(1e-7)
    seekbench("report", "edited.h5", "-o", "out", env={"PATH": "/nonexistent"})
    rows = table(Path("out/tables/pairs.csv").read_text())
    shares = [float(row["A is better"]) for row in rows if row["B"] == "biased"]
    assert shares == approx([10 / 12] * 2)


def test_other_unresolved_runs_still_fail():
    def edit(runs, late):
        runs["precision_end"][:2] = np.nan
        runs["rms_error"][2:5, -10:] = 0.05  # the error came back

    exact = summary(edited_earlier(edit))["exact"]
    assert (exact["failed"], exact["below_precision"]) == (5, 7)


def test_a_rate_that_cannot_be_fitted_is_unknown_and_no_failure():
    path = run(experiment(law("a", "4*k"), windows=10))
    assert summary(path)["a"]["failed"] == 0
    assert summary(path)["a"]["metrics"]["rate"]["median"] is None
    assert "too soon for a fit" in seekbench("report", path, "-o", "out", "--metric=rate").stdout
    assert changes(path, path)["a", "rate"]["verdict"] == "unchanged"


def test_tuning_prefers_the_fastest_way_to_the_floor():
    trial = experiment(law("a", "gain"))
    trial["parameters"]["gain"] = {"grid": [0.1, 1, 2, 0.7]}
    assert "below" in seekbench("tune", write(trial), "-o", "tuned.json").stdout
    tuned = json.loads(Path("tuned.json").read_text())["controllers"][0]
    assert tuned["states"]["e"]["derivative"] == "-((2))*(e - 1)"
