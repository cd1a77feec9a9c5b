"""Typed laws whose statuses, rates and cycles are easy to get wrong."""

import h5py
import numpy as np
import pytest
from conftest import BOWL, both_engines, run


def outcome(derivative, *options, dither="0", horizon=20, **keys):
    states = {
        "u": {"initial": "x1", "derivative": derivative},
        "z": {"initial": 0, "derivative": "y"},
    }
    law = {"name": "law", "type": "custom", "states": states, "input": [f"u + {dither}"]}
    experiment = {"horizon": horizon, "problem": BOWL, "controllers": [law], **keys}
    with h5py.File(run(experiment, *options)) as result:
        return {key: column[0] for key, column in result["runs/law"].items()}


@both_engines
def test_a_stiff_stable_state_is_not_called_diverged(engine):
    found = outcome("1e9*(2 - u)", "--engine", engine, limits={"max_evaluations": 1e5})
    assert found["status"] == 0
    assert found["tail_rms_error"] == pytest.approx(1, rel=1e-6)


@both_engines
def test_a_fast_decay_ends_below_precision(engine):
    found = outcome("-20*(u - 1)", "--engine", engine, horizon=40)
    assert found["precision_end"] < 3
    assert found["final_error"] < 1e-11


@both_engines
def test_no_rate_is_fitted_to_rounding(engine):
    found = outcome("-5*(u - 1) + 1 + sign(t - 30)", "--engine", engine, horizon=40)
    assert found["status"] == 0
    assert found["final_error"] == pytest.approx(0.4, rel=1e-6)
    assert np.isnan(found["rate"])


@pytest.mark.parametrize(
    "dither, radians",
    [("0.1*sin(30*t)*(1 - sign(t - 10))/2", 30 * 10), ("0.1*sin(15*t)^2", 30 * 20)],
)
def test_the_cycles_of_a_gated_or_squared_dither_are_counted(dither, radians):
    assert outcome("0", dither=dither)["total_cycles"] == pytest.approx(radians / 2 / np.pi, abs=1)


@both_engines
def test_passes_take_other_steps_between_the_same_switches(engine):
    found = outcome("5*sign(sin(40*t)) - 3*u", "--engine", engine, horizon=5)
    # Between switches u relaxes towards 5/3 or its negative.
    edges = np.append(np.arange(0, 5, np.pi / 40), 5)
    u = 0.0
    for k, span in enumerate(np.diff(edges)):
        u += ((-1) ** k * 5 / 3 - u) * -np.expm1(-3 * span)
    missed = abs(found["final_error"] - abs(u - 1))
    assert missed <= 1e-11 + found["error_estimate"] * found["tail_rms_error"]


@both_engines
def test_an_angle_that_rests_on_a_pole_does_not_stall(engine):
    slope = "1 - u + 1e-30*tan(pi/2 + 1e-30*u)"
    found = outcome(slope, "--engine", engine, horizon=2, limits={"max_evaluations": 1e6})
    assert found["final_error"] == pytest.approx(np.exp(-2), rel=1e-4)
