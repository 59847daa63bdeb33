"""What nvcc makes of the bulk kernels: registers and spills from ptxas, accesses from the PTX."""

import os
import re
import subprocess
from collections import Counter
from pathlib import Path

import pytest

PTX = os.environ.get("ADVECTA_PTX")
pytestmark = pytest.mark.skipif(not PTX, reason="built without the CUDA toolkit")

# Eight models, lean and driven, in two precisions.
KERNEL_COUNT = 32
NAME = re.compile(r"bulk_kernel.*D\dQ(\d+)(Scalar|Flow)ELb([01])E([fd])")


def describe(mangled):
    size, kind, driven, real = NAME.search(mangled).groups()
    return int(size), kind, driven == "1", real


def is_lean_float_d3q19(mangled):
    size, _, driven, real = describe(mangled)
    return size == 19 and not driven and real == "f"


@pytest.fixture(scope="module")
def kernels():
    """The instructions of each kernel, counted."""
    found = {}
    for body in Path(PTX).read_text().split(".entry ")[1:]:
        opcodes = re.findall(r"^\s+(?:@!?%p\d+ )?([a-z][\w.]+)", body, re.MULTILINE)
        found[body[: body.index("(")]] = Counter(opcodes)
    assert len(found) == KERNEL_COUNT
    return found


def count(instructions, pattern):
    return sum(number for opcode, number in instructions.items() if re.search(pattern, opcode))


@pytest.mark.parametrize("architecture", ["sm_75", "sm_90", "sm_120"])
def test_no_kernel_spills(architecture, tmp_path):
    command = [os.environ["ADVECTA_PTXAS"], "-v", f"-arch={architecture}", PTX]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    if "is not defined for option" in result.stderr:
        pytest.skip(f"this toolkit has no {architecture}")
    reports = re.findall(
        r"properties for (\S+)\s+(\d+) bytes stack frame, (\d+) bytes spill stores, "
        r"(\d+) bytes spill loads\s+.*Used (\d+) registers",
        result.stderr,
    )
    assert len(reports) == KERNEL_COUNT, result.stderr
    assert sum(is_lean_float_d3q19(report[0]) for report in reports) == 2
    for name, stack, stores, loads, registers in reports:
        assert (stack, stores, loads) == ("0", "0", "0"), name
        if is_lean_float_d3q19(name):
            assert int(registers) <= 64, name


def test_each_population_is_loaded_and_stored_once(kernels):
    for name, instructions in kernels.items():
        size, _, driven, _ = describe(name)
        # A driven kernel may also read a velocity, a source and the solid, or write a momentum.
        extra = 5 if driven else 0
        assert size <= count(instructions, r"^ld\.global") <= size + extra, name
        assert size <= count(instructions, r"^st\.global") <= size + extra, name
        assert count(instructions, r"^(ld|st)\.(?!global|const|param)") == 0, name


def test_descriptors_come_from_constant_memory(kernels):
    for name, instructions in kernels.items():
        assert count(instructions, r"^ld\.const") > 0, name


def test_float_kernels_have_no_double_instruction(kernels):
    for name, instructions in kernels.items():
        assert (count(instructions, r"\.f64") == 0) == (describe(name)[3] == "f"), name


def test_no_kernel_divides_integers(kernels):
    for name, instructions in kernels.items():
        assert count(instructions, r"^(div|rem)\.[su]") == 0, name
