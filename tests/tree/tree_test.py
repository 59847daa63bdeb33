"""The folders depend on one another one way, and the manual's links and examples hold."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# The folders that may include each library's headers.
LIBRARIES = {
    "CLI/": ["cli"],
    "Eigen/": ["analysis", "tuning"],
    "embree": ["geometry"],
    "flint/": ["analysis"],
    "mpi": ["mpi"],
    "muParser": ["expression"],
    "nanobind/": ["python"],
    "nlohmann/": ["diagnostics"],
    "nlopt": ["analysis"],
    "png": ["io"],
    "tiffio": ["io"],
    "vtk": ["io", "convert"],
    "xxhash": ["io"],
    "yaml-cpp/": ["yaml", "case"],
    "zlib": ["io"],
}


def includes(folder):
    files = (file for file in folder.rglob("*") if file.suffix.endswith(("pp", "cu", "cuh", "in")))
    return {
        name for file in files for name in re.findall(r'#include [<"](.*)[>"]', file.read_text())
    }


def test_a_folder_includes_only_what_it_is_given():
    uses = {"api": {"results", "run"}, "python": {"study"}, "convert": {"io"}}
    for name, rest in re.findall(
        r"advecta_folder\((\w+) USES([^)]*)", (ROOT / "host/CMakeLists.txt").read_text()
    ):
        uses[name] = set(re.findall(r"advecta_(\w+)", rest))

    def allowed(name):  # a cycle would never end
        return {name}.union(*map(allowed, uses.get(name, [])))

    assert uses.keys() == {folder.name for folder in ROOT.glob("host/*") if folder.is_dir()}
    for name in uses:
        for header in includes(ROOT / "host" / name):
            first = header.split("/")[0]
            if first in uses:
                assert first in allowed(name), f"{name} includes {header}"
            else:
                assert all(
                    name in users for start, users in LIBRARIES.items() if header.startswith(start)
                )
    assert not any("collide" in header for header in includes(ROOT / "host/reference"))
    assert all(re.fullmatch(r"\w+|advecta/.*", header) for header in includes(ROOT / "include"))
    assert not {header.split("/")[0] for header in includes(ROOT / "cuda")} & uses.keys()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([\w-]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_whole_cases_in_the_manual_run(advecta, folder):
    cases = [
        c
        for page in PAGES
        for c in re.findall(r"```yaml\n(domain:.*?)```", page.read_text(), re.DOTALL)
        if "file:" not in c  # the walks have tests of their own
    ]
    assert len(cases) >= 2
    for case in cases:
        (folder / "a.yaml").write_text(case)
        advecta("run", "a.yaml", "--overwrite", "--set", "time={steps: 3}")
