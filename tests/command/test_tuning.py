"""Tuning over ranges. The laws here hold their inputs still, so the best settings are known."""

import json
import re
from pathlib import Path

import h5py
import pytest
from conftest import BOWL, refusal, run, seekbench, write

PLANE = {"cost": "norm(x - [2, -1])^2", "optimum": [2, -1], "initial": [0, 0]}


def holding(inputs, name="law"):
    return {"name": name, "type": "custom", "input": inputs}


def tuned(experiment, *options):
    done = seekbench("tune", write(experiment), "-o", "tuned.json", "--force", *options)
    return json.loads(Path("tuned.json").read_text()), done.stdout


def numbers_in(formula):
    return [float(number) for number in re.findall(r"\((-?[\d.e-]+)\)", formula)]


def test_each_controller_searches_the_ranges_that_it_reads():
    ranges = {"a": {"range": [0.01, 100]}, "b": {"range": [-5, 5]}, "c": {"range": [0.1, 1.5]}}
    experiment = {
        "horizon": 1,
        "parameters": ranges | {"twice": "2 * b"},
        "problem": PLANE,
        "controllers": [holding("[a, twice]", "free"), holding("[c, b]", "short")],
    }
    result, text = tuned(experiment, "--trials", 120, "--threads", 1)
    free, short = (numbers_in(law["input"]) for law in result["controllers"])
    assert free == pytest.approx([2, -1], abs=0.05)
    assert short == pytest.approx([1.5, -1], abs=0.05)
    assert re.search(r"^free +a = \S+ b = \S+ +120 .* none$", text, re.M)
    assert re.search(r"^short +b = \S+ c = \S+ +120 .* c$", text, re.M)
    assert result["seed"] == 1 and not result["parameters"]
    assert tuned(experiment, "--trials", 120, "--threads", 3) == (result, text)
    seekbench("run", "tuned.json", "-o", "result.h5")


def test_a_law_file_brings_its_ranges_and_a_given_setting_stays():
    settings = {name: {"default": 0, "range": [-4, 4]} for name in "ab"}
    law = {"name": "hold", "settings": settings, "input": "[a, b]"}
    result, _ = tuned({"horizon": 1, "problem": PLANE, "controllers": [{"law": law, "b": 3}]})
    (controller,) = result["controllers"]
    assert controller["a"] == pytest.approx(2, abs=0.05) and controller["b"] == 3
    assert controller["law"]["settings"] == settings


def test_a_range_on_an_integer_setting_holds_whole_numbers():
    law = {"settings": {"m": {"default": 1, "integer": True}}, "input": "m / 7.2"}
    study = {"horizon": 1, "problem": BOWL, "controllers": [{"law": law, "m": {"range": [2, 30]}}]}
    assert tuned(study)[0]["controllers"][0]["m"] == 7
    with h5py.File(run(study | {"scenarios": 50})) as result:
        drawn = set(result["scenarios/law.m"][:])
    assert len(drawn) > 5 and drawn <= set(range(2, 31))


@pytest.mark.parametrize(
    ("setting", "ends", "cause"),
    [
        ({"integer": True}, [2.5, 30], "ends at 2.5, but the setting must be a whole number"),
        ({"at_most": 4}, [1, 4.001], "ends at 4.001, but the setting must be at most 4"),
        ({"range": [1, 2]}, [0, 4], "ends at 0, but the setting must be above 0"),
    ],
)
def test_a_range_is_held_to_the_settings_limits_at_its_ends(setting, ends, cause):
    law = {"settings": {"m": {"default": 1} | setting}, "input": "m"}
    controller = {"law": law, "m": {"range": ends}}
    assert cause in refusal({"horizon": 1, "problem": BOWL, "controllers": [controller]})


def test_a_setting_that_gives_a_size_is_tuned_beside_a_range():
    size = {"default": 2, "range": [1, 8], "integer": True}
    law = {"settings": {"m": size, "b": {"default": 0}}, "input": "[sum(ones(m)) / 2.4, b]"}
    controller = {"law": law, "b": {"range": [-3, 4]}}
    result, text = tuned({"horizon": 1, "problem": PLANE, "controllers": [controller]})
    assert result["controllers"][0]["m"] == 5 and "refused" not in text
    assert result["controllers"][0]["b"] == pytest.approx(-1, abs=0.05)


