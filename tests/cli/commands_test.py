"""The commands other than `run`, and the exit codes."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

REFERENCE = json.loads((Path(__file__).parents[1] / "data/schemes.json").read_text())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "absent.yaml"], "absent.yaml: cannot open"),
        (["run", "."], "is a folder"),
        (["run", "dot.yaml", "--backend", "gpu"], "choose from: auto, cuda, cpu, reference"),
        (["run", "dot.yaml", "--threads", "0"], "--threads"),
        (["check", "dot.yaml", "--set", "tmie.steps=1"], "did you mean 'time'?"),
        (["check", "dot.yaml", "--set", "domain.cells=[9000, 9000, 9000]"], " TB ("),
        (["compare", "dot.yaml", "--backends", "cpu"], "two names"),
        (["analyze", "dot.yaml", "--symbolic", "--order", "5"], "--order 4"),
        (["bench", "--lattice", "D3Q27"], "'D3Q27' is not valid"),
        ([], "subcommand"),
    ],
)
def test_bad_input_exits_2(advecta, arguments, words):
    result = advecta(*arguments, code=2)
    assert words in result.stderr
    assert result.stdout == ""


def test_a_missing_gpu_exits_3_and_auto_does_without(advecta):
    hidden = {"CUDA_VISIBLE_DEVICES": "-1"}
    assert (
        "not available"
        in advecta("run", "dot.yaml", "--backend", "cuda", code=3, env=hidden).stderr
    )
    advecta("compare", "dot.yaml", code=3, env=hidden)
    assert advecta.json("run", "dot.yaml", env=hidden)["backend"] == "cpu"


def test_check_gives_the_numbers_of_the_case(advecta, folder):
    result = advecta.json("check", "dot.yaml")
    assert result["scalars"]["dye"]["cell_peclet"] == pytest.approx(0.1 / 0.02)
    assert result["disk_bytes"] == 4 * 24 * 20 * 16 * 4
    assert "Péclet number 5, Mach number 0.173" in advecta("check", "dot.yaml").stdout
    assert not (folder / "dot.out").exists()


def test_check_warns_of_a_diffusivity_that_depends_on_the_velocity(advecta):
    arguments = ["--set", "scalars.dye.lattice=D3Q7", "--set", "scalars.dye.scheme=bgk"]
    assert "along it, it is 4% too low" in advecta("check", "dot.yaml", *arguments).stderr


def test_compare_passes_and_fails(emulated):
    result = emulated.json("compare", "dot.yaml", "--backends", "cpu,cuda")
    assert result["agree"]
    assert result["backends"] == ["cpu", "cuda-emulated"]
    # Float32 and the oracle's doubles do differ, by rounding.
    arguments = ["--backends", "cpu,reference", "--tolerance", "1e-10"]
    assert "DIFFER" in emulated("compare", "dot.yaml", *arguments, code=1).stdout


def test_info_names_the_vector_instructions_in_use(advecta, emulated):
    assert advecta.json("info", env={"ADVECTA_SIMD": "baseline"})["cpu"]["simd"] == "baseline"
    assert len(emulated.json("info")["cuda"]["devices"]) == 2


def test_bench_counts_its_bytes_and_checks_its_answer(advecta):
    small = ["--cells", 32, "--rounds", 1]
    assert advecta.json("bench", *small)["bytes_per_update"] == 152 + 4 * (9 + 3)
    assert advecta.json("bench", *small, "--stored-velocity", "--walls", "--bounds")["mlups"] > 0
    result = advecta.json("bench", *small, "--lattice", "D3Q19")
    assert result["bytes_per_update"] == 152
    rate = result["mlups"] * 152e-3 / result["bandwidth_gb_per_s"]
    assert result["bandwidth_ratio"] == pytest.approx(rate)
    assert result["error_l2"] < 1e-2


@pytest.mark.parametrize("entry", [REFERENCE[1], REFERENCE[5]], ids=["scalar", "flow"])
def test_analyze_gives_the_equation_as_json(advecta, folder, entry):
    flow = entry["kind"] == "flow"
    part = {"flow": entry["settings"]} if flow else {"scalars": {"dye": entry["settings"]}}
    case = {"domain": {"cells": [8, 8]}, "time": {"steps": 1}} | part
    (folder / "case.yaml").write_text(json.dumps(case))
    result = advecta.json("analyze", "case.yaml")
    result = result["flow"] if flow else result["scalars"]["dye"]
    assert result["spectral_radius"] == 1
    assert result["scheme"]["alpha"] == entry["settings"]["scheme"]["alpha"]
    actual, expected = result["equivalent_equation"][-1], entry["equivalent_equation"][-1]
    assert actual["derivative"] == expected["derivative"]
    pick = (lambda matrix: matrix[2]) if flow else (lambda value: value)
    assert pick(actual["coefficient"]) == pytest.approx(pick(expected["coefficient"]), abs=1e-12)


def test_analyze_speaks_in_words_symbols_and_latex(advecta):
    text = advecta("analyze", "dot.yaml", "--symbolic", "--order", 2).stdout
    assert "Effective diffusivity: 0.02 in every direction" in text
    assert "Stability: stable" in text
    assert "(10*sigma_flux/19 + alpha*sigma_flux/57) d_xx rho" in text
    latex = advecta("analyze", "dot.yaml", "--symbolic", "--latex", "--order", 2).stdout
    assert r"\frac{\alpha \sigma_{\text{flux}}}{57}\Bigr) \partial_{xx} \rho" in latex


def test_the_report_is_one_page_with_four_plots(advecta, folder):
    case = (folder / "dot.yaml").read_text().replace("dye:", "'<script>':")
    (folder / "dot.yaml").write_text(case)
    advecta("analyze", "dot.yaml", "--report", "dot.html")
    page = (folder / "dot.html").read_text()
    assert not any(word in page for word in ["<script", "http", "src=", "nan"])
    plots = ["<svg" + part.split("</svg>")[0] + "</svg>" for part in page.split("<svg")[1:]]
    curves = [len(ElementTree.fromstring(plot).findall("polyline")) for plot in plots]
    assert curves == [2, 2, 2, 0]


def test_tune_prints_a_scheme_that_does_as_predicted(advecta, folder):
    case = yaml.safe_load((folder / "dot.yaml").read_text())
    case["domain"]["cells"] = [64, 64]
    case["time"]["steps"] = 500
    dye = case["scalars"]["dye"]
    dye["velocity"].pop()
    dye["initial"]["gaussian"]["center"].pop()
    (folder / "flat.yaml").write_text(yaml.safe_dump(case))
    text = advecta("tune", "flat.yaml").stdout
    predicted = advecta.json("tune", "flat.yaml")["scalars"]["dye"]
    assert f"{predicted['predicted_error']:.2e}; BGK has" in text

    dye["scheme"] = yaml.safe_load(text)["scalars"]["dye"]["scheme"]
    (folder / "flat.yaml").write_text(yaml.safe_dump(case))
    error = advecta.json("run", "flat.yaml")["scalars"]["dye"]["error_l2"]
    assert error == pytest.approx(predicted["predicted_error"], rel=0.02)
    assert error < predicted["bgk_predicted_error"] / 4


def test_compare_writes_junit_xml(emulated, folder):
    def cases():
        suite = ElementTree.parse(folder / "report.xml").find("testsuite")
        outcomes = {case.get("name"): case[0].tag for case in suite}
        assert int(suite.get("tests")) == len(outcomes)
        assert int(suite.get("failures")) == list(outcomes.values()).count("failure")
        return outcomes

    (folder / "dot.yaml").write_text((folder / "dot.yaml").read_text().replace("dye:", "a<&>b:"))
    compare = ["compare", "dot.yaml", "--junit", "report.xml"]
    emulated(*compare)
    assert cases() == {"a<&>b": "system-out"}
    emulated(*compare, "--backends", "cpu,reference", "--tolerance", "1e-10", code=1)
    assert cases() == {"a<&>b": "failure"}
    emulated(*compare, env={"ADVECTA_EMULATED_GPUS": "0"}, code=3)
    assert cases() == {"comparison": "error"}


def test_init_writes_an_example_and_replaces_nothing(advecta, folder):
    cases = Path(__file__).parents[2] / "cases"
    assert set(advecta.json("init")) == {file.stem for file in cases.glob("*.yaml")}
    for arguments, file, example in [
        (["mine"], "mine.yaml", "starter.yaml"),
        (["cavity"], "cavity.yaml", "cavity.yaml"),
        (["a b.yml", "--example", "packed-bed"], "a b.yml", "packed-bed.yaml"),
    ]:
        advecta("init", *arguments)
        assert (folder / file).read_text() == (cases / example).read_text()
    assert "exists already" in advecta("init", "dot", code=2).stderr
    assert "no example 'x'" in advecta("init", "other", "--example", "x", code=2).stderr


def test_the_help_of_each_command_has_an_example(advecta):
    listed = advecta("--help").stdout.split("Subcommands:")[1].splitlines()
    commands = [line.split()[0] for line in listed if line[2:3].isalpha()]
    assert len(commands) == 11
    for command in commands:
        assert f"Example: advecta {command} " in advecta(command, "--help").stdout
