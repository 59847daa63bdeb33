"""Runs clang-tidy on all C++ of a build folder. Usage: tools/tidy.py BUILD_FOLDER

Most of its time goes into other libraries' headers, so the sources are merged into a few units. It
sees the .cu files through their emulated build, and the CPU kernels once.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# The first pattern that a command's output matches decides its unit.
UNITS = {
    "": r"kernels_avx|\.cu\.o|without-mpi|cmake_pch",
    "launcher": r"host_threads",
    "kernels": r"kernels_baseline|cuda_emulated|case-fuzzer",
    "interpreter": r"^tests/cuda/ptx|formula_fuzzer",
    "tests": r"^tests/CMakeFiles|input_fuzzer",
    "analysis": r"advecta_(analysis|tuning|report)|checkpoint_fuzzer",
    "convert": r"advecta-convert",
    "python": r"^host/python|advecta_(plot|results)",
    "host": r"^host/",
}
# What only some builds compile.
EXTRAS = {"spare": ["cuda/absent.cpp", "host/mpi/absent.cpp", "tests/install/example/tide.cpp"]}


def merged_units(build: Path) -> dict[str, tuple[list[str], dict[str, str]]]:
    """The sources of each unit, and its flags by what they set."""
    units: dict[str, tuple[list[str], dict[str, str]]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        output = re.findall(r" -o (\S+)", entry["command"])[0]
        name = next((name for name, pattern in UNITS.items() if re.search(pattern, output)), "")
        if not name:
            continue
        sources, flags = units.setdefault(name, ([], {}))
        sources.append(entry["file"])
        for word in shlex.split(entry["command"].replace("-isystem ", "-isystem")):
            # The name of nanobind's package has a hyphen, and would be taken for a difference.
            if word.startswith(("-I", "-isystem", "-D")) and "NB_BACKEND_PYPI" not in word:
                flags.setdefault(word.split("=")[0], word)
    return units | {
        name: ([str(ROOT / file) for file in files], units["host"][1])
        for name, files in EXTRAS.items()
    }


def tidy(folder: Path, name: str, sources: list[str], flags: dict[str, str]) -> bool:
    unit = folder / f"{name}.cpp"
    unit.write_text("".join(f'#include "{source}"\n' for source in sources))
    compile_flags = ["-std=c++20", "-fopenmp", *flags.values()]
    options = [
        f"--config-file={ROOT}/.clang-tidy",
        f"--header-filter=^{ROOT}/(include|host|cuda|tests)/",
    ]
    if name == "interpreter":
        # It defines the functions of NVIDIA's header, with its own names for their parameters.
        options.append("--checks=-readability-inconsistent-declaration-parameter-name")
    command = ["clang-tidy", "--quiet", *options, str(unit), "--", *compile_flags]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout, result.stderr)
    return result.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    folder = build / "lint"
    folder.mkdir(exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = [
            pool.submit(tidy, folder, name, *unit) for name, unit in merged_units(build).items()
        ]
    return 0 if all(job.result() for job in jobs) else 1


if __name__ == "__main__":
    sys.exit(main())
