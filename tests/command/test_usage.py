"""Flags, refusals and what is left on disk."""

import contextlib
import json
import os
import pty
import subprocess
from pathlib import Path

import pytest
from conftest import COMMAND, run, seekbench, small_experiment, write


def test_help_has_examples():
    for command in [[], ["run"], ["simulate"], ["summary"], ["merge"], ["compare"], ["init"]]:
        assert "Examples:" in seekbench(*command, "--help").stdout


@pytest.mark.parametrize(
    "options, words",
    [
        (["--threds", "2"], "did you mean '--threads'"),
        (["--threads", "0"], "whole number from 1"),
        (["--seed", "-1"], "--seed"),
        (["--engine", "smid"], "did you mean 'simd'"),
        (["--horizon", "nan"], "finite"),
    ],
)
def test_a_bad_flag_leaves_no_file(options, words):
    done = seekbench("run", write(small_experiment()), "-o", "result.h5", *options, status=2)
    assert words in done.stderr
    assert os.listdir() == ["experiment.json"]


def test_too_much_work_is_refused_with_the_count_and_the_cure():
    experiment = small_experiment(horizon=50)
    experiment["controllers"][1]["lambda"] = 5
    message = seekbench("run", write(experiment), "-o", "result.h5", status=2).stderr
    assert "2.2e+218 in one run" in message  # 99 exp(500) / 2 pi
    assert "lower lambda" in message
    assert os.listdir() == ["experiment.json"]
    low = write(small_experiment(limits={"max_cycles": 10}))
    assert "--max-cycles" in seekbench("run", low, "-o", "result.h5", status=2).stderr
    seekbench("run", low, "-o", "result.h5", "--max-cycles", "1e6")


def test_a_result_is_replaced_only_when_asked_and_only_by_a_whole_one():
    before = Path(run(small_experiment())).read_bytes()
    again = ["run", "experiment.json", "-o", "result.h5", "--seed", "6"]
    assert "--force" in seekbench(*again, status=2).stderr
    limited = subprocess.run(["prlimit", "--fsize=20000", COMMAND, *again, "--force"])
    assert limited.returncode == 1
    assert Path("result.h5").read_bytes() == before
    seekbench(*again, "--force")
    assert Path("result.h5").read_bytes() != before
    assert sorted(os.listdir()) == ["experiment.json", "result.h5"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_files_as_windows_saves_them(encoding):
    plain = seekbench("simulate", write(small_experiment())).stdout
    text = "// é\n" + json.dumps(small_experiment(), indent=1)[:-1] + ",}"
    Path("saved.json").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert seekbench("simulate", "saved.json").stdout == plain


def test_an_endless_file_is_refused():
    assert "limit of 4 MiB" in seekbench("simulate", "/dev/zero", status=2).stderr


def test_a_terminal_gets_a_progress_bar():
    ours, theirs = pty.openpty()
    path = write(small_experiment(scenarios=1000, horizon=55))
    process = subprocess.Popen([COMMAND, "run", path, "-o", "result.h5"], stderr=theirs)
    os.close(theirs)
    shown = b""
    with contextlib.suppress(OSError):
        while b" left" not in shown:
            shown += os.read(ours, 999)
    process.terminate()
    assert b"\rRunning [" in shown
    assert process.wait() == 1
    assert not Path("result.h5").exists()
