"""Case files as people save them, and input past the limits."""

import os
import re
import resource
import struct
import subprocess

import pytest
from support.results import all_frames

SANITIZED = bool(os.environ.get("ADVECTA_SANITIZE"))

CLEAN = """\
# A wave in a café
domain: {cells: [12, 9, 4]}
time:
  steps: 10
scalars:
  thé vert:
    lattice: D3Q19
    diffusivity: 0.001
    scheme: bgk
    initial: sin(0.5 * x)
"""


@pytest.fixture
def clean(advecta, folder):
    (folder / "clean.yaml").write_text(CLEAN)
    advecta("run", "clean.yaml")
    return all_frames(folder / "clean.out")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        b"\xfe\xff" + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace("\n", " \t\r\n").encode("utf-16"),
        CLEAN.encode().replace("café".encode(), "café".encode("cp1252")),
        CLEAN.replace("D3Q19", "d3q19").replace("bgk", "BGK").encode(),
        CLEAN.replace("10", "1e1").replace("0.001", "1E-3").encode(),
        CLEAN.replace("10", "'10.0'").replace("0.001", "+.001").strip().encode(),
        f"---\n{CLEAN}...\n".encode(),
    ],
    ids=range(12),
)
def test_a_file_as_people_save_it_gives_the_same_result(advecta, folder, clean, content):
    (folder / "mes données").mkdir()
    (folder / "mes données/été 1.yaml").write_bytes(content)
    advecta("run", "mes données/été 1.yaml")
    assert all_frames(folder / "été 1.out") == clean


def test_the_locale_changes_nothing(advecta, folder, clean):
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de_DE"], check=True)
    german = {"LOCPATH": str(folder), "LC_ALL": "de_DE"}
    assert subprocess.check_output(["locale", "decimal_point"], env=os.environ | german) == b",\n"
    for name, env in {"german": german, "unknown": {"LC_ALL": "xx_XX"}}.items():
        advecta("run", "clean.yaml", "--output", name, env=env)
        assert all_frames(folder / name) == clean
        assert (folder / name / "history.csv").read_bytes() == (
            folder / "clean.out/history.csv"
        ).read_bytes()


def capped(advecta, *arguments):
    """The message of a refusal that must come within 1 GB and a few seconds of work."""

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60) if SANITIZED else (5, 5))
        if not SANITIZED:  # AddressSanitizer reserves terabytes
            resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    result = advecta(
        "check", *arguments, "--backend", "cpu", code=2, preexec_fn=cap, errors="replace"
    )
    return result.stderr


