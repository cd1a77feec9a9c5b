"""The regression gate and the history."""

import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from conftest import COMMAND, ROOT, run, seekbench, small_experiment, write
from scipy import stats


def changes(*arguments, status=0):
    found = json.loads(seekbench("compare", *arguments, "--format", "json", status=status).stdout)
    return {(row["subject"], row["metric"]): row for row in found["changes"]}, found


def worse(**keys):
    experiment = small_experiment(**keys)
    experiment["controllers"][1]["k"] /= 4
    return experiment


def log_errors(path):
    with h5py.File(path) as result:
        return np.log(result["runs/fast/tail_rms_error"][:])


def test_this_build_against_the_baseline():
    seekbench("run", ROOT / "experiments" / "baseline.json", "-o", "new.h5")
    metrics = ["--metric=tail_rms_error", "--metric=rate", "--metric=evaluations"]
    rows, found = changes(ROOT / "results" / "baseline.h5", "new.h5", *metrics, "--threshold=1%")
    assert "paired by scenario: 32" in found["notes"][0]
    # A gain is no regression, but a change in the numbers still needs a new baseline.
    assert all(abs(row["loss"]) < 0.01 for row in rows.values())


def test_paired_runs_against_scipy():
    old, new = run(small_experiment(), output="old.h5"), run(worse(), output="new.h5")
    rows, found = changes(old, new, status=3)
    shift = log_errors(new) - log_errors(old)
    interval = stats.t.interval(0.95, 11, shift.mean(), stats.sem(shift))
    row = rows["fast", "tail_rms_error"]
    assert [row["loss_low"], row["loss_high"]] == pytest.approx(np.expm1(interval))
    assert rows["slow", "tail_rms_error"]["verdict"] == "unchanged"
    assert found["worst"][0]["scenario"] == shift.argmax()
    assert "fast,8," in seekbench(*found["worst"][0]["replay"].split()[1:]).stdout
    assert changes(old, new, "--threshold", "500%")[1]["verdict"] == "unchanged"


@pytest.mark.long
def test_other_scenarios_are_compared_as_distributions():
    old = run(small_experiment(scenarios=150), output="old.h5")
    new = run(worse(scenarios=200, seed=6), output="new.h5")
    rows, found = changes(old, new, status=3)
    assert "distributions" in found["notes"][0] and not found["worst"]
    row, test = (
        rows["fast", "tail_rms_error"],
        stats.ttest_ind(log_errors(new), log_errors(old), equal_var=False),
    )
    assert test.pvalue * 0.999 <= row["p"] <= test.pvalue * 6.001


def test_new_failures_are_a_regression_and_a_missing_controller_is_no_pass():
    old = run(small_experiment(scenarios=40), output="old.h5")
    broken = small_experiment(scenarios=40)
    broken["problem"]["cost"] += " + 1e-20*sqrt(x1 + 0.25)"
    assert changes(old, run(broken), status=3)[0]["slow", "failures"]["verdict"] == "regression"
    fewer = small_experiment(scenarios=40)
    fewer["controllers"].pop()
    assert "missing" in seekbench("compare", old, run(fewer, "--force"), status=4).stdout


@pytest.mark.parametrize("old_failures, new_failures", [(20, 30), (0, 9), (24, 12)])
def test_unpaired_failures_against_fisher(old_failures, new_failures):
    law = small_experiment()["controllers"][:1]
    for seed, count, failures in [(1, 30, old_failures), (2, 32, new_failures)]:
        experiment = small_experiment(seed=seed, scenarios=count, horizon=0.5, controllers=law)
        with h5py.File(run(experiment, output=f"{seed}.h5"), "r+") as result:
            result["runs/slow/status"][:failures] = 1
    counts = [[new_failures, 32 - new_failures], [old_failures, 30 - old_failures]]
    tail = min(stats.fisher_exact(counts, side)[1] for side in ["less", "greater"])
    status = 3 if new_failures > old_failures else 0
    rows, _ = changes("1.h5", "2.h5", "--metric=total_cycles", status=status)
    assert rows["slow", "failures"]["p"] == pytest.approx(2 * 2 * tail)  # Holm's, of two figures


