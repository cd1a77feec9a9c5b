"""Shards, extension and MPI ranks give the bytes of one plain run."""

import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from conftest import COMMAND, run, seekbench, small_experiment, write


def shards(experiment, count, *options):
    return [
        run(experiment, "--shard", f"{i}/{count}", *options, output=f"part-{i}-{count}.h5")
        for i in range(count)
    ]


def same_bytes(a, b):
    return Path(a).read_bytes() == Path(b).read_bytes()


@pytest.mark.parametrize("sampling", ["random", "sobol", "latin_hypercube"])
def test_shards_merge_in_any_order(sampling):
    experiment = small_experiment(scenarios=11, sampling=sampling)
    a, b, c = shards(experiment, 3)
    seekbench("merge", c, a, b, "-o", "merged.h5")
    assert same_bytes("merged.h5", run(experiment))


def test_a_shard_is_labelled_wherever_it_is_read():
    part = shards(small_experiment(), 2)[1]
    for command in [
        ["summary"],
        ["summary", "--format", "csv"],
        ["summary", "--format", "json"],
        ["verify", "--retries", 0],
        ["report", "-o", "report"],
        ["compare", part],
    ]:
        done = seekbench(*command, part)
        assert "a part, shard 1/2: 6 of 12" in done.stdout + done.stderr, command
    assert "has no scenario 0" in seekbench("simulate", part, status=2).stderr


def test_merge_names_what_is_wrong():
    a, b, c = shards(small_experiment(), 3)
    other = shards(small_experiment(seed=6), 2)[1]

    def refusal(*parts):
        return seekbench("merge", *parts, "-o", "merged.h5", status=2).stderr

    assert "scenarios 4 to 7 (shard 1/3) are missing" in refusal(a, c)
    assert f"'{b}' and '{b}' overlap" in refusal(a, b, b, c)
    assert f"'{other}' is a part of another experiment" in refusal(a, other)
    with h5py.File(c, "r+") as part:
        part.attrs["simd_target"] = "other"
    seekbench("merge", a, b, c, "-o", "mixed.h5")
    with h5py.File("mixed.h5") as mixed, h5py.File(c, "r+") as part:
        assert "from scenario 8: other" in mixed.attrs["simd_target"]
        part.attrs["numerics"] = "other"
    assert "other numerics" in refusal(a, b, c)
    assert not list(Path().glob("merged*"))


@pytest.mark.parametrize("shard", ["3/3", "1", "-1/2", "0/0", "a/b", "0/13"])
def test_a_bad_shard_is_refused(shard):
    done = seekbench("run", write(small_experiment()), "-o", "x.h5", f"--shard={shard}", status=2)
    assert "--shard" in done.stderr
    assert os.listdir() == ["experiment.json"]


@pytest.mark.parametrize("sampling", ["random", "sobol"])
def test_extension_repeats_nothing(sampling):
    experiment = small_experiment(sampling=sampling)
    short = run(experiment, output="short.h5")
    done = seekbench("run", short, "-o", short, "--scenarios", 20, "--extend")
    assert "kept 24 of 40 runs" in done.stderr
    assert same_bytes(short, run(experiment, "--scenarios", 20))


def test_what_cannot_be_extended_is_left_alone():
    before = Path(run(small_experiment(sampling="latin_hypercube"))).read_bytes()
    for options, words in [
        (["--scenarios", 20], "Latin hypercube"),
        (["--seed", 1], "seed"),
        (["--scenarios", 2], "already"),
    ]:
        done = seekbench(
            "run", "experiment.json", "-o", "result.h5", "--extend", *options, status=2
        )
        assert words in done.stderr
    assert Path("result.h5").read_bytes() == before


def test_extension_keeps_what_a_user_added():
    with h5py.File(run(small_experiment()), "r+") as result:
        result.attrs["author"] = "Ωμέγα"
        result["runs/slow/rate"].attrs["limits"] = [1.5, 2]
        result["runs/slow/grade"] = range(12)
        result["runs/slow/grade"].dims[0].attach_scale(result["runs/slow/scenario"])
        result["notes/time"], result["notes/text"] = [0.5, 1], ["one", "two"]
        result["notes/time"].make_scale("time")
        result["notes/text"].dims[0].attach_scale(result["notes/time"])
        result["best"] = h5py.SoftLink("/runs/fast")
        result["raw"] = h5py.ExternalLink("other.h5", "/data")
    done = seekbench("run", "result.h5", "-o", "result.h5", "--scenarios", 20, "--extend")
    assert "not extended" in done.stderr and "runs/slow/grade" in done.stderr
    with h5py.File("result.h5") as result:
        assert result.attrs["author"] == "Ωμέγα"
        assert list(result["runs/slow/rate"].attrs["limits"]) == [1.5, 2]
        assert list(result["runs/slow/grade"]) == list(range(12))
        assert len(result["runs/slow/grade"].dims[0]) == 0
        assert list(result["notes/text"].asstr()) == ["one", "two"]
        assert list(result["notes/text"].dims[0][0]) == [0.5, 1]
        assert len(result["best/rate"]) == 20
        assert result.get("raw", getlink=True).filename == "other.h5"