@pytest.mark.parametrize(
    "keys",
    [
        {"type": "classical", "omega": 30, "alpha": 0.1, "k": {"grid": [1, 2]}},
        {"type": "classical", "omega": 30, "alpha": 0.1, "k": [{"range": [1, 2]}]},
        {"input": "k", "settings": {"k": {"default": [{"range": [1, 2]}], "per_input": True}}},
    ],
)
def test_a_law_file_has_no_range_outside_its_settings(keys):
    said = refusal({"horizon": 1, "problem": BOWL, "controllers": [{"law": keys}]})
    assert "names what is tuned" in said


def test_a_better_median_is_not_bought_with_failures():
    """Past a = edge the input is NaN, and the edge is at 0.5 in about a third of the scenarios."""
    parameters = {"a": {"range": [0, 1]}, "edge": {"choice": [0.5, 2, 2]}}
    law = holding("a + 1e-9 * sqrt(edge - a)")
    study = {"horizon": 1, "scenarios": 30, "parameters": parameters, "problem": BOWL}
    result, _ = tuned(study | {"controllers": [law]}, "--trials", 40)
    assert 0.45 < numbers_in(result["controllers"][0]["input"])[0] <= 0.5


@pytest.mark.parametrize(("start", "best"), [(0, 0.5), (0.6, 0.8)])
def test_from_scores_the_rest_of_the_run(start, best):
    """The constant that is nearest to t over [start, 1] is the middle."""
    problem = {"cost": "(x1 - t)^2", "optimum": ["t"], "initial": [0]}
    study = {"horizon": 1, "parameters": {"a": {"range": [0, 2]}}, "problem": problem}
    result, _ = tuned(study | {"controllers": [holding("a")]}, "--from", start, "--trials", 30)
    assert numbers_in(result["controllers"][0]["input"]) == pytest.approx([best], abs=0.02)


@pytest.mark.parametrize(
    ("parameters", "options", "cause"),
    [
        ({"a": {"range": [1, 1]}, "b": 1}, [], "low < high"),
        ({"a": {"range": [0, 1]}, "b": {"range": [1, 2]}}, [], "'b' is part of the problem"),
        ({"a": {"range": [0, 1]}, "b": {"grid": [1, 2]}}, [], "beside a"),
        ({"a": 1, "b": 1, "range": [1, 2]}, [], "nothing to tune"),
        ({"a": {"grid": [0, 1]}, "b": 1}, ["--trials", 5], "is for ranges"),
        ({"a": {"range": [0, 1]}, "b": 1}, ["--from", 0.123], "multiple of 0.01"),
        ({"a": {"range": [0, 1]}, "b": 1}, ["--from", 1], "below 1"),
    ],
)
def test_what_cannot_be_tuned_is_refused(parameters, options, cause):
    problem = BOWL | {"cost": "b * (x1 - 1)^2"}
    study = {"horizon": 1, "parameters": parameters, "problem": problem}
    path = write(study | {"controllers": [holding("a")]})
    assert cause in seekbench("tune", path, "-o", "tuned.json", *options, status=2).stderr
    assert not Path("tuned.json").exists()


def test_a_grid_is_not_reported_for_a_controller_that_does_not_use_it():
    laws = [holding("[twice, -1]", "uses"), holding("[1, 1]", "fixed")]
    parameters = {"a": {"grid": [0, 1, 3]}, "twice": "2 * a"}
    study = {"horizon": 1, "parameters": parameters, "problem": PLANE, "controllers": laws}
    _, text = tuned(study | {"scenarios": 3})
    assert re.search(r"^uses +1\S* .* none$", text, re.M)
    assert re.search(r"^fixed +not used .* none$", text, re.M)


def test_a_long_log_goes_with_the_tuned_experiment():
    values = [1 + i / 7e9 for i in range(200_000)]
    Path("log.csv").write_text("".join(f"{i},{v}\n" for i, v in enumerate(values)))
    experiment = {
        "horizon": 1,
        "signals": {"s": {"file": "log.csv"}},
        "parameters": {"a": {"range": [0.5, 2]}},
        "problem": {"cost": "(x1 - s)^2", "optimum": ["s"], "initial": [0]},
        "controllers": [holding("a")],
    }
    result, _ = tuned(experiment, "--trials", 2)
    assert result["signals"]["s"]["values"] == values
    assert Path("tuned.json").stat().st_size > 4 << 20
    seekbench("simulate", "tuned.json")
    wordy = write(experiment | {"description": "a" * (4 << 20)})
    assert "limit of 4 MiB" in seekbench("simulate", wordy, status=2).stderr