def test_repeats_of_one_scenario_prove_no_regression():
    def repeated(experiment):
        experiment["parameters"] = {"kappa": 2, "w": 1, "unused": {"uniform": [0, 1]}}
        experiment["problem"]["initial"] = [{"choice": [0.5]}]
        return experiment

    old = run(repeated(small_experiment()), output="old.h5")
    with h5py.File(run(repeated(worse())), "r+") as result:
        result["runs/slow/status"][:] = 1
    rows, _ = changes(old, "result.h5", status=4)
    assert rows["fast", "tail_rms_error"]["p"] == rows["slow", "failures"]["p"] == 1


def test_every_format_keeps_names_as_text():
    name = "<b>|a&*"
    files = []
    for experiment in [small_experiment(), worse()]:
        experiment["controllers"][1]["name"] = name
        files.append(run(experiment, output=f"{len(files)}.h5"))
    suite = ElementTree.fromstring(seekbench("compare", *files, "--format=junit", status=3).stdout)
    assert {case.get("classname") for case in suite.findall("testcase[failure]")} == {name}
    assert name not in seekbench("compare", *files, "--format=markdown", status=3).stdout


def timings(path, random=None, noise=0.02, repetitions=12, **seconds):
    random = random or np.random.default_rng(len(path))
    rows = [
        {
            "name": name,
            "run_name": name,
            "run_type": "iteration",
            "time_unit": "ms",
            "real_time": 1e3 * time * random.lognormal(0, noise),
            "error": float("nan"),
        }
        for _ in range(repetitions)
        for name, time in seconds.items()
    ]
    return write({"benchmarks": rows}, path)


@pytest.mark.parametrize(
    "new, status",
    [
        ({"baseline": 1, "a": 2}, 0),
        ({"baseline": 1.5, "a": 3}, 0),
        ({"baseline": 1, "a": 2.1}, 0),
        ({"baseline": 1, "a": 2.4}, 3),
        ({"baseline": 0.8, "a": 2}, 3),
        ({"baseline": 1, "a": 2, "noise": 1}, 4),
        ({"baseline": 1, "a": 2, "repetitions": 1}, 4),
        ({"baseline": 1}, 4),
        ({"a": 2}, 4),
        ({}, 4),
    ],
)
def test_timings(new, status):
    rows, _ = changes(
        timings("old.json", baseline=1, a=2), timings("newer.json", **new), status=status
    )
    assert list(rows) == [("a", "time")]


def test_nothing_measured_never_passes_and_bad_files_are_named():
    assert (
        "nothing was measured" in seekbench("compare", timings("a.json"), "a.json", status=4).stdout
    )
    assert "neither" in seekbench("compare", write({}), "a.json", status=2).stderr
    assert "a.json" in seekbench("compare", run(small_experiment()), "a.json", status=2).stderr


@pytest.mark.long
def test_the_speed_gate_in_seeded_trials():
    random = np.random.default_rng(1)

    def alarms(slowdown, trials):
        count = 0
        for _ in range(trials):
            for path, factor in [("old.json", 1), ("new.json", slowdown)]:
                machine = random.uniform(0.7, 1.4)
                timings(path, random, 0.05, baseline=machine, a=machine * factor, b=machine)
            count += (
                subprocess.run(
                    [COMMAND, "compare", "old.json", "new.json"], capture_output=True
                ).returncode
                == 3
            )
        return count

    assert alarms(1, 100) < 5
    assert alarms(1.2, 50) >= 45


