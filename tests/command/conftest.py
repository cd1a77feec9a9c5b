import csv
import io
import json
import os
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.integrate import solve_ivp

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SEEKBENCH_BUILD", ROOT / "build"))
COMMAND = str(BUILD / "seekbench")
REFERENCE = ROOT / "tests" / "reference"
BOWL = {"cost": "(x1 - 1)^2", "optimum": [1], "initial": [0]}


def seekbench(*arguments, status=0, timeout=900, **options):
    done = subprocess.run(
        [COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=timeout, **options
    )
    assert done.returncode == status, done.stderr
    return done


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def write(experiment, name="experiment.json"):
    Path(name).write_text(json.dumps(experiment))
    return name


def run(experiment, *options, output="result.h5"):
    seekbench("run", write(experiment), "-o", output, *options)
    return output


both_engines = pytest.mark.parametrize("engine", ["simd", "reference"])


def simulate(experiment, times, engine="simd"):
    """The columns of a run that must finish."""
    options = ["--times", ",".join(map(str, times)), "--engine", engine]
    rows = table(seekbench("simulate", write(experiment), *options).stdout)
    assert {row["status"] for row in rows} == {"0"}
    return {key: np.array([float(row[key]) for row in rows]) for key in list(rows[0])[1:]}


def solved(slopes, start, times):
    return solve_ivp(slopes, (0, times[-1]), start, "DOP853", times, rtol=1e-11, atol=1e-12).y


def own_law(problem, horizon, settings=(), **law):
    """An experiment with one custom controller, which is called law."""
    controller = {"name": "law", "type": "custom", **law}
    return {"horizon": horizon, "problem": problem, "controllers": [controller], **dict(settings)}


def stored(experiment, *options):
    """The metrics of the controller called law, whose runs must finish."""
    with h5py.File(run(experiment, "--force", *options)) as result:
        columns = {name: column[:] for name, column in result["runs/law"].items()}
    assert not columns["status"].any()
    return columns


def refusal(experiment):
    return seekbench("check", write(experiment), status=2).stderr


def warnings(experiment):
    return seekbench("check", write(experiment)).stderr


def small_experiment(**keys):
    return json.loads((ROOT / "tests" / "small_experiment.json").read_text()) | keys


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
