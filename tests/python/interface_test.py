"""`advecta.run` and `advecta.Simulation`."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
import yaml
from conftest import DOT
from support.package import package
from support.results import all_frames, history

pytestmark = pytest.mark.usefixtures("folder")
SLIT = {
    "domain": {"cells": [4, 16], "spacing": 1e-5},
    "time": {"until_steady": 1e-5},
    "flow": {"viscosity": 1e-6, "force": [1.0, 0], "boundaries": {"y-": "wall", "y+": "wall"}},
}


@pytest.mark.filterwarnings("ignore")
def test_it_writes_what_the_command_writes(advecta, folder):
    advecta("run", "coupled.yaml", "--output", "expected")
    result = package.run(Path("coupled.yaml"))
    assert result.directory == folder / "coupled.out"
    assert all_frames(result.directory) == all_frames(folder / "expected")
    for name in ["history.csv", "case.yaml", "checkpoint.bin"]:
        assert (result.directory / name).read_bytes() == (folder / "expected" / name).read_bytes()
    assert result.summary == json.loads((result.directory / "summary.json").read_text())
    np.testing.assert_equal(result.history, history(folder / "expected"))


def test_the_permeability_and_the_profile_of_a_slit(capsys):
    result = package.run(SLIT)
    width, y = 16e-5, (np.arange(16) + 0.5) * 1e-5
    assert result.summary["flow"]["permeability"] == pytest.approx(width**2 / 12, rel=5e-3)
    np.testing.assert_allclose(result.field("velocity")[2, :, 0], y * (width - y) / 2e-6, rtol=1e-3)
    assert capsys.readouterr().err.endswith("advecta plot case.out\n")
    package.run(SLIT, quiet=True)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("backend", ["auto", "reference"])
def test_a_simulation_carries_a_wave_and_writes_nothing(folder, backend):
    dye = {"diffusivity": 0.004, "velocity": [0.02, 0, 0], "initial": "sin(2 * pi * x / 32)"}
    case = {"domain": {"cells": [32, 3, 2]}, "time": {"steps": 10}, "scalars": {"dye": dye}}
    before = set(folder.iterdir())
    simulation = package.Simulation(case, backend=backend)
    simulation.step()
    simulation.step(np.int64(99))
    assert (simulation.steps, simulation.time) == (100, 100)
    k = 2 * np.pi / 32
    exact = np.exp(-0.4 * k * k) * np.sin(k * (np.arange(32) + 0.5 - 2))
    np.testing.assert_allclose(simulation.field("dye")[:, 1, 1], exact, atol=2e-3)
    assert set(folder.iterdir()) == before


def test_each_run_of_a_dict_gets_a_folder_of_its_own():
    case = yaml.safe_load(DOT)
    runs = [package.run(case, set={"time.steps": steps}) for steps in (1, 2, 3)]
    assert [run.directory.name for run in runs] == ["case.out", "case-2.out", "case-3.out"]
    assert package.run(case, overwrite=True).directory.name == "case-3.out"
    assert runs[0].field("dye").max() == pytest.approx(runs[0].history["dye.max"][-1])
    assert package.run(case | {"output": {"directory": Path("mine")}}).directory.name == "mine"


def test_a_result_never_gives_the_field_of_a_later_run():
    first = package.run("dot.yaml")
    with pytest.raises(package.InputError, match="add overwrite=True .* with output=$"):
        package.run("dot.yaml")
    package.run("dot.yaml", overwrite=True, set={"scalars.dye.diffusivity": 0.03})
    with pytest.raises(package.InputError, match="replaced after this run"):
        first.field("dye")


def test_a_result_never_gives_an_earlier_frame_for_the_last():
    result = package.run("dot.yaml")
    (result.directory / "fields_00000025.vti").unlink()
    with pytest.raises(package.InputError, match="last frame"):
        result.field("dye")


def test_a_result_opens_the_folder_of_an_earlier_run(advecta):
    summary = advecta.json("run", "dot.yaml")
    result = package.Result("dot.out")
    assert result.summary == summary
    assert result.field("dye").max() == pytest.approx(summary["scalars"]["dye"]["max"])
    with pytest.raises(package.InputError, match="has not finished"):
        package.Result(Path(__file__).parents[1] / "data/checkpoint-1")


def test_names_stay_as_they_are():
    name = '=a.b, "c": #é\\'
    case = yaml.safe_load(DOT)
    case["scalars"] = {name: case["scalars"]["dye"]}
    result = package.run(case)
    assert result.history[f"{name}.max"][-1] == pytest.approx(result.field(name).max())
    assert list(result.summary["scalars"]) == [name]


def test_errors_are_exceptions(monkeypatch):
    with pytest.raises(ValueError, match="^flow.viscosty: unknown key; did you mean 'viscosity'"):
        package.Simulation(SLIT | {"flow": {"viscosty": 1, "viscosity": 1}})
    for case, options, message in [
        ("absent.yaml", {}, "absent.yaml: cannot open"),
        ("\udcff.yaml", {}, "cannot open"),
        ("dot.yaml", {"backend": "gpu"}, "gpu"),
        ("dot.yaml", {"threads": 0}, "threads"),
        ({}, {}, "domain"),
    ]:
        with pytest.raises(package.InputError, match=message):
            package.run(case, **options)
    with pytest.raises(TypeError, match="a path or a dict"):
        package.run(7)
    with pytest.raises(package.InputError, match="steps"):
        package.Simulation("dot.yaml").step(-1)
    with pytest.raises(package.InputError, match="dy"):
        package.Simulation("dot.yaml").field("dy")
    with pytest.raises(package.InputError, match="output.fields"):
        package.run("dot.yaml", set={"output.fields": []}).field("dye")


def test_a_missing_gpu_is_an_exception(advecta):
    if advecta.json("info")["cuda"]["devices"]:
        pytest.skip("this machine has a GPU")
    with pytest.raises(package.BackendUnavailable):
        package.Simulation("dot.yaml", "cuda")


@pytest.mark.filterwarnings("ignore")
def test_divergence_is_an_exception():
    unstable = {"scheme": "bgk", "diffusivity": 1e-4, "velocity": [0.4, 0.4, 0.4]}
    changes = {f"scalars.dye.{key}": value for key, value in unstable.items()}
    with pytest.raises(package.InputError, match="force=True"):
        package.Simulation("dot.yaml", set=changes)
    with pytest.raises(RuntimeError, match="diverged"):
        package.Simulation("dot.yaml", set=changes, force=True).step(5000)


def test_warnings_are_those_of_python(capfd):
    with pytest.warns(package.AdvectaWarning) as heard:
        result = package.run(SLIT, set={"time.steps": 20}, quiet=True)
    assert [str(warning.message) for warning in heard] == result.summary["warnings"]
    assert {warning.filename for warning in heard} == {__file__}
    assert capfd.readouterr() == ("", "")


def test_a_warning_that_is_made_an_error_stops_the_run_before_it_writes(folder):
    with warnings.catch_warnings(), pytest.raises(package.AdvectaWarning):
        warnings.simplefilter("error")
        package.run("dot.yaml", set={"scalars.dye.diffusivity": 2, "scalars.dye.scheme": "auto"})
    assert not (folder / "dot.out").exists()


def test_the_properties_of_an_array(folder):
    slit = abs(np.indices((4, 24))[1] - 11.5) > 10
    with pytest.warns(package.AdvectaWarning, match="along y"):
        found = package.properties(slit, spacing=2e-6)
    assert found["permeability"][0] == pytest.approx(20 / 24 * 40e-6**2 / 12, rel=3e-3, abs=0)
    assert not list(folder.glob("*.html"))


def test_refine_holds_the_permeability_of_a_slit():
    found = package.refine(SLIT, [1e-5, 2e-5, 4e-5])["results"]["flow.permeability"]
    assert 0 < abs(found["values"][0] - 16e-5**2 / 12) <= found["uncertainty"]