@pytest.mark.parametrize("counter", ["rms", "skipped", "big_o", "error_occurred", "pair"])
def test_a_counter_with_a_reserved_name_hides_no_slowdown(counter):
    for path, time in [("old.json", 2), ("new.json", 20)]:
        document = json.loads(Path(timings(path, baseline=1, a=time, b=1)).read_text())
        for row in document["benchmarks"]:
            row.update({counter: 3.0} if row["name"] == "a" else {})
        write(document, path)
    seekbench("compare", "old.json", "new.json", status=3)


@pytest.mark.parametrize("slowdown, status", [(1, 0), (1.2, 3)])
def test_pairs_take_out_a_machine_that_swings(slowdown, status):
    random = np.random.default_rng(2)
    machine = random.uniform(1, 3, 8)
    for path, factor in [("old.json", 1), ("new.json", slowdown)]:
        times = factor * machine * random.lognormal(0, 0.02, 8)
        rows = [{"name": "a", "real_time": time, "pair": str(k)} for k, time in enumerate(times)]
        write({"benchmarks": rows}, path)
    assert "side by side" in seekbench("compare", "old.json", "new.json", status=status).stdout


def test_interleaved_programs_are_paired_by_their_cpu_times():
    Path("fake.py").write_text(
        "import json, sys\n"
        "out = [a.split('=')[1] for a in sys.argv if a.startswith('--benchmark_out=')]\n"
        "row = {'name': 'a+b', 'run_type': 'iteration', 'real_time': 1}\n"
        "row['cpu_time'] = float(sys.argv[1])\n"
        "json.dump({'benchmarks': [row]}, open(out[0], 'w')) if out else print('a+b')\n"
    )
    commands = [f"{sys.executable} fake.py {seconds}" for seconds in (2, 3)]
    script = [ROOT / "scripts" / "interleave", *commands, "old.json", "new.json", "--pairs", "5"]
    subprocess.run(script, check=True)
    assert "50" in seekbench("compare", "old.json", "new.json", status=3).stdout


def test_the_history_marks_steps():
    for commit, time in [("c1", 2), ("c2", 2.01), ("`c3`%", 2.6), ("c4", 2.61)]:
        timings("times.json", baseline=1, a=time)
        done = seekbench("history", "history.jsonl", "--add", "times.json", "--commit", commit)
    assert "1 step in 1 series over 4 commits" in done.stdout and "`c3`%" in done.stdout
    before = Path("history.jsonl").read_text()
    timings("times.json", baseline=1, a=9)
    seekbench("history", "history.jsonl", "--add", "times.json", "--commit", "c4", status=2)
    assert Path("history.jsonl").read_text() == before
    seekbench("history", "history.jsonl", "--add", run(small_experiment()), "--chart", "chart.svg")
    texts = [text.strip() for text in ElementTree.parse("chart.svg").getroot().itertext()]
    assert texts.count("step") == 1 and "`c3`%" in texts
    assert (
        "line 1" in seekbench("history", "experiment.json", "--add", "result.h5", status=2).stderr
    )


def test_a_rise_in_failures_among_few_runs_is_no_pass():
    old = run(small_experiment(scenarios=8), output="old.h5")
    with h5py.File(run(small_experiment(scenarios=8)), "r+") as result:
        result["runs/slow/status"][:4] = 1
    assert changes(old, "result.h5", status=4)[0]["slow", "failures"]["verdict"] == "inconclusive"


def test_the_history_sees_a_lone_run_fail_and_keeps_its_past():
    lone = small_experiment(scenarios=1, parameters={"kappa": 2, "w": 1})
    lone["problem"]["initial"] = [0.5]
    seekbench("history", "history.jsonl", "--add", run(lone))
    add = [
        "history",
        "history.jsonl",
        "--add",
        run(lone | {"limits": {"max_evaluations": 9}}, "--force"),
    ]
    seekbench(*add, "--force", status=2)
    assert "slow: failures" in seekbench(*add, "--commit", "next").stdout
    part = run(small_experiment(), "--shard", "0/2", output="part.h5")
    assert "a part" in seekbench("history", "history.jsonl", "--add", part, status=2).stderr
