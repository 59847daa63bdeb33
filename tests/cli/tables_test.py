"""Measured curves as functions in formulas."""

import numpy as np
import pytest
from support.file_cases import DYE, frame_of, refusal_of

X = np.arange(8) + 0.5
CURVE = np.interp(X, [0, 2.5, 8], [1.5, -2, 1000.25])


def profile(table, formula="f(x)"):
    scalars = {"dye": {"diffusivity": 0.1, "initial": formula}}
    return {"domain": {"cells": [8, 1]}, "tables": {"f": table}, "scalars": scalars}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("0,1.5\n2.5,-2\n8,1000.25", "ascii"),
        ("Pump 3\r\n\r\nt (s);rate\r\n0;1,5\r\n;\r\n2,5;-2\r\n8;1000,25;\r\n", "utf-8-sig"),
        ("Zeit\tµl\n0\t1,5\n2,5\t-2\n8\t1,00025e3\n", "utf-16"),
        ('2026\r"t","c"\r"0","1,5"\r"2,5","-2"\r"8","1000,25"', "ascii"),
        ("# t c\n 0   1.5\n 2.5 -2\n 8   +1000.25\n", "ascii"),
    ],
)
def test_a_file_is_read_as_people_save_it(advecta, folder, text, encoding):
    (folder / "f.csv").write_bytes(text.encode(encoding))
    assert frame_of(advecta, "dye", **profile({"file": "f.csv"}))[0, 0] == pytest.approx(CURVE)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t,c\n0,1,5\n2,5,2", "line 2: it has 3 cells"),
        ("0;1\n\n2;1\n1;1", "line 4: 1 comes after 2"),
        ("0\t1\n1,000\t2", "line 2: its comma could mark decimals or thousands"),
        ("0;1.5\n1;2,5", "line 2: it mixes decimal points and commas"),
        ("0,1\n1,1e999", "line 2: '1e999' is no number, or is out of range"),
        ("0,1\n1,n/a", "line 2: 'n/a' is no number"),
        ("0,nan\n1,2\n2,3", "line 1: 'nan' is no number"),
        ("t,c\n0,1", "at least two rows"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_line(advecta, folder, text, words):
    (folder / "f.csv").write_text(text)
    assert words in refusal_of(advecta, **profile({"file": "f.csv"}))


def test_a_table_repeats_or_keeps_its_ends(advecta):
    table = {"points": [[1, 0], [2, 4], [4, 2]]}
    assert frame_of(advecta, "dye", **profile(table))[0, 0] == pytest.approx(
        [0, 2, 3.5, 2.5, 2, 2, 2, 2]
    )
    assert "is used from 0.5 to 7.5" in advecta("check", "case.yaml").stderr
    values = frame_of(advecta, "dye", **profile(table | {"periodic": True}))[0, 0]
    assert values == pytest.approx([2.5, 2, 3.5] * 2 + [2.5, 2])


@pytest.mark.parametrize("key", ["boundaries", "source", "injections"])
def test_spikes_among_many_rows_bring_their_amount(advecta, folder, key):
    time = np.linspace(0, 50, 100_001)
    rate = 1e-3 * np.random.default_rng(1).random(len(time))
    rate[[777, 54_321]] = 50
    rate[-2000:] = 0
    np.savetxt(folder / "f.csv", np.stack([time, rate], 1), delimiter=",")
    inputs = {
        "boundaries": {"x-": {"flux": "f(t)"}, "x+": "no_flux"},
        "source": "f(t) / 8",
        "injections": [{"at": [3, 0.5], "rate": "f(t)"}],
    }
    case = profile({"file": "f.csv"}, 0) | {"time": {"end": 50}}
    case["scalars"]["dye"][key] = inputs[key]
    advecta.write_json("a.json", case)
    total = advecta.json("run", "a.json")["scalars"]["dye"]["total"]
    assert total == pytest.approx(np.trapezoid(rate, time), rel=1e-3)


@pytest.mark.parametrize("backend", ["cpu", "cuda", "reference"])
def test_a_reaction_may_look_its_rate_up(emulated, backend):
    case = profile({"points": [[0, 0], [2, -0.02]]}) | {"time": {"steps": 100}}
    case["scalars"]["dye"] = DYE | {"lattice": "D2Q5", "initial": 1, "source": "f(dye)"}
    emulated.write_json("a.json", case)
    dye = emulated.json("run", "a.json", "--backend", backend)["scalars"]["dye"]
    assert dye["max"] == pytest.approx(np.exp(-1), rel=1e-3)
