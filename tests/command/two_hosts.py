"""An MPI campaign on two hosts, of which one is lost. Needs root; see scripts/two-hosts.

The hosts are network namespaces, joined to each other and to nothing else. Each has a name and a
/dev/shm of its own, so their ranks talk by TCP. They share the disk, as a cluster's nodes do.
"""

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from conftest import COMMAND, run, small_experiment

HOSTS = ["10.77.0.1", "10.77.0.2"]
PREFIX = f"seekbench-{os.getpid()}-"
# Stands in for ssh.
LOGIN = f"""#!/bin/sh
host=$1
shift
exec ip netns exec {PREFIX}$host unshare --uts --mount sh -c \\
  "hostname node${{host##*.}} && mount -t tmpfs tmpfs /dev/shm && $*"
"""


def ip(*words):
    return subprocess.check_output(["ip", *words], text=True)


def processes_on(host):
    return [int(pid) for pid in ip("netns", "pids", PREFIX + host).split()]


def kill_all_on(host):
    for pid in processes_on(host):
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


def take_down(host):
    kill_all_on(host)
    ip("netns", "delete", PREFIX + host)


@contextlib.contextmanager
def network():
    with contextlib.ExitStack() as made:
        for host in HOSTS:
            ip("netns", "add", PREFIX + host)
            made.callback(take_down, host)
        first, second = (PREFIX + host for host in HOSTS)
        ip("-n", first, "link", "add", "wire", "type", "veth", "peer", "wire", "netns", second)
        for host in HOSTS:
            ip("-n", PREFIX + host, "address", "add", f"{host}/24", "dev", "wire")
            for link in ["lo", "wire"]:
                ip("-n", PREFIX + host, "link", "set", link, "up")
        yield


def launch(hosts, output):
    """Two ranks on each host, with rank 0 on the first."""
    line = f"""mpirun --allow-run-as-root --host {",".join(host + ":2" for host in hosts)} -n 4
        --bind-to none --mca plm_rsh_agent {Path("login").resolve()} --mca pml ob1
        --mca btl self,tcp --mca btl_tcp_if_include wire --mca oob_tcp_if_include wire
        {COMMAND} run experiment.json -o {output} --threads 1"""
    return subprocess.Popen(
        ["./login", hosts[0], *line.split()],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )


def wait_until(condition, seconds):
    start = time.monotonic()
    while not condition():
        assert time.monotonic() - start < seconds, "timed out"
        time.sleep(0.05)
    return time.monotonic() - start


def finish(hosts, output):
    job = launch(hosts, output)
    said = job.communicate(timeout=600)[1]
    assert job.returncode == 0 and "4 ranks" in said, said
    assert Path(output).read_bytes() == Path("plain.h5").read_bytes()
    return said


def lose(host, output):
    job = launch(HOSTS, output)
    wait_until(lambda: len(list(Path().glob(f"{output}.work/*.piece"))) >= 3, 120)
    assert all(processes_on(each) for each in HOSTS)
    kill_all_on(host)
    seconds = wait_until(lambda: not any(map(processes_on, HOSTS)), 120)
    job.communicate()
    assert job.returncode != 0 and not Path(output).exists()
    # Rank 0 is now on the other host, which has to take over the saved work.
    assert "kept" in finish(HOSTS[::-1], output)
    return seconds


with tempfile.TemporaryDirectory() as folder, network():
    os.chdir(folder)
    Path("login").write_text(LOGIN)
    Path("login").chmod(0o755)
    run(small_experiment(scenarios=6000, horizon=20), output="plain.h5")
    finish(HOSTS, "whole.h5")
    print("undisturbed: the bytes of a plain run")
    for name, host in [("the workers' host", HOSTS[1]), ("rank 0's host", HOSTS[0])]:
        seconds = lose(host, f"without-{host}.h5")
        print(f"{name} killed: the job ended in {seconds:.1f} s; carried on to the same bytes")
