"""The compiled kernel against its fallback, as a user meets them."""

import ctypes
import os
import platform
import struct

import h5py
import numpy as np
import pytest
from conftest import BUILD, run, seekbench, simulate, small_experiment, write


def stored(path):
    with h5py.File(path) as result:
        runs = result["runs"]
        columns = {(law, key): runs[law][key][()].tobytes() for law in runs for key in runs[law]}
        return result.attrs["simd_target"], columns


def awkward_experiment():
    experiment = small_experiment()
    gap = "(x1 - 0.2*sin(w*t))"
    experiment["problem"]["cost"] = (
        f"kappa*log1p({gap}^2) + (1 + {gap}^2)^1.3 + erf({gap})^2 - cos({gap}) + 0.1*abs({gap})^3"
    )
    return experiment


def deny_executable_memory():
    """A seccomp filter under which mprotect(PROT_EXEC) fails, as with SELinux or systemd."""
    load, if_equal, if_set, give = 0x20, 0x15, 0x45, 0x06
    mprotect, third_argument, refuse, allow = 10, 32, 0x50001, 0x7FFF0000
    rules = [
        (load, 0, 0, 0),
        (if_equal, 0, 3, mprotect),
        (load, 0, 0, third_argument),
        (if_set, 0, 1, 4),
        (give, 0, 0, refuse),
        (give, 0, 0, allow),
    ]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *rule) for rule in rules))
    prctl, number = ctypes.CDLL(None).prctl, ctypes.c_ulong
    assert prctl(38, number(1), number(0), number(0), number(0)) == 0  # no new privileges
    assert prctl(22, number(2), struct.pack("HP", len(rules), ctypes.addressof(code))) == 0


def test_the_interpreter_gives_the_same_bits_and_is_named():
    name, columns = stored(run(awkward_experiment()))
    environment = os.environ | {"SEEKBENCH_INTERPRET": "1"}
    seekbench("run", "experiment.json", "-o", "slow.h5", env=environment)
    assert stored("slow.h5") == (name.split()[0] + " interpreted", columns)
    assert name.endswith(" compiled") == name.startswith("AVX")


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the filter names an x86-64 system call")
@pytest.mark.skipif(BUILD.name == "emulated", reason="the emulator needs executable memory itself")
def test_a_system_that_denies_executable_memory_gets_the_interpreter():
    seekbench("run", write(small_experiment()), "-o", "a.h5", preexec_fn=deny_executable_memory)
    name, columns = stored("a.h5")
    assert name.endswith(" interpreted")
    assert columns == stored(run(small_experiment()))[1]


def test_an_exponential_is_finite_up_to_the_largest_number():
    law = {
        "type": "custom",
        "states": {"u": {"initial": "x1", "derivative": "-log(exp(708 + u)) + 708"}},
        "input": ["u"],
    }
    problem = {"cost": "x1^2", "optimum": [0], "initial": [1]}
    found = simulate({"horizon": 2, "problem": problem, "controllers": [law]}, [1, 2])
    assert found["x1"] == pytest.approx(np.exp([-1, -2]), rel=1e-6)