ALIASES = "a0: &a0 [1]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12))
REFUSED = {
    "decimal comma": (CLEAN.replace("0.001", "0,001"), "with a point"),
    "comma in a formula": (CLEAN.replace("0.5 * x", "x) * 0,5 * (1"), "with a point"),
    "colon": (CLEAN + "    source: x > 1 ? 1 : 0", "has a colon in quotes"),
    "commas in a list": (CLEAN + "    velocity: [0,05, 0,02, 0]", "with a point"),
    "no-break space": (CLEAN.replace("time:", "time:\u00a0x"), "line 3 has a no-break space"),
    "repeated key": (CLEAN + "time: {steps: 3}\n", "a.yaml:11: time: this key is given twice"),
    "tabs": (CLEAN.replace("  steps", "\tsteps"), "a.yaml:4: indent with spaces"),
    "code page": (CLEAN.encode("cp1252"), "save the file as UTF-8"),
    "large": (CLEAN + "#" * 2**20, "1048576 bytes at most"),
    "nested": ("a: " + "[" * 400 + "]" * 400, "nested more than 32"),
    "nested without end": ("a: " + "[" * 500_000, "nested more than 32"),
    "aliases": (ALIASES, "100000 entries"),
    "cycle": ("a: &a [*a]", "nested more than 32"),
    "long aliases": (f"a: &a {'x' * 500_000}\nb: [{'*a, ' * 90_000}]", "with its aliases expanded"),
    "many keys": ("".join(f"k{i}: 1\n" for i in range(45_000)), "unknown key"),
    "formula": (CLEAN.replace("0.5 * x", "x + " * 2000 + "x"), "4096 characters"),
    "brackets": (CLEAN.replace("0.5 * x", "(" * 2000), "cannot read the formula"),
    "stray comma": (",", "not valid YAML"),
    "overflow": (CLEAN.replace("12, 9, 4", "1073741824, " * 3), "fit in no memory"),
    "past int": (CLEAN.replace("12, 9", "4294967308, 9"), "at most 1073741824"),
    "device": (CLEAN + "geometry: {file: /dev/zero, cells: [2, 2, 2]}", "not a file"),
    "image": (CLEAN + "geometry: {file: a.yaml, cells: [9e5, 9e5, 9e5]}", "the limits are"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_an_ambiguous_or_excessive_file_is_refused_with_the_cause(advecta, folder, name):
    content, words = REFUSED[name]
    (folder / "a.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert words in capped(advecta, "a.yaml")


def tiff_header(width, height):
    tags = {256: width, 257: height, 258: 8, 259: 1, 262: 1, 273: 8, 278: height, 279: 99}
    entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    return b"II*\0" + struct.pack("<IH", 8, len(tags)) + entries + bytes(4)


def vti_header(side):
    extent = f"0 {side} " * 3
    return f"""<VTKFile type="ImageData"><ImageData WholeExtent="{extent}" Spacing="1 1 1">
<Piece Extent="{extent}"><PointData><DataArray type="Float32" Name="a" format="ascii">1 2 3
</DataArray></PointData></Piece></ImageData></VTKFile>""".encode()


def vtk_header(side):
    return f"""# vtk DataFile Version 3.0\nx\nBINARY\nDATASET STRUCTURED_POINTS
DIMENSIONS {side} {side} {side}\nSPACING 1 1 1\nORIGIN 0 0 0\nPOINT_DATA {side**3}
SCALARS a float\nLOOKUP_TABLE default\n1234""".encode()


LIARS = {
    "huge.tif": tiff_header(2**31, 2**31),
    "large.tif": tiff_header(60_000, 60_000),
    "huge.vti": vti_header(2**31 - 1),
    "large.vti": vti_header(1500),
    "huge.vtk": vtk_header(100_000),
    "large.vtk": vtk_header(1200),
    "large.stl": bytes(80) + struct.pack("<I", 2**32 - 1) + bytes(50),
    "tiff.vti": tiff_header(2, 2),
    "vti.tif": vti_header(1),
    "vtk.stl": vtk_header(1),
}


@pytest.mark.parametrize("name", LIARS)
def test_a_file_that_is_not_what_it_claims_gets_one_message(advecta, folder, name):
    (folder / name).write_bytes(LIARS[name])
    message = capped(advecta, "dot.yaml", "--set", f"geometry.file={name}")
    assert message.startswith(f"error: --set geometry.file: cannot use {name}: it")
    assert message.count("\n") == 1


def needed_bytes(message, where):
    return int(re.search(rf"\((\d+) bytes\) of {where} memory", message).group(1))


def test_a_case_too_large_is_refused_with_its_bytes(advecta, emulated):
    # Nineteen populations and a frame, of four bytes each. Rows are padded a little.
    message = capped(advecta, "dot.yaml", "--set", "domain.cells=[40000, 40000, 40000]")
    assert needed_bytes(message, "host") == pytest.approx(80 * 40000**3, rel=1e-3)
    small_gpu = {"ADVECTA_EMULATED_GPU_BYTES": "500000"}
    message = emulated("run", "dot.yaml", code=2, env=small_gpu).stderr
    assert needed_bytes(message, "free GPU") == 84 * 24 * 20 * 16


@pytest.mark.skipif(SANITIZED, reason="AddressSanitizer cannot run under a cap on memory")
def test_a_cap_on_the_process_counts_too(advecta):
    message = capped(advecta, "dot.yaml", "--set", "domain.cells=[256, 256, 256]")
    assert needed_bytes(message, "virtual") == pytest.approx(80 * 256**3, rel=0.07)


def test_the_links_along_a_solid_count(advecta):
    def memory(formula, walls="staircase"):
        geometry = f"geometry={{formula: {formula}, walls: {walls}}}"
        return advecta.json("check", "dot.yaml", "--set", geometry)["memory_bytes"]

    # A plate has five links on each side of each of its 24 x 20 cells.
    one, two = memory("z < 1"), memory("z < 1 || abs(z - 8) < 1")
    assert (two - one) / (10 * 24 * 20) == 192
    assert memory("z < 1.2", "curved") > one
