"""The tables of the studies that no command prints. See scripts/study."""

import csv
import io
import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from typing import Any

import h5py
import numpy as np
from scipy import stats


def median_text(values: Any) -> str:
    """With its 95% interval, between order statistics."""
    ordered = np.sort(values)
    rank = int(stats.binom.ppf(0.025, len(ordered), 0.5))
    return f"{np.median(ordered):.3g} [{ordered[rank - 1]:.3g}, {ordered[-rank]:.3g}]"


def groups(result: Any, *names: str) -> Iterator[tuple[str, Any]]:
    table = np.column_stack([result["scenarios"][name] for name in names])
    for row in np.unique(table, axis=0):
        label = ", ".join(f"{name} = {value:g}" for name, value in zip(names, row, strict=True))
        yield label, (table == row).all(axis=1)


def ranked(runs: Any, metric: str, failed: float = np.inf) -> Any:
    below_precision = np.isfinite(runs["precision_end"][:])
    return np.where((runs["status"][:] == 0) | below_precision, runs[metric][:], failed)


def lemma(path: str) -> None:
    result = h5py.File(path)
    share = ranked(result["runs/V"], "order", -np.inf) / result["scenarios/gap"][:]
    print("The measured order of V over m1 - m2: medians, with 95% intervals.")
    for label, rows in groups(result, "m1", "margin"):
        print(f"{label}: {median_text(share[rows])}, {rows.sum()} runs")


def lie_bracket(path: str) -> None:
    def inputs(scenario: int, engine: str) -> tuple[Any, float]:
        command = [
            "seekbench",
            "simulate",
            path,
            f"--scenario={scenario}",
            f"--engine={engine}",
            "--points=1001",
        ]
        rows = list(csv.DictReader(io.StringIO(subprocess.check_output(command, text=True))))
        omega = float(rows[0]["frequency1"]) / 0.2  # eta' starts at 2 lambda
        return np.array([[float(row["x1"]), float(row["x2"])] for row in rows]), omega

    omegas, gaps = np.zeros(100), np.zeros(100)
    for scenario in range(len(gaps)):
        (full, omega), (mean, _) = inputs(scenario, "simd"), inputs(scenario, "lie_bracket")
        omegas[scenario], gaps[scenario] = round(omega), np.linalg.norm(full - mean, axis=1).max()
    print("The largest distance between the two systems: medians, with 95% intervals.")
    for omega in np.unique(omegas):
        print(f"omega = {omega:g}: {median_text(gaps[omegas == omega])}")
    fit = stats.linregress(np.log(omegas), np.log(gaps))
    print(f"It falls as omega to the power {fit.slope:.3f} +- {2 * fit.stderr:.3f}.")


def high_pass(path: str) -> None:
    result = h5py.File(path)
    print("Tail RMS error and rate: medians, with 95% intervals.")
    for label, rows in groups(result, "offset"):
        for name, runs in result["runs"].items():
            error, rate = ranked(runs, "tail_rms_error"), ranked(runs, "rate", -np.inf)
            print(f"{label}, {name}: {median_text(error[rows])}; {median_text(rate[rows])}")


def robustness(path: str) -> None:
    result = h5py.File(path)
    runs, cap = result["runs/exponential"], result["scenarios/cap"][:]
    error = ranked(runs, "tail_rms_error")
    caps = np.unique(cap)
    name = json.loads(result.attrs["experiment"])["name"]
    print(f"{name}: the median tail RMS error at caps of {', '.join(f'{c:g}' for c in caps)} rad/s")
    print("  (inf: most runs failed, mostly as unresolved, since the loop turns chaotic)")
    for label, rows in groups(
        result, *(key for key in ["h", "level"] if key in result["scenarios"])
    ):
        medians = [np.median(error[rows & (cap == c)]) for c in caps]
        best = caps[np.argmin(medians)]
        turn = np.log(best / 20) / 0.2  # the frequency starts at 20 and grows at 2 lambda
        print(f"  {label}: {' '.join(f'{m:.2g}' for m in medians)}")
        print(
            f"    floor {median_text(error[rows & (cap == best)])} at cap {best:g};",
            "growth still helps there"
            if best == caps[-1]
            else f"growth helps until t = {turn:.0f}",
        )


def averaging(full_path: str, averaged_path: str) -> None:
    full, averaged = (h5py.File(path)["runs/exponential"] for path in (full_path, averaged_path))
    both = (full["status"][:] == 0) & (averaged["status"][:] == 0)
    used = averaged["averaged_time"][:] > 0
    print(f"{both.sum()} of {len(both)} runs finished on both engines; {used.sum()} were averaged.")
    for metric in ["tail_rms_error", "rate", "tail_rms_cost_gap", "rms_error"]:
        gap = np.abs(averaged[metric][:] / full[metric][:] - 1).reshape(len(both), -1).max(axis=1)
        worst = np.where(both, gap, 0).argmax()
        print(
            f"{metric}: median gap {np.median(gap[both & used]):.3%},",
            f"worst {gap[worst]:.2%} (scenario {worst})",
        )


if __name__ == "__main__":
    tables: list[Callable[..., None]] = [lemma, lie_bracket, high_pass, robustness, averaging]
    {table.__name__: table for table in tables}[sys.argv[1].replace("-", "_")](*sys.argv[2:])
