"""OpenFOAM cases, as its solvers leave them."""

import shutil

import numpy as np
import pytest
from support.file_cases import frame_of, refusal_of, write_case
from support.openfoam import write_row, write_values


def values_of(advecta, name="duct", **case):
    """Along x."""
    scalars = {"c": {"diffusivity": 0.1, "initial": {"file": name, "array": "T"}}}
    return np.ravel(frame_of(advecta, "c", scalars=scalars, **case))


@pytest.mark.parametrize("form", [{}, {"compressed": True}, {"binary": True}], ids=str)
@pytest.mark.parametrize("corner", [(0, 0, 0), (500_000, 5_000_000, 0)], ids=["near", "far"])
def test_the_last_time_is_read_in_any_form_and_place(advecta, folder, form, corner):
    write_row(folder / "duct", 8, corner, 0.1, **form)
    write_values(folder / "duct/0/T", [0] * 8)
    write_values(folder / "duct/9/T", range(8))
    (folder / "duct/duct.foam").touch()
    for name in ("duct", "duct/duct.foam"):
        assert values_of(advecta, name) == pytest.approx(np.arange(8), abs=1e-5)


def test_newer_results_of_the_processors_count(advecta, folder):
    case = folder / "duct"
    write_row(case, 8)
    write_values(case / "1/T", [1] * 8)
    for n in (0, 1):
        write_row(case / f"processor{n}", 4, (16 * n, 0, 0))
        shutil.rmtree(case / f"processor{n}/system")
        write_values(case / f"processor{n}/2/T", range(4 * n, 4 * n + 4))
    assert values_of(advecta) == pytest.approx(np.arange(8))

    scalars = {"c": {"diffusivity": 0.1, "initial": {"file": "duct"}}}
    shutil.move(case / "processor1/2", case / "processor1/1")
    assert "processor1 lacks them" in refusal_of(advecta, scalars=scalars)
    (case / "processors2/3").mkdir(parents=True)
    assert "of the time 3, are collated in processors2" in refusal_of(advecta, scalars=scalars)
    write_values(case / "3/T", [3] * 8)
    assert values_of(advecta) == pytest.approx([3] * 8)


@pytest.mark.parametrize(("ends", "crosses"), [("wall", False), ("cyclic", True)])
def test_a_wall_is_no_periodic_face(advecta, folder, ends, crosses):
    write_row(folder / "duct", 8, ends=ends)
    write_values(folder / "duct/1/U", np.zeros((8, 3)))
    dye = {"diffusivity": 1, "initial": "x < 4", "velocity": {"file": "duct"}}
    last = np.ravel(frame_of(advecta, "c", time={"end": 8}, scalars={"c": dye}))[-1]
    assert last > 0.1 if crosses else last < 1e-3


def test_a_restart_notices_other_results(advecta, folder):
    write_row(folder / "duct", 8)
    write_values(folder / "duct/1/T", range(8))
    scalars = {"c": {"diffusivity": 0.1, "initial": {"file": "duct"}}}
    write_case(advecta, {"scalars": scalars, "checkpoint": {"every": 5}})
    advecta("run", "case.yaml")
    advecta("run", "case.yaml", "--restart")
    write_values(folder / "duct/1/T", range(1, 9))
    assert "what its files refer to" in advecta("run", "case.yaml", "--restart", code=2).stderr
