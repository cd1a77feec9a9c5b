"""The averaged and Lie bracket engines, against the full dynamics and closed forms."""

import json

import h5py
import numpy as np
import pytest
from conftest import (
    REFERENCE,
    ROOT,
    run,
    seekbench,
    simulate,
    small_experiment,
    solved,
    table,
    write,
)


def paper(name="paper-long", **settings):
    experiment = json.loads((REFERENCE / f"{name}.json").read_text())
    experiment["controllers"][0].update(settings)
    return experiment


def metrics(experiment, engine, *options):
    with h5py.File(run(experiment, "--engine", engine, "--force", *options)) as result:
        return {name: column[:] for name, column in next(iter(result["runs"].values())).items()}


@pytest.mark.long
def test_the_long_reference_run_within_two_percent():
    (expected,) = table((REFERENCE / "paper-long.metrics.csv").read_text())
    found = metrics(paper(), "averaged")
    assert (found["status"], found["engine"]) == (0, 2)
    assert 15 < found["handover_time"] < 52
    for name in ["tail_rms_error", "rate", "order", "final_error"]:
        assert found[name] == pytest.approx(float(expected[name]), rel=0.02), name
    assert "is averaged in 1 of 1 run" in seekbench("summary", "result.h5").stdout
    assert "averaged" in seekbench("verify", "result.h5", status=2).stderr
    seekbench("report", "result.h5", "-o", "report")
    with open("report/index.html") as page:
        assert "is averaged in 1 of 1 run" in page.read()


@pytest.mark.long
def test_a_random_sample_within_two_percent():
    for engine in ["simd", "averaged"]:
        path = ROOT / "experiments" / "averaging.json"
        seekbench("run", path, "-o", f"{engine}.h5", "--engine", engine, "--scenarios", 40)
    with h5py.File("simd.h5") as full, h5py.File("averaged.h5") as averaged:
        for name, runs in averaged["runs"].items():
            assert np.mean(runs["handover_time"][:] < 24) > 0.5
            for metric in ["tail_rms_error", "rate", "tail_rms_cost_gap", "control_effort"]:
                assert runs[metric][:] == pytest.approx(full["runs"][name][metric][:], rel=0.02)


@pytest.mark.long
def test_no_hand_over_where_the_transient_stalls_a_dither():
    path = ROOT / "benchmarks" / "workloads" / "paper.json"
    options = ["--scenario", 112, "--horizon", 60, "--times", "8,20", "--engine"]
    full, found = (
        table(seekbench("simulate", path, *options, e).stdout) for e in ["simd", "averaged"]
    )
    assert [float(row["x2"]) for row in found] == pytest.approx(
        [float(row["x2"]) for row in full], abs=1e-4
    )


def one_input(p):
    law = {"type": "exponential", "lambda": 0.1, "p": p, "omega": 100, "alpha": 0.05, "k": 4}
    problem = {"cost": "(x1 - 1 - 0.2*sin(t))^2", "optimum": ["1 + 0.2*sin(t)"], "initial": [0.8]}
    return {"horizon": 200, "problem": problem, "controllers": [law]}


def test_an_error_of_1e_10_matches_its_closed_form():
    found = metrics(one_input(0.6), "averaged")
    t = np.linspace(160, 200, 40001)
    g = np.exp(0.1 * t)
    lag = 0.2 * np.cos(t) / (4 * 0.05 * g**1.2 / 0.2)  # the optimum's speed over the gain
    amplitude = np.sqrt(0.05 / 100) * g**-1.4 / 0.2
    assert found["status"] == 0 and found["rms_error"][0, -1] < 1e-10
    expected = np.sqrt(np.mean(lag**2 + amplitude**2 / 2))
    assert found["tail_rms_error"] == pytest.approx(expected, rel=1e-3, abs=0)


def test_it_says_when_double_precision_runs_out():
    found = metrics(one_input(0.6), "averaged", "--horizon", 400)
    assert found["status"] == 4 and 200 < found["precision_end"] < 260
    assert "double precision" in seekbench("summary", "result.h5").stdout


@pytest.mark.long
@pytest.mark.parametrize(
    "experiment",
    [paper(p=1), paper(omega=[10, 20], k=[10, 20]), paper(omega=[5, 12]), paper("offset-minus-2")],
    ids=["p = 1", "resonance", "frequency through zero", "negative frequency"],
)
def test_where_averaging_fails_the_run_is_right_or_unresolved(experiment):
    found, full = (metrics(experiment, engine, "--horizon", 36) for engine in ["averaged", "simd"])
    assert found["status"] == 4 or found["tail_rms_error"] == pytest.approx(
        full["tail_rms_error"], rel=0.02
    )
    late = metrics(experiment, "averaged", "--horizon", 120)
    assert late["status"] == 4


@pytest.mark.parametrize("limit", ["noise", "sample_time"])
def test_noise_and_sampling_run_in_full(limit):
    experiment = small_experiment(scenarios=2, horizon=2)
    (experiment["problem"] if limit == "noise" else experiment["controllers"][0])[limit] = 1e-3
    found, full = (metrics(experiment, engine) for engine in ["averaged", "simd"])
    assert list(found["tail_rms_error"]) == list(full["tail_rms_error"])
    assert list(found["engine"]) == [0, 0]
    assert (
        limit
        in seekbench("simulate", write(experiment), "--engine", "lie_bracket", status=2).stderr
    )


def test_a_jump_of_the_optimum_is_not_missed():
    experiment = one_input(0.6) | {"horizon": 30}
    step = "0.05*sign(t - 27.13)"
    experiment["problem"] |= {"cost": f"(x1 - {step})^2", "optimum": [step]}
    found, full = (metrics(experiment, engine) for engine in ["averaged", "simd"])
    assert found["handover_time"] < 27
    assert found["tail_rms_error"] == pytest.approx(full["tail_rms_error"], rel=0.02)


def test_too_much_work_suggests_the_engine():
    refusal = seekbench("run", write(paper()), "-o", "result.h5", "--horizon", 120, status=2)
    assert "--engine averaged" in refusal.stderr


def test_an_averaged_run_replays_and_ignores_the_thread_count():
    experiment = small_experiment(horizon=70, scenarios=4)
    experiment["controllers"].pop(0)
    one, three = (metrics(experiment, "averaged", "--threads", n) for n in [1, 3])
    assert one["rms_error"].tobytes() == three["rms_error"].tobytes()
    rows = table(seekbench("simulate", "result.h5", "--scenario", 2, "--points", 37).stdout)
    assert float(rows[-1]["error"]) == one["final_error"][2]


def test_the_lie_bracket_system_against_scipy():
    times = [1, 5, 12.3, 20]
    found = simulate(one_input(0.6) | {"horizon": 20}, times, "lie_bracket")

    def slope(t, x):
        return -4 * 0.05 * np.exp(0.12 * t) / 0.2 * (x - 1 - 0.2 * np.sin(t))

    assert found["x1"] == pytest.approx(solved(slope, [0.8], times)[0], abs=2e-6)
