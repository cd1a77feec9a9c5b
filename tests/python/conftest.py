import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SEEKBENCH_BUILD", ROOT / "build"))

# Here and in every Python that a test starts, the package is the build's.
sys.path.insert(0, str(BUILD / "python"))
os.environ.update(PYTHONPATH=str(BUILD / "python"), MPLBACKEND="agg")


def output_of(*words, status=0, **options):
    done = subprocess.run(
        list(map(str, words)), capture_output=True, text=True, timeout=900, **options
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


def command(*arguments, **options):
    """The compiled command, against which the package is held."""
    return output_of(BUILD / "seekbench", *arguments, **options)


def write(experiment, name="experiment.json"):
    Path(name).write_text(json.dumps(experiment))
    return name


def small_experiment(**keys):
    return json.loads((ROOT / "tests" / "small_experiment.json").read_text()) | keys


def decay_experiment(**keys):
    """Its law ignores the cost, so the error is exactly exp(-a t)."""
    law = {"states": {"z": {"initial": 1, "derivative": "-a*z"}}, "input": "z"}
    return {
        "scenarios": 3,
        "horizon": 4,
        "windows": 20,
        "tolerance": 1e-8,
        "parameters": {"a": {"grid": [1, 2, 3]}},
        "problem": {"cost": "x1^2", "optimum": [0], "initial": [1]},
        "controllers": [{"name": "decay", "type": "custom", **law}],
        **keys,
    }


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
