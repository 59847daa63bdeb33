"""Makes the archive or the wheel of tools/package from what is in build/."""

import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from elftools.elf.elffile import ELFFile
from elftools.elf.hash import ELFHashTable
from scikit_build_core.build import prepare_metadata_for_build_wheel

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
OLDEST_GLIBC = 35  # that of Ubuntu 22.04
# Every system has these, and the driver's libraries must meet the system's own.
OF_THE_SYSTEM = re.compile(r"lib(c|m|dl|rt|pthread|resolv|gcc_s|stdc\+\+)\.so")
RANDOM_NUMBERS = """
#include <sys/random.h>
void arc4random_buf(char* to, size_t size) {
  for (ssize_t got; size > 0;) if ((got = getrandom(to, size, 0)) > 0) to += got, size -= got;
}
unsigned arc4random(void) { unsigned n; arc4random_buf((char*)&n, sizeof n); return n; }
"""


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def libraries_of(binary: Path) -> dict[str, Path]:
    found = re.findall(r"(\S+) => (/\S+)", run("ldd", binary))
    return {name: Path(path) for name, path in found if not OF_THE_SYSTEM.match(name)}


def suit_old_glibc(binary: Path, folder: Path) -> None:
    """Debian 12's libraries take only arc4random from glibc 2.36, and that we can supply."""
    symbols = re.findall(r"\(GLIBC_2\.(\d+)\) +(\w+)", run("objdump", "-T", binary))
    late = {name for minor, name in symbols if int(minor) > OLDEST_GLIBC}
    if not late:
        return
    if late - {"arc4random", "arc4random_buf"}:
        sys.exit(f"{binary.name} needs a newer glibc for {late}; pack on Debian 12 or Ubuntu 22.04")
    supplier = folder / "libadvecta-random.so"
    compiler = ["cc", "-shared", "-fPIC", "-O2", "-xc", "-", "-o", str(supplier)]
    subprocess.run(compiler, input=RANDOM_NUMBERS, text=True, check=True)
    # The loader looks for each version by its name and by the hash of that.
    with binary.open("rb") as file:
        section = ELFFile(file).get_section_by_name(".gnu.version_r")
        table, start = section.data(), section["sh_offset"]
    new, old = b"GLIBC_2.36", b"GLIBC_2.25"
    hashes = [ELFHashTable.elf_hash(name).to_bytes(4, sys.byteorder) for name in (new, old)]
    content = bytearray(binary.read_bytes().replace(new + b"\0", old + b"\0"))
    content[start : start + len(table)] = table.replace(hashes[0], hashes[1])
    binary.write_bytes(content)
    run("patchelf", *(f for name in late for f in ("--clear-symbol-version", name)), binary)
    run("patchelf", "--add-needed", supplier.name, binary)


def copy_licence(library: Path, folder: Path) -> None:
    owner = run("dpkg-query", "--search", f"*/{library.resolve().name}").split(":")[0]
    shutil.copy(f"/usr/share/doc/{owner}/copyright", folder / f"{owner}.txt")


def bundle(binaries: list[Path], folder: Path) -> None:
    """The libraries get new names, so that no other package in a process takes them for its own.

    The binaries must lie in a sibling of the folder.
    """
    (folder / "licences").mkdir(parents=True)
    libraries = {name: path for b in binaries for name, path in libraries_of(b).items()}
    names = {name: name.replace(".so", "-advecta.so") for name in libraries}
    renames = [word for pair in names.items() for word in ("--replace-needed", *pair)]
    for name, path in libraries.items():
        copy_licence(path, folder / "licences")
        shutil.copy(path, folder / names[name])
    run("strip", *binaries)
    for binary in [*binaries, *(folder / name for name in names.values())]:
        suit_old_glibc(binary, folder)
        run("patchelf", *renames, binary)
        if binary not in binaries:
            run("patchelf", "--set-soname", binary.name, binary)
        run("patchelf", "--set-rpath", f"$ORIGIN/../{folder.name}", binary)


def make_archive(scratch: Path) -> None:
    root = scratch / "advecta"
    (root / "bin").mkdir(parents=True)
    bundle([Path(shutil.copy(BUILD / "advecta-without-mpi", root / "bin/advecta"))], root / "lib")
    shutil.copy(ROOT / "tools/gpu-report", root / "bin")
    shutil.copytree(ROOT / "tools/cases/report", root / "report")
    shutil.copy(ROOT / "LICENSE", root)
    archive = BUILD / "advecta-portable.tar.gz"
    run("tar", "-I", "gzip -9", "-cf", archive, "--owner=0", "--group=0", "-C", scratch, root.name)
    print(archive)


def make_wheel(scratch: Path) -> None:
    run("cmake", "--install", BUILD, "--component", "python", "--prefix", scratch)
    native = scratch / "_advecta_native"
    shutil.copy(BUILD / "advecta-without-mpi", native / "advecta")
    binaries = [native / "advecta", native / "advecta-convert", *scratch.glob("advecta/*.so")]
    bundle(binaries, scratch / "advecta.libs")
    tag = f"cp310-abi3-manylinux_2_{OLDEST_GLIBC}_{platform.machine()}"
    facts = scratch / prepare_metadata_for_build_wheel(str(scratch))
    (facts / "WHEEL").write_text(f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {tag}\n")
    (BUILD / "wheel").mkdir(exist_ok=True)
    print(run(sys.executable, "-m", "wheel", "pack", scratch, "--dest-dir", BUILD / "wheel"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        {"--portable": make_archive, "--wheel": make_wheel}[sys.argv[1]](Path(folder))
