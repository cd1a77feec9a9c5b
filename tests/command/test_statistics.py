"""The report's statistics against SciPy, on result files with planted errors."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import run, seekbench, small_experiment, table
from pytest import approx
from scipy import stats

NAMES = ["a", "b", "c"]


def tables_for(errors, failed=()):
    law = {"type": "classical", "omega": 30, "alpha": 0.1, "k": 3}
    controllers = [{"name": name, **law} for name in NAMES]
    run(small_experiment(scenarios=errors.shape[1], horizon=0.5, controllers=controllers))
    with h5py.File("result.h5", "r+") as result:
        for name, values in zip(NAMES, errors, strict=True):
            result["runs"][name]["tail_rms_error"][:] = values
        for row in failed:
            result["runs/a/status"][row] = 1
    seekbench("report", "result.h5", "-o", "out", env={"PATH": "/nonexistent"})
    return {path.stem: table(path.read_text()) for path in Path("out/tables").glob("*.csv")}


def estimate(row, column):
    return [float(row[column + end]) for end in ["", " low", " high"]]


def median_interval(values):
    cut = int(stats.binom.ppf(0.025, len(values), 0.5))
    ordered = np.sort(values)
    return [np.median(values), ordered[cut - 1], ordered[-cut]]


def signed_rank_p(differences):
    differences = differences[differences != 0]
    if len(differences) > 50:
        return stats.wilcoxon(differences, method="approx", correction=False).pvalue
    if len(set(abs(differences))) == len(differences):
        return stats.wilcoxon(differences, method="exact").pvalue
    signed = np.sign(differences) * stats.rankdata(abs(differences))
    return stats.permutation_test([signed], np.sum, permutation_type="samples").pvalue


@pytest.mark.parametrize("count, tied", [(6, 0), (12, 1), (40, 0), (300, 0), (300, 1)])
def test_against_scipy(count, tied):
    logs = np.random.default_rng(count).normal([[0], [0.2], [0.5]], 1, (3, count))
    errors = 2.0 ** (np.round(logs) if tied else logs)
    by_name = dict(zip(NAMES, errors, strict=True))
    tables = tables_for(errors)
    for values, headline, row in zip(errors, tables["headline"], tables["statistics"], strict=True):
        assert estimate(headline, "Tail RMS error") == approx(median_interval(values))
        assert float(row["Mean"]) == approx(values.mean())
        assert float(row["Interquartile mean"]) == approx(stats.trim_mean(values, 0.25))
        assert float(row["5% quantile"]) == approx(np.quantile(values, 0.05))
        assert float(row["95% quantile"]) == approx(np.quantile(values, 0.95))
    raw = []
    for row in tables["pairs"]:
        a, b = by_name[row["A"]], by_name[row["B"]]
        b = np.where(abs(a - b) <= 1e-3 * np.maximum(a, b), a, b)  # a tie, at this tolerance
        raw.append(signed_rank_p(np.log2(a) - np.log2(b)))
        assert float(row["A is better"]) == approx(np.mean(a < b) + np.mean(a == b) / 2)
        if not tied:
            assert estimate(row, "Median A / B") == approx(np.exp(median_interval(np.log(a / b))))
            wins = sum(a < b) + sum(a == b) / 2
            low = stats.binomtest(int(np.floor(wins)), count).proportion_ci().low
            high = stats.binomtest(int(np.ceil(wins)), count).proportion_ci().high
            assert estimate(row, "A is better")[1:] == approx([low, high])
    holm = np.minimum(1, np.maximum.accumulate(np.sort(raw) * [3, 2, 1]))
    assert sorted(float(row["p"]) for row in tables["pairs"]) == approx(holm)


def test_bootstrap_intervals_agree_with_scipy():
    errors = np.random.default_rng(1).lognormal(0, 0.5, (3, 400))
    row = tables_for(errors)["statistics"][0]
    trimmed = lambda x, axis=-1: stats.trim_mean(x, 0.25, axis=axis)  # noqa: E731
    for column, statistic in [("Mean", np.mean), ("Interquartile mean", trimmed)]:
        low, high = stats.bootstrap([errors[0]], statistic, random_state=1).confidence_interval
        assert estimate(row, column)[1:] == approx([low, high], abs=0.06 * (high - low))


def test_failed_runs_count_as_worst():
    errors = np.tile(np.arange(1.0, 22), (3, 1))
    tables = tables_for(errors, failed=[0, 1, 2])
    assert [row["Failed"] for row in tables["headline"]] == ["3", "0", "0"]
    assert [row["Tail RMS error"] for row in tables["headline"]] == ["14", "11", "11"]
    exact = stats.binomtest(18, 21).proportion_ci()
    assert estimate(tables["outcomes"][0], "Finished") == approx([18 / 21, *exact])


def test_five_scenarios_give_no_interval():
    row = tables_for(np.tile(np.arange(1.0, 6), (3, 1)))["headline"][0]
    assert estimate(row, "Tail RMS error") == [3, -np.inf, np.inf]


def reported(experiment, *options):
    text = seekbench("report", run(experiment), "-o", "out", *options, env={"PATH": "/none"}).stdout
    return text, {path.stem: table(path.read_text()) for path in Path("out/tables").glob("*.csv")}


@pytest.mark.parametrize("unused", [{}, {"unused": {"uniform": [0, 1]}}])
def test_fifty_identical_scenarios_are_one(unused):
    experiment = small_experiment(scenarios=50, horizon=2, parameters={"kappa": 2, "w": 1} | unused)
    experiment["problem"]["initial"] = [0.5]
    text, tables = reported(experiment)
    assert "Fewer than six distinct scenarios" in text
    assert float(tables["pairs"][0]["p"]) == 1
    assert estimate(tables["outcomes"][0], "Finished") == approx([1, 0.025, 1])
    row = table(seekbench("summary", "result.h5", "--format=csv").stdout)[0]
    assert (row["ci_low"], row["ci_high"]) == ("-inf", "inf")


def test_repeats_keep_their_weight_but_add_no_evidence():
    parameters = {"kappa": {"grid": [1, 2, 3, 4, 5, 6, 7, 8, 8, 8, 8, 8]}, "w": 1}
    experiment = small_experiment(scenarios=48, horizon=2, parameters=parameters)
    experiment["problem"]["initial"] = [0.5]
    tables = reported(experiment)[1]
    with h5py.File("result.h5") as result:
        slow, fast = (result["runs"][name]["tail_rms_error"][:] for name in ["slow", "fast"])
    expected = [np.median(slow), *median_interval(slow[:8])[1:]]
    assert estimate(tables["headline"][0], "Tail RMS error") == approx(expected)
    assert float(tables["pairs"][0]["p"]) == approx(signed_rank_p(np.log(slow / fast)[:8]))


def test_two_spellings_of_one_law_tie():
    built_in = {"name": "a", "type": "classical", "omega": 30, "alpha": 0.1, "k": 3}
    states = {
        "phase": {"initial": 0, "derivative": 30},
        "z": {"initial": "x1", "derivative": "sqrt(3) * cos(phase + 3*y)"},
    }
    typed = {"name": "b", "type": "custom", "states": states, "input": ["z"]}
    text, tables = reported(small_experiment(scenarios=60, controllers=[built_in, typed]))
    with h5py.File("result.h5") as result:
        assert (result["runs/a/tail_rms_error"][:] != result["runs/b/tail_rms_error"][:]).all()
    assert "tie for the best median" in text and "tie in every scenario" in text
    assert float(tables["pairs"][0]["p"]) == 1


@pytest.mark.parametrize("factor, differs", [(1.0009, False), (1.0011, True)])
def test_a_tie_ends_at_the_tolerance(factor, differs):
    errors = np.outer([1, factor, 2], np.arange(1.0, 21))
    row = next(row for row in tables_for(errors)["pairs"] if row["A"] + row["B"] == "ab")
    assert (float(row["p"]) < 0.001) == differs


def test_infinite_effort_is_no_failure():
    old = run(small_experiment(), output="old.h5")
    with h5py.File(run(small_experiment()), "r+") as result:
        result["runs/fast/control_effort"][:9] = np.inf
    text = seekbench("report", "result.h5", "-o", "out", "--metric=control_effort").stdout
    assert "slow has the best" in text and "No run failed" in text
    assert "| fast | 0 | infinite |" in Path("out/tables/headline.md").read_text()
    for path in Path("out/tables").glob("*.md"):
        assert "| failed" not in path.read_text() and "nan" not in path.read_text().split()
    options = ["--metric=control_effort", "--format=json"]
    found = json.loads(seekbench("compare", old, "result.h5", *options, status=3).stdout)
    regressed = [row["metric"] for row in found["changes"] if row["verdict"] == "regression"]
    assert regressed == ["infinite control_effort"]
    seekbench("compare", "result.h5", "result.h5", *options)
