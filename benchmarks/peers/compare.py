"""Work against precision for seekbench and its peers, all on one core."""

import argparse
import csv
import importlib.util
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import solvers
from laws import Shape, shape_of

WORKLOADS = ["paper", "demo", "dimension8", "functions", "plant", "lone"]
HEYOKA_LANES = [4, 8, 16, 32]
ROUNDS = 3


class Point(NamedTuple):
    workload: str
    peer: str
    setting: str
    tolerance: float
    error: float
    microseconds_per_cycle: float


Workload = dict[str, Any]
Timer = Callable[[], Point]


def output_of(*command: object) -> str:
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True
    ).stdout


def time_command(program: Path, peer: str, workload: Workload) -> Point:
    """The whole command: start-up, the checks, both passes, the audit, storage and the summary."""
    with tempfile.TemporaryDirectory() as folder:
        verb = ["simulate"] if workload["name"] == "lone" else ["run", "-o", f"{folder}/result.h5"]
        began = time.perf_counter()
        output_of(program, *verb, workload["path"], "--threads", 1)
        seconds = time.perf_counter() - began
    cost = 1e6 * seconds / workload["all_cycles"]
    return Point(workload["name"], peer, "simd", 1e-3, workload["simd_error"], cost)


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


def time_peer(
    peer: str, setting: str, solve: solvers.Solver, workload: Workload, tolerance: float
) -> Point:
    by_shape: dict[Shape, list[solvers.Run]] = {}
    # Runs of like length share a batch, so that its lanes wait least for each other.
    for run in sorted(workload["runs"], key=lambda run: float(run["cycles"])):
        by_shape.setdefault(shape_of(workload["name"], run), []).append(run)
    error = seconds = 0.0
    for shape, runs in by_shape.items():
        paths, taken = solve(shape, runs, workload["times"], tolerance)
        seconds += taken
        for path, run in zip(paths, runs, strict=True):
            for state, truth, size in zip(path, run["truth"], run["envelopes"], strict=True):
                gap = math.dist(state[: len(truth)], truth) / size
                error = max(error, math.inf if math.isnan(gap) else gap)
    cycles = sum(run["cycles"] for run in workload["runs"])
    return Point(workload["name"], peer, setting, tolerance, error, 1e6 * seconds / cycles)


def in_turns(timers: list[Timer]) -> list[Point]:
    """The mean of several rounds, so that all meet the same swings of the machine."""
    rounds = [[timer() for timer in timers] for _ in range(ROUNDS)]
    return [
        tries[0]._replace(microseconds_per_cycle=statistics.mean(point[-1] for point in tries))
        for tries in zip(*rounds, strict=True)
    ]


def heyoka_timers(workload: Workload) -> list[Timer]:
    """At its best batch width, from an error above 1e-3 to one below seekbench's."""

    def timer(lanes: int, digits: int, runs: Workload = workload) -> Timer:
        solve = solvers.in_batches(lanes, solvers.heyoka_batch)
        return partial(time_peer, "heyoka", f"{lanes} lanes", solve, runs, 10.0**-digits)

    last = shape_of(workload["name"], workload["runs"][-1])
    alike = [run for run in workload["runs"] if shape_of(workload["name"], run) == last]
    widths = [1] if workload["name"] == "lone" else HEYOKA_LANES
    trials = in_turns([timer(lanes, 6, workload | {"runs": alike}) for lanes in widths])
    lanes = min(zip(trials, widths, strict=True), key=lambda trial: trial[0][-1])[1]
    low = high = 6
    while low > 1 and timer(lanes, low)().error < 1e-3:
        low -= 1
    while high < 13 and timer(lanes, high)().error > workload["simd_error"]:
        high += 1
    return [timer(lanes, digits) for digits in range(low, high + 1)]


def slow_points(workload: Workload, wanted: list[str]) -> Iterator[Point]:
    """The slow peers take the shortest run alone, which can only lower their worst error."""
    few = workload | {"runs": [min(workload["runs"], key=lambda run: float(run["cycles"]))]}
    lanes = 128 // len(few["runs"][0]["start"])
    for peer, setting, solve in [
        ("Diffrax", "Dopri8", solvers.in_batches(lanes, solvers.diffrax_batch)),
        ("SciPy", "DOP853", solvers.scipy_run),
    ]:
        for digits in [5, 7, 9] if peer.lower() in wanted else []:
            yield time_peer(peer, setting, solve, few, 10.0**-digits)


def points_of(name: str, options: argparse.Namespace, wanted: list[str]) -> list[Point]:
    described = output_of(options.build / "seekbench_benchmarks", "--describe", name)
    workload = json.loads(described) | {"name": name}
    programs = {"seekbench": options.build / "seekbench", "earlier": options.earlier}
    timers: list[Timer] = [
        partial(time_command, program, peer, workload)
        for peer, program in programs.items()
        if program
    ]
    points = in_turns(timers + (heyoka_timers(workload) if "heyoka" in wanted else []))
    if name != "lone":
        points += odeint_points(options.build, name) if "odeint" in options.peers else []
        points += slow_points(workload, wanted)
    return points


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
    for own in (p for p in points if p.peer == "seekbench"):
        for error, label in [(own.error, "equal"), (1e-3, "promised")]:
            times = [
                time_at([p for p in points if (p.workload, p.peer) == (own.workload, peer)], error)
                for peer in peers[1:]
            ]
            cells = ["" if math.isnan(t) else f"{t:.3g} ({t / own[-1]:.3g}x)" for t in times]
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
    parser.add_argument("--earlier", type=Path, help="another build's command, to time beside this")
    options = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    wanted = [peer for peer in options.peers if importlib.util.find_spec(peer)]
    for peer in set(options.peers) - {"odeint", *wanted}:
        print(f"{peer} is not installed, and is left out", file=sys.stderr)

    points: list[Point] = []
    for name in options.workloads:
        print(f"Timing {name}", file=sys.stderr)
        points += points_of(name, options, wanted)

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
