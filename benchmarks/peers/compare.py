"""Work against precision for seekbench and its peers, all on one core."""

import argparse
import csv
import importlib.util
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import solvers
from laws import shape_of

WORKLOADS = ["paper", "demo", "dimension8"]


class Point(NamedTuple):
    workload: str
    peer: str
    setting: str
    tolerance: float
    error: float
    microseconds_per_cycle: float


def output_of(*command: object) -> str:
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True
    ).stdout


def seekbench_points(build: Path, name: str, workload: dict[str, Any]) -> Iterator[Point]:
    """The whole command: start-up, both passes, the audit, storage and the summary."""
    for tolerance, error in workload["simd_errors"]:
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            output_of(
                build / "seekbench",
                "run",
                workload["path"],
                "-o",
                f"{folder}/result.h5",
                "--threads",
                1,
                "--tolerance",
                tolerance,
            )
            seconds = time.perf_counter() - began
        yield Point(
            name, "seekbench", "simd", tolerance, error, 1e6 * seconds / workload["all_cycles"]
        )


def odeint_points(build: Path, name: str) -> Iterator[Point]:
    printed = output_of(
        build / "seekbench_benchmarks",
        f"--benchmark_filter=odeint/{name}/",
        "--benchmark_format=json",
        "--benchmark_min_time=0.1",
    )
    for row in json.loads(printed)["benchmarks"]:
        stepper, tolerance = row["name"].split("/")[2:]
        yield Point(name, "Odeint", stepper, float(tolerance), row["error"], 1e6 * row["per_cycle"])


def python_points(name: str, workload: dict[str, Any], wanted: list[str]) -> Iterator[Point]:
    # The slow peers take only the shortest runs, which can only lower their worst error.
    runs = workload["runs"]
    few = runs[:3] if name == "demo" else [min(runs, key=lambda run: float(run["cycles"]))]
    peers: list[tuple[str, str, solvers.Solver, list[Any], range]] = [
        ("heyoka", "2 vectors", solvers.with_heyoka(2), runs, range(4, 9)),
        ("heyoka", "4 vectors", solvers.with_heyoka(4), runs, range(4, 9)),
        ("Diffrax", "Dopri8", solvers.with_diffrax, few, range(5, 10, 2)),
        ("SciPy", "DOP853", solvers.with_scipy, few, range(5, 10, 2)),
    ]
    for peer, setting, solve, chosen, digits in peers:
        if peer.lower() not in wanted:
            continue
        for tolerance in (10.0**-digit for digit in digits):
            error = seconds = 0.0
            for run in chosen:
                path, taken = solve(
                    shape_of(name, run), run["values"], workload["times"], tolerance
                )
                gaps = [
                    math.dist(*pair) / size
                    for *pair, size in zip(path, run["truth"], run["envelopes"], strict=True)
                ]
                error = max(error, *(math.inf if math.isnan(gap) else gap for gap in gaps))
                seconds += taken
            yield Point(
                name,
                peer,
                setting,
                tolerance,
                error,
                1e6 * seconds / sum(run["cycles"] for run in chosen),
            )


def time_at(points: list[Point], error: float) -> float:
    """The best that any setting does at this error, interpolated on log scales."""
    times = [point.microseconds_per_cycle for point in points if point.error <= error]
    for a, b in zip(points, points[1:], strict=False):
        if a.setting == b.setting and b.error < error < a.error < math.inf:
            share = math.log(a.error / error) / math.log(a.error / b.error)
            times.append(a.microseconds_per_cycle ** (1 - share) * b.microseconds_per_cycle**share)
    return min(times, default=math.nan)


def table(points: list[Point], peers: list[str]) -> str:
    lines = ["| workload | error | " + " | ".join(peers) + " |", "|---" * (2 + len(peers)) + "|"]
    for own in (p for p in points if p.peer == "seekbench" and p.tolerance == 1e-3):
        for error, label in [(own.error, "equal"), (1e-3, "promised")]:
            times = [
                time_at([p for p in points if (p.workload, p.peer) == (own.workload, peer)], error)
                for peer in peers[1:]
            ]
            cells = [f"{t:.3g} ({t / own.microseconds_per_cycle:.3g}x)" for t in times]
            lines.append(
                f"| {own.workload} | {error:.0e} ({label}) | {own.microseconds_per_cycle:.3g} | "
                + " | ".join(cells)
                + " |"
            )
    return "Microseconds of one core for each dither cycle.\n\n" + "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--workloads", nargs="+", choices=WORKLOADS, default=WORKLOADS)
    parser.add_argument("--peers", nargs="+", default=["odeint", "heyoka", "diffrax", "scipy"])
    options = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    wanted = [peer for peer in options.peers if importlib.util.find_spec(peer)]
    for peer in set(options.peers) - {"odeint", *wanted}:
        print(f"{peer} is not installed, and is left out", file=sys.stderr)

    points: list[Point] = []
    for name in options.workloads:
        print(f"Timing {name}", file=sys.stderr)
        workload = json.loads(output_of(options.build / "seekbench_benchmarks", "--describe", name))
        points += odeint_points(options.build, name) if "odeint" in options.peers else []
        points += seekbench_points(options.build, name, workload)
        points += python_points(name, workload, wanted)

    options.output.mkdir(parents=True, exist_ok=True)
    with (options.output / "peers.csv").open("w", newline="") as file:
        rows = [(*point[:3], *(f"{value:.3g}" for value in point[3:])) for point in points]
        csv.writer(file, lineterminator="\n").writerows([Point._fields, *rows])
    text = table(points, list(dict.fromkeys(["seekbench", *(point.peer for point in points)])))

    print(text)
    subprocess.run(
        ["gnuplot", Path(__file__).resolve().with_name("chart.gp")], cwd=options.output, check=True
    )


if __name__ == "__main__":
    main()
