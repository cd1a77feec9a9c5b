"""The build's check of which folder may include which."""

import subprocess
from pathlib import Path

import pytest
from conftest import ROOT


@pytest.mark.parametrize(
    ("file", "header", "refusal"),
    [
        ("framework/engines/a.cpp", "framework/support/b.hpp", None),
        ("framework/engines/simd/a.cpp", "framework/engines/b.hpp", None),
        ("framework/support/a.cpp", "framework/engines/b.hpp", "against the layers"),
        ("framework/signals/a.hpp", "framework/problems/b.hpp", "against the layers"),
        ("analysis/report/a.cpp", "cli/b.hpp", "against the layers"),
        ("cli/a.cpp", "tests/b.hpp", "against the layers"),
        ("framework/support/a.cpp", "../engines/b.hpp", "root"),
        ("framework/new/a.cpp", "framework/support/b.hpp", "no layer"),
    ],
)
def test_an_include(file, header, refusal):
    Path(file).parent.mkdir(parents=True)
    Path(file).write_text(f'#include "{header}"\n')
    done = subprocess.run(
        ["cmake", f"-DSOURCE={Path.cwd()}", "-P", ROOT / "cmake/Layers.cmake"],
        capture_output=True,
        text=True,
    )
    assert (done.returncode != 0) == (refusal is not None)
    assert (refusal or "") in " ".join(done.stderr.split())
