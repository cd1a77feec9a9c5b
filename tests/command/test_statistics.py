"""The report's statistics against SciPy, on result files with planted errors."""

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
        raw.append(signed_rank_p(np.log2(a) - np.log2(b)))
        assert float(row["A is better"]) == approx(np.mean(a < b) + np.mean(a == b) / 2)
        if not tied:
            assert estimate(row, "Median A / B") == approx(np.exp(median_interval(np.log(a / b))))
            exact = stats.binomtest(int(sum(a < b)), count).proportion_ci()
            assert estimate(row, "A is better")[1:] == approx(list(exact))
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
