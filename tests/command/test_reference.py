"""Both engines against the stored values of an independent solver."""

import h5py
import numpy as np
import pytest
from conftest import REFERENCE, seekbench, table

SHORT = {"capped", "late-start", "sampled"}


def cases(kind):
    for path in sorted(REFERENCE.glob(f"*.{kind}.csv")):
        name = path.name.split(".")[0]
        for engine in ["simd"] if name == "paper-long" else ["simd", "reference"]:
            yield pytest.param(name, engine, marks=[] if name in SHORT else [pytest.mark.long])


@pytest.mark.parametrize("name, engine", [c for c in cases("states") if c.values[0] != "sampled"])
def test_states_within_a_thousandth_of_the_envelope(name, engine):
    expected = table((REFERENCE / f"{name}.states.csv").read_text())
    times = ",".join({row["t"] for row in expected})
    printed = seekbench(
        "simulate", REFERENCE / f"{name}.json", "--times", times, "--engine", engine
    )
    found = {(row["controller"], float(row["t"])): row for row in table(printed.stdout)}
    for row in expected:
        got = found[row["controller"], float(row["t"])]
        gap = np.linalg.norm([float(got[key]) - float(row[key]) for key in row if key[0] == "x"])
        assert got["status"] == "0"
        assert gap <= 1e-3 * float(row["envelope"])


@pytest.mark.parametrize("name, engine", list(cases("metrics")))
def test_metrics_within_one_percent(name, engine):
    seekbench("run", REFERENCE / f"{name}.json", "-o", "result.h5", "--engine", engine)
    with h5py.File("result.h5") as result:
        for row in table((REFERENCE / f"{name}.metrics.csv").read_text()):
            runs = result["runs"][row.pop("controller")]
            assert runs["status"][0] == 0
            for metric, value in row.items():
                assert runs[metric][0] == pytest.approx(float(value), rel=0.01), metric
