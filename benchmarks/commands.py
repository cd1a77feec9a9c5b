"""Times whole commands. Each figure is a ratio within one run, or stands beside its size."""

import argparse
import itertools
import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
WORKLOADS = ROOT / "benchmarks" / "workloads"


def measure(*arguments: object) -> tuple[float, float]:
    """Seconds, and the peak memory in MB."""
    command = ["/usr/bin/time", "-f", "%e %M", BUILD / "seekbench", *arguments]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    seconds, kilobytes = done.stderr.split()[-2:]
    return float(seconds), float(kilobytes) / 1000


def run(workload: str, *options: object, output: str = "result.h5") -> tuple[float, float]:
    return measure("run", WORKLOADS / f"{workload}.json", "-o", output, "--force", *options)


def print_ratio(label: str, first: list[object], second: list[object]) -> None:
    pairs = [[run(str(side[0]), *side[1:])[0] for side in (first, second)] for _ in range(3)]
    print(f"{label}: {statistics.median(a / b for a, b in pairs):.2f} (seconds: {pairs})")


def benchmarks(pattern: str, *options: str, slowdown: int = 0) -> str:
    command = [
        f"{BUILD}/seekbench_benchmarks",
        f"--benchmark_filter={pattern}",
        "--benchmark_format=json",
        *options,
    ]
    environment = os.environ | {"SEEKBENCH_SLOWDOWN": str(slowdown)}
    return subprocess.run(
        command, capture_output=True, text=True, check=True, env=environment
    ).stdout


def speed() -> None:
    print_ratio("typed over built in", ["typed", "--threads", 1], ["built-in", "--threads", 1])
    print_ratio("1 thread over 2", ["uneven", "--threads", 1], ["uneven", "--threads", 2])
    kernel, cosine = (
        json.loads(benchmarks(name))["benchmarks"][0] for name in ["^simd/paper", "limit/cosines"]
    )
    floor = 2 * cosine["per_cosine"]  # an evaluation has one for each input
    print(
        f"an evaluation: {1e9 * kernel['per_evaluation']:.1f} ns; its cosines: {1e9 * floor:.2f} ns"
    )
    print(f"evaluations a cycle: {kernel['per_cycle'] / kernel['per_evaluation']:.0f}")


def averaged() -> None:
    options: list[object] = [
        "--engine",
        "averaged",
        "--threads",
        1,
        "--scenarios",
        128,
        "--horizon",
    ]
    print_ratio("T = 120 over T = 60", ["paper", *options, 120], ["paper", *options, 60])
    (odeint,) = json.loads(benchmarks("long/odeint"))["benchmarks"]
    seconds = odeint["real_time"] / 1e3
    example = [
        "run",
        ROOT / "experiments" / "paper.json",
        "-o",
        "result.h5",
        "--force",
        *options,
        80,
    ]
    for scenarios in [128, 1]:
        each = measure(*example, "--scenarios", scenarios)[0] / scenarios
        print(f"T = 80, {scenarios} at once: {each:.3f} s a run, {seconds / each:.0f}x Odeint")
    print(f"Odeint: {seconds:.0f} s, ending {odeint['final_error']:.2g} from the optimum")


def scale() -> None:
    for scenarios in [100_000, 1_000_000]:
        size = ["--scenarios", scenarios]
        figures = {"run": run("short", *size)}
        if scenarios <= 100_000:
            figures["report"] = measure("report", "result.h5", "-o", "report")
        # A whole result is a valid part, and is streamed like any other.
        figures["merge"] = measure("merge", "result.h5", "-o", "merged.h5", "--force")
        print(scenarios, {name: f"{s:.1f} s, {mb:.0f} MB" for name, (s, mb) in figures.items()})
    (batch,) = json.loads(benchmarks("cluster/batch"))["benchmarks"]
    print(f"a batch of {batch['bytes'] / 1e6:.1f} MB costs rank 0 {batch['real_time']:.1f} ms")


def print_rulings(label: str, olds: list[str], news: list[str]) -> None:
    statuses = [
        subprocess.run([BUILD / "seekbench", "compare", *pair], capture_output=True).returncode
        for pair in zip(olds, news, strict=True)
    ]
    print(
        label,
        {
            name: statuses.count(s)
            for s, name in [(3, "regression"), (4, "inconclusive"), (0, "pass")]
        },
    )


def control_gate() -> None:
    def result(seed: int, loss: float) -> str:
        # At a fixed optimum the error is the dither, whose size goes as the root of alpha.
        law = {"type": "classical", "omega": 100, "k": 20, "alpha": f"a * {loss}^2"}
        problem = {"family": "quadratic", "dimension": 1, "kappa1": {"loguniform": [1, 3]}}
        study = {
            "seed": seed,
            "scenarios": 200,
            "horizon": 8,
            "parameters": {"a": {"loguniform": [0.1, 0.4]}},
            "problem": problem,
            "controllers": [law],
        }
        Path("study.json").write_text(json.dumps(study))
        measure("run", "study.json", "-o", f"{seed}-{loss}.h5")
        return f"{seed}-{loss}.h5"

    same = [result(seed, 1) for seed in range(200)]
    worse = [result(seed, 1.1) for seed in range(20)]
    print_rulings("unchanged, other seeds", same[:100], same[100:])
    print_rulings("10% more error, paired", same[:20], worse)
    print_rulings("10% more error, other seeds", same[100:120], worse)


def speed_gate() -> None:
    numbers = itertools.count()

    def timings(slowdown: int) -> str:
        options = [
            "--benchmark_repetitions=20",
            "--benchmark_enable_random_interleaving=true",
            "--benchmark_min_time=0.02",
        ]
        path = Path(f"{next(numbers)}.json")
        path.write_text(benchmarks("^baseline|^tracking/simd", *options, slowdown=slowdown))
        return str(path)

    same = [timings(0) for _ in range(41)]
    print_rulings("unchanged", same[:-1], same[1:])
    print_rulings("20% slower", same[:10], [timings(20) for _ in range(10)])


def main() -> None:
    suites = {
        f.__name__.replace("_", "-"): f for f in [speed, averaged, scale, control_gate, speed_gate]
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", choices=suites)
    chosen = parser.parse_args().suites
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        os.chdir(folder)
        for name in chosen:
            suites[name]()


if __name__ == "__main__":
    main()
