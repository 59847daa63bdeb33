"""What nvcc makes of the bulk kernels: registers, spills, waits and accesses."""

import itertools
import os
import re
import subprocess
import sysconfig
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from cuda.machine_code import kernels_in, worst_path

PTX = os.environ.get("ADVECTA_PTX")
pytestmark = pytest.mark.skipif(not PTX, reason="built without the CUDA toolkit")

# The plain form has eight models, lean and driven, and two with cumulants. The link form has five
# with stored weights, and two with those of a flow, without materials and with them; and two that
# settle. All come in two precisions, and all that take walls in two kinds of storage. In float32,
# six more have two rates, and two more have materials and steady weights.
KERNEL_COUNTS = {"bulk": 2 * (8 + 10 + 9), "link_bulk": 2 * (2 * 16 + 8)}
NAME = re.compile(r"(bulk|link)_kernel.*D\dQ(\d+)(Scalar|Flow)EL(?:b|\w+WeightingE)(\d)E([fd])")
VARIANTS = {
    "bulk0": "lean",
    "bulk1": "driven",
    "link1": "stored",
    "link2": "stored",
    "link3": "carried",
}


def describe(mangled):
    form, size, kind, variant, real = NAME.search(mangled).groups()
    return int(size), kind, VARIANTS[form + variant], real


def is_lean_float_d3q19(mangled):
    size, _, variant, real = describe(mangled)
    return (size, variant, real) == (19, "lean", "f")


@pytest.fixture(scope="module")
def kernels():
    """The instructions of each kernel, counted."""
    found = {}
    text = "".join(Path(PTX, f"{source}.ptx").read_text() for source in KERNEL_COUNTS)
    for body in text.split(".entry ")[1:]:
        if not NAME.search(body[: body.index("(")]):
            continue
        body = body.split("\n\n}\n")[0]
        opcodes = re.findall(r"^\s+(?:@!?%p\d+ )?([a-z][\w.]+)", body, re.MULTILINE)
        found[body[: body.index("(")]] = Counter(opcodes)
    assert len(found) == sum(KERNEL_COUNTS.values())
    return found


def count(instructions, pattern):
    return sum(number for opcode, number in instructions.items() if re.search(pattern, opcode))


def assemble(source, architecture, cubin):
    """Returns what the assembler says of each kernel."""
    options = ["-v", f"-arch={architecture}", "-o", cubin, f"{PTX}/{source}.ptx"]
    result = subprocess.run([os.environ["ADVECTA_PTXAS"], *options], capture_output=True, text=True)
    if "is not defined for option" in result.stderr:
        pytest.skip(f"this toolkit has no {architecture}")
    return result.stderr


@pytest.fixture(
    scope="module",
    params=itertools.product(KERNEL_COUNTS, ["sm_75", "sm_90", "sm_120"]),
    ids="-".join,
)
def assembled(request, tmp_path_factory):
    source, architecture = request.param
    cubin = tmp_path_factory.mktemp("sass") / "kernels.cubin"
    return source, cubin, assemble(source, architecture, cubin)


def test_the_populations_are_in_flight_at_once(assembled):
    _, cubin, _ = assembled
    tools = next(Path(sysconfig.get_path("purelib")).glob("nvidia/*/bin"))
    listing = subprocess.check_output(
        [tools / "cuobjdump", "-sass", cubin], env={"PATH": tools}, text=True
    )
    checked = 0
    for name, code in kernels_in(listing).items():
        if not NAME.search(name):
            continue
        size, _, _, real = describe(name)
        if real == "f" and size not in (13, 15):  # no default case takes those
            path = worst_path(code)
            most_waits = 6 if re.search(r"Lb1EEEv", name) else 4
            assert path.most_in_flight >= size, name
            # The path also holds the wait for the list of a wall's rules.
            assert path.waits - 1 <= most_waits, name
            checked += 1
    assert checked > 15


