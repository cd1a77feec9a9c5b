"""Times two builds of a Google Benchmark program side by side, for 'seekbench compare'.

Each pair of processes shares one core, so the scheduler alternates them every few milliseconds and
both meet the same machine. Their CPU times are kept.
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path
from typing import Any

Rows = list[dict[str, Any]]


def names_in(command: list[str]) -> list[str]:
    listing = [*command, "--benchmark_list_tests=true"]
    return subprocess.run(listing, check=True, capture_output=True, text=True).stdout.splitlines()


def time_pair(commands: list[list[str]], name: str, folder: Path, new_first: bool) -> list[Rows]:
    only = "".join("\\" + letter if letter in r".^$*+?()[]{}|\\" else letter for letter in name)
    paths = [folder / f"{side}.json" for side in range(2)]
    processes = [
        subprocess.Popen(
            [*commands[side], f"--benchmark_filter=^{only}$", f"--benchmark_out={paths[side]}"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        for side in ([1, 0] if new_first else [0, 1])
    ]
    for process in processes:
        if process.wait() != 0:
            raise subprocess.CalledProcessError(process.returncode, process.args)
    pair = uuid.uuid4().hex
    # A program that lacks the benchmark writes an empty file.
    documents = [json.loads(path.read_text() or "{}") for path in paths]
    return [
        [
            row | {"real_time": row["cpu_time"], "pair": f"{pair}/{row.get('repetition_index')}"}
            for row in document.get("benchmarks", [])
            if row.get("run_type") == "iteration"
        ]
        for document in documents
    ]


def interleave(commands: list[list[str]], outputs: list[Path], pairs: int) -> None:
    names = dict.fromkeys(name for command in commands for name in names_in(command))
    rows: list[Rows] = [[], []]
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        with tempfile.TemporaryDirectory() as folder:
            for turn in range(pairs):
                for name in names:
                    found = time_pair(commands, name, Path(folder), new_first=turn % 2 == 1)
                    rows = [earlier + more for earlier, more in zip(rows, found, strict=True)]
    finally:
        os.sched_setaffinity(0, cores)
    for output, side in zip(outputs, rows, strict=True):
        output.write_text(json.dumps({"benchmarks": side}, indent=1))


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/interleave", description=__doc__)
    parser.add_argument("commands", nargs=2, metavar="COMMAND", help="the old, then the new")
    parser.add_argument("outputs", nargs=2, metavar="JSON", type=Path, help="likewise")
    parser.add_argument("--pairs", type=int, default=8, help="of processes (default 8)")
    options, passed_on = parser.parse_known_args()
    commands = [[*shlex.split(command), *passed_on] for command in options.commands]
    try:
        interleave(commands, options.outputs, options.pairs)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
