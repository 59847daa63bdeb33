"""Says what to install when a system library is missing.

Run as a script at build time, it writes the table of packages: libraries.py PROGRAM TABLE
"""

import json
import platform
import re
import subprocess
import sys
from pathlib import Path

TABLE = Path(__file__).with_name("packages.json")


def output_of(*command: str | Path) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    except OSError:
        return ""


def libraries_of(binary: Path) -> dict[str, str]:
    """The path of each, or "not found"."""
    return dict(re.findall(r"(\S+) => (not found|\S+)", output_of("ldd", binary)))


def missing_libraries(binary: Path) -> list[str]:
    return [name for name, path in libraries_of(binary).items() if path == "not found"]


def advice_for(missing: list[str]) -> str:
    table = json.loads(TABLE.read_text())
    packages = sorted({table["packages"][name] for name in missing if name in table["packages"]})
    remedy = (
        f"run\n  sudo apt install {' '.join(packages)}" if packages else "install their packages."
    )
    return (
        f"advecta needs these system libraries, which are missing: {', '.join(missing)}\n"
        f"It was built for {table['system']}. There, {remedy}\n"
        "On another system, install advecta from its source."
    )


def explain_import_error(error: ImportError) -> ImportError:
    missing = missing_libraries(Path(error.path)) if error.path else []
    return ImportError(advice_for(missing), name=error.name, path=error.path) if missing else error


def write_table(program: Path, table: Path) -> None:
    libraries = libraries_of(program)
    owners = output_of("dpkg-query", "--search", *(f"*/{name}" for name in libraries))
    found = re.findall(r"^([\w.+-]+)(?::\w+)?: \S*/(\S+)$", owners, re.MULTILINE)
    try:
        system = platform.freedesktop_os_release()["PRETTY_NAME"]
    except OSError:
        system = platform.platform()
    packages = {name: package for package, name in reversed(found)}
    table.write_text(json.dumps({"system": system, "packages": packages}, indent=2))


if __name__ == "__main__":
    write_table(Path(sys.argv[1]), Path(sys.argv[2]))
