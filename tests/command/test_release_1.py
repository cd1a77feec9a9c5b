"""What was written against release 1 keeps working. test_package.py builds its C++ example."""

from pathlib import Path

import h5py
import pytest
from conftest import BOWL, ROOT, run, seekbench, table

RELEASE = ROOT / "tests" / "fixtures" / "release-1"
RESULT = RELEASE.parent / "format-1.h5"
FIRST_SCENARIOS = table((RELEASE / "first-scenarios.csv").read_text())


def test_every_flag_is_still_there():
    for command, *flags in map(str.split, (RELEASE / "flags.txt").read_text().splitlines()):
        assert set(flags) <= set(seekbench(command, "--help").stdout.replace(",", " ").split())


@pytest.mark.long
def test_its_result_serves_every_command():
    with h5py.File(RESULT) as old:
        controller = next(iter(old["runs"]))
        errors = old["runs"][controller]["tail_rms_error"][:]
    for form in ["text", "json"]:
        assert controller in seekbench("summary", RESULT, "--format", form).stdout
        assert controller in seekbench("check", RESULT, "--format", form).stdout
        assert controller in seekbench("verify", RESULT, "--format", form, "--retries", 0).stdout
    seekbench("run", RESULT, "-o", "again.h5", "--threads", 1)
    with h5py.File("again.h5") as new:
        assert new["runs"][controller]["tail_rms_error"][:] == pytest.approx(errors, rel=1e-3)
    assert "No regression" in seekbench("compare", RESULT, "again.h5").stdout


@pytest.mark.long
@pytest.mark.parametrize("name", sorted({row["experiment"] for row in FIRST_SCENARIOS}))
def test_its_experiments_give_its_numbers(name):
    seekbench("run", RELEASE / "experiments" / name, "--scenarios", 1, "-o", "result.h5")
    with h5py.File("result.h5") as result:
        for row in (row for row in FIRST_SCENARIOS if row["experiment"] == name):
            runs = result["runs"][row["controller"]]
            if row["status"] == "0":
                expected = pytest.approx(float(row["tail_rms_error"]), rel=1e-3)
                assert (runs["status"][0], runs["tail_rms_error"][0]) == (0, expected)


CLASSICAL = {"type": "classical", "omega": 30, "alpha": 0.1, "k": 3}


@pytest.mark.parametrize("path", ["floor(t)", "sign(t - 4)", "t - floor(t)", "ceil(t)", "sign(t)"])
def test_an_unstated_optimum_may_jump_at_either_end(path):
    figures = []
    for optimum in [{}, {"optimum": [path]}]:
        problem = {"cost": f"(x1 - ({path}))^2", "initial": [0.5]} | optimum
        experiment = {"horizon": 4, "problem": problem, "controllers": [CLASSICAL]}
        with h5py.File(run(experiment, "--force")) as result:
            runs = result["runs/classical"]
            assert runs["status"][0] == 0
            figures.append([runs[name][0] for name in ["tail_rms_error", "final_error"]])
    assert figures[0] == pytest.approx(figures[1], rel=1e-3)


def test_a_report_keeps_its_settling_figures_when_no_run_stays():
    result = run({"horizon": 2, "targets": [1e-6], "problem": BOWL, "controllers": [CLASSICAL]})
    seekbench("report", result, "-o", "report")
    for name in ["time_to_target", "cycles_to_target"]:
        rows = table(Path(f"report/figures/{name}.csv").read_text())
        assert {float(row["classical share"]) for row in rows} == {0}
        assert Path(f"report/figures/{name}.pdf").exists()