def test_a_link_is_written_through():
    Path("disk").mkdir()
    Path("link.h5").symlink_to("disk/real.h5")
    run(small_experiment(), output="link.h5")
    assert "--force" in seekbench("run", "experiment.json", "-o", "link.h5", status=2).stderr
    seekbench("run", "link.h5", "-o", "link.h5", "--scenarios", 20, "--extend")
    assert Path("link.h5").is_symlink() and os.listdir("disk") == ["real.h5"]
    assert same_bytes("disk/real.h5", run(small_experiment(), "--scenarios", 20))
    Path("loop").symlink_to("loop")
    assert "loop of links" in seekbench("run", "experiment.json", "-o", "loop", status=2).stderr


def mpirun(ranks, *command):
    # Shared memory only: the job opens no connection to any other machine.
    options = "--allow-run-as-root --oversubscribe --mca btl self,vader --mca pml ob1".split()
    version = subprocess.check_output(["mpirun", "--version"], text=True)
    if ") 4." in version:  # later ones cannot be kept to the loopback
        options += ["--mca", "oob_tcp_if_include", "lo"]
    command = command or [COMMAND, "run", "experiment.json", "-o", "mpi.h5"]
    return ["mpirun", *options, "-n", str(ranks), *command]


@pytest.mark.long
@pytest.mark.parametrize("has_mpi", [True, False])
def test_each_task_of_a_launcher_takes_its_own_shard(has_mpi):
    plain = run(small_experiment())
    command = COMMAND if has_mpi else shutil.copy(COMMAND, "./alone")
    task = 'i=$OMPI_COMM_WORLD_RANK; "$0" run experiment.json -o part-$i.h5 --shard $i/3'
    subprocess.run(mpirun(3, "sh", "-c", task, command), check=True, timeout=300)
    seekbench("merge", *Path().glob("part-*.h5"), "-o", "merged.h5")
    assert same_bytes("merged.h5", plain)


@pytest.mark.long
@pytest.mark.parametrize("binding", ["socket", "none"])
def test_ranks_share_their_cpus(binding):
    launch = ["--bind-to", f"{binding}:overload-allowed", COMMAND, "run", write(small_experiment())]
    launch += ["-o", "part.h5", "--shard", "0/2"]
    done = subprocess.run(mpirun(2, *launch), capture_output=True, text=True, timeout=300)
    threads = int(re.search(r"2 ranks of (\d+) thread", done.stderr)[1])
    assert threads <= max(len(os.sched_getaffinity(0)) // 2, 1)


@pytest.mark.long
@pytest.mark.parametrize("ranks", [1, 2, 4])
def test_ranks(ranks):
    plain = run(small_experiment(scenarios=300))
    done = subprocess.run(mpirun(ranks), capture_output=True, text=True, check=True, timeout=300)
    assert done.stdout.count("Audit:") == 1
    assert same_bytes("mpi.h5", plain)
    again = subprocess.run(mpirun(ranks), capture_output=True, text=True, timeout=300)
    assert again.returncode == 2 and again.stderr.count("--force") == 1


@pytest.mark.long
@pytest.mark.parametrize("ranks, lost", [(2, 0), (4, -1)])
def test_a_lost_rank(ranks, lost):
    plain = run(small_experiment(scenarios=3000, horizon=20))
    job = subprocess.Popen(mpirun(ranks))
    while not list(Path().glob("mpi.h5.work/*.piece")):
        assert job.poll() is None
        time.sleep(0.01)
    processes = subprocess.check_output(["pgrep", "-P", str(job.pid)]).split()
    os.kill(int(processes[lost]), signal.SIGKILL)
    assert job.wait(timeout=300) != 0 and not Path("mpi.h5").exists()
    done = subprocess.run(mpirun(ranks), capture_output=True, text=True, check=True, timeout=300)
    assert "kept" in done.stderr
    assert same_bytes("mpi.h5", plain)