def test_the_stack_of_reactions_follows_the_number_of_scalars(tmp_path):
    """`check` counts on these sizes."""
    report = assemble("programs", "sm_90", tmp_path / "a.cubin")
    stacks = re.findall(r"properties for \S*ReactCellI.Li(\d+)\S*\s+(\d+) bytes stack", report)
    assert len(stacks) == 6
    for room, stack in np.array(stacks, int):
        assert stack <= 8 * (100 + room * (room + 14))


def test_no_kernel_spills(assembled):
    source, _, report = assembled
    reports = re.findall(
        r"properties for (\S+(?:bulk|link)_kernel\S+)\s+"
        r"(\d+) bytes stack frame, (\d+) bytes spill stores, "
        r"(\d+) bytes spill loads\s+.*Used (\d+) registers",
        report,
    )
    assert len(reports) == KERNEL_COUNTS[source], report
    assert sum(is_lean_float_d3q19(found[0]) for found in reports) == 2 * (source == "bulk")
    for name, stack, stores, loads, registers in reports:
        assert (stack, stores, loads) == ("0", "0", "0"), name
        if is_lean_float_d3q19(name):
            assert int(registers) <= 64, name


def test_each_population_is_loaded_and_stored_once(kernels):
    for name, instructions in kernels.items():
        size, kind, variant, real = describe(name)
        on_links = variant in ("stored", "carried")
        # The loops over the rules, exchanges and donors of a cell at a wall, and the materials.
        wall_loads, wall_lookups, wall_stores = (53, 47, 7) if on_links else (8, 16, 5)
        wall_loads += 2 * (real == "d")
        # All but the lean may also read a velocity, a source and the solid, or write a momentum.
        extra = 0 if variant == "lean" else 5
        # Two weights for each link; the six or four links along the axes have an extra.
        weights = {"stored": 2 * (size - 1) + 14, "carried": 2 * size}.get(variant, 0)
        arrivals = size if (kind, variant) == ("Flow", "driven") else 0
        # A pass also reads and writes what the cell sent, and a few arrays of its equation.
        settling = size + 7 if "OperatorE4" in name else 0
        # Sparse storage reads a cell, and a word for each access to a link.
        accesses = {"lean": 0, "carried": 3}.get(variant, 2)
        # Beside a conducting solid, each weight also reads its bit of the cell's word of walls.
        accesses += 2 * (variant == "carried" and "OperatorE2" in name)
        lookups = count(instructions, r"^ld\.global.*\.[usb]\d")
        assert lookups <= accesses * (size - 1) + extra + wall_lookups, name
        loads = count(instructions, r"^ld\.global") - lookups
        assert size <= loads <= size + extra + weights + wall_loads + settling, name
        stores = count(instructions, r"^st\.global")
        assert size <= stores <= size + extra + arrivals + wall_stores + settling, name
        assert count(instructions, r"^(ld|st)\.(?!global|param|const)") == 0, name


def test_the_rates_of_an_mrt_scheme_come_from_constant_memory():
    for source, table in ("bulk", "bulk_tables"), ("link_bulk", "link_tables"):
        text = Path(PTX, f"{source}.ptx").read_text()
        assert re.search(rf"^\.const .*{table}", text, re.MULTILINE)
        assert "ld.const.f32" in text


def test_float_kernels_have_no_double_instruction(kernels):
    for name, instructions in kernels.items():
        assert (count(instructions, r"\.f64") == 0) == (describe(name)[3] == "f"), name


def test_no_kernel_divides_integers(kernels):
    for name, instructions in kernels.items():
        assert count(instructions, r"^(div|rem)\.[su]") == 0, name


def test_no_kernel_of_any_file_holds_a_trap():
    """nvcc compiles what a device cannot do to a trap, without a warning."""
    sources = list(Path(__file__).parents[2].glob("cuda/*.cu"))
    assert len(sources) > len(KERNEL_COUNTS)
    for source in sources:
        text = Path(PTX, f"{source.stem}.ptx").read_text()
        assert ".entry" in text
        assert not re.search(r"\btrap;", text), source.name
