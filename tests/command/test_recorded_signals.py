"""CSV files as people save them."""

from pathlib import Path

import numpy as np
import pytest
from conftest import both_engines, run, seekbench, simulate, solved, table, write
from scipy.interpolate import CubicSpline, PchipInterpolator
from test_own_laws import case, classical_slope

TIMES = [0, 0.5, 1.25, 2, 3.5, 4]
VALUES = [0.5, 0.25, -0.125, 0.375, 0.75, 0.625]


def following(**options):
    problem = {"cost": "(x1 - s)^2", "optimum": ["s"], "initial": [0]}
    return case(problem=problem, signals={"s": {"file": "log.csv", **options}})


def rows(form, decimal="."):
    lines = [
        form.format(t=t, v=v).replace(".", decimal) for t, v in zip(TIMES, VALUES, strict=True)
    ]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    "text, encoding, options",
    [
        (rows("{t},{v}"), "ascii", {}),
        ("Zeit;Stärke\n" + rows("{t};{v}", ","), "cp1252", {"column": " stärke "}),
        ("sep=;\nZeit;Wert;\n" + rows("{t};{v};", ",").replace("\n", "\r\n"), "utf-8-sig", {}),
        (
            "A log, by us\n\n Time \tSun (W/m²)\ns\tW\n" + rows("{t}\t{v}\n\t"),
            "utf-16",
            {"column": "sun"},
        ),
        ("lat,lon\n39.7,-105.2\nn,Value,Time\n" + rows("7,{v},{t}"), "ascii", {"column": "value"}),
        ('"t","v"\n' + rows('"{t}","{v}"', ","), "ascii", {}),
        ("# a comment\n" + rows("  {t}   {v}"), "ascii", {}),
        ("when,v\n" + rows("2024-02-29T23:59:0{t}+01:00,{v}"), "ascii", {}),
        ("Date;Time;v\n" + rows("01/02/2024;1:00:0{t} PM;{v}", ","), "ascii", {}),
        (rows("170000000{t},{v}"), "ascii", {"shift": 1.7e9}),
    ],
)
def test_the_same_data_saved_in_many_ways(text, encoding, options):
    Path("log.csv").write_bytes(text.encode(encoding))
    times = np.linspace(0, 4, 9)
    found = simulate(following(**options), times)["optimum1"]
    assert found == pytest.approx(CubicSpline(TIMES, VALUES)(times), abs=1e-12)


@pytest.mark.parametrize(
    "text, words",
    [
        ("t,v\n0,1\n2,\n4,1\n", "line 3: has a gap"),
        ("t,v\n0,\n2,1\n4,1\n", "line 2: has a gap"),
        ("t,v\n0,NaN\n2,1\n4,1\n", "line 2: 'NaN' is no value"),
        ("t,v\n0,1\n3,1\n\n2,1\n4,1\n", "line 5: '2' runs backwards from the time of line 3"),
        ("0,1\n0.01,1\n0.02,1\n4,1\n", "line 4: '4' comes after a gap of 3.98"),
        ("t,v\n0,1\n3,1\n", "ends at 3 (line 3), before the horizon at 4"),
        ("t,v\n1,1\n5,1\n", "begins at 1 (line 2)"),
        ("t,a,b\n0,1,2\n4,1,2\n", "column 'a' or 'b'"),
        ("t,v\n0,0,1,5\n4,0,1,5\n", "line 2"),
        ("0\t1,250\n4\t1,500\n", "line 1: '1,250' may have a decimal or a thousands mark"),
        (
            "01/02/2024,1\n02/02/2024,1\n",
            "line 2: '02/02/2024' may have the day or the month first",
        ),
        ("", "no rows"),
    ],
)
def test_faults_are_named_with_their_line(text, words):
    Path("log.csv").write_text(text)
    assert words in seekbench("check", write(following()), status=2).stderr


@both_engines
def test_the_dynamics_follow_the_spline(engine):
    Path("log.csv").write_text(rows("{t},{v}"))
    spline = CubicSpline(TIMES, VALUES)
    expected = solved(lambda t, x: classical_slope((x - spline(t)) ** 2, t), [0], [4])[0]
    assert simulate(following(), [4], engine)["x1"] == pytest.approx(expected, abs=1e-4)


def test_monotone_interpolation_is_pchip_away_from_the_ends():
    Path("log.csv").write_text(rows("{t},{v}"))
    times = np.linspace(0.5, 3.5, 13)
    found = simulate(following(interpolation="monotone"), times)["optimum1"]
    assert found == pytest.approx(PchipInterpolator(TIMES, VALUES)(times), abs=1e-12)


def test_a_result_replays_without_the_file():
    Path("log.csv").write_text(rows("{t},{v}"))
    before = seekbench("simulate", write(following())).stdout
    run(following())
    Path("log.csv").unlink()
    assert table(seekbench("simulate", "result.h5").stdout) == table(before)
