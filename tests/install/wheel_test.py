"""The wheel, installed away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from conftest import BUILD
from support.package import package

ROOT = Path(__file__).parents[2]
SITE = f"lib/python{sysconfig.get_python_version()}/site-packages"


def run(*command, fails=False, **env):
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | env)
    assert (done.returncode != 0) == fails, done.stdout + done.stderr
    return done.stderr if fails else done.stdout


def install(source, venv):
    """The new environment borrows numpy and the build tools from this one."""
    run(sys.executable, "-m", "venv", "--without-pip", venv)
    (venv / SITE / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run(venv / "bin/python", "-m", "pip", "install", "--no-index", "--no-build-isolation", source)
    return venv


def check_installation(venv):
    summary = json.loads(run(venv / "bin/advecta", "run", "dot.yaml", "--json"))
    assert summary["scalars"]["dye"]["error_l2"] < 1e-2
    script = "import advecta; print(advecta.run('dot.yaml', output='b').summary['scalars'])"
    assert run(venv / "bin/python", "-c", script).strip() == str(summary["scalars"])
    run(venv / "bin/python", "-m", "advecta", "plot", "b")
    assert "absent.yaml" in run(venv / "bin/advecta", "run", "absent.yaml", fails=True)


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    settings = [
        f"cmake.source-dir={ROOT}/tests/install/built_parts",
        f"cmake.define.ADVECTA_BUILD_DIR={BUILD}",
    ]
    options = [
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        *(f"--config-settings={s}" for s in settings),
    ]
    run(sys.executable, "-m", "pip", "wheel", *options, "--wheel-dir", folder, ROOT)
    (wheel,) = folder.glob(f"advecta-{package.__version__}-*.whl")
    return install(wheel, folder / "venv")


def test_the_wheel_has_the_package_and_the_command(venv, folder):
    check_installation(venv)
    for binary in [*venv.glob(f"{SITE}/advecta/*.so"), venv / SITE / "_advecta_native/advecta"]:
        assert str(ROOT) not in run("ldd", binary) + run("readelf", "--dynamic", binary)


def test_a_type_checker_knows_the_package(venv, folder):
    (folder / "mine.py").write_text("""\
import advecta
peak: float = advecta.run("a.yaml").field("dye").max().item()
advecta.Simulation({}).step("many")
""")
    options = ["--strict", "--python-executable", venv / "bin/python", "mine.py"]
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", *options], capture_output=True, text=True
    )
    (complaint,) = [line for line in checked.stdout.splitlines() if ": error:" in line]
    assert complaint.startswith("mine.py:3:") and 'expected "int"' in complaint


def test_a_missing_library_names_its_package(venv, folder):
    # A copy that asks for a library by a name that no system has.
    for name in ["advecta", "_advecta_native"]:
        for file in Path(shutil.copytree(venv / SITE / name, folder / name)).iterdir():
            if file.suffix in (".so", ".json", "") and file.is_file():
                file.write_bytes(file.read_bytes().replace(b"libnlopt.so", b"libnlopX.so"))
    for command in [(venv / "bin/python", "-c", "import advecta"), (venv / "bin/advecta", "info")]:
        message = run(*command, fails=True, PYTHONPATH=str(folder))
        assert "missing: libnlopX.so" in message and "sudo apt install libnlopt0\n" in message


def test_a_build_that_lacks_libraries_names_their_packages(tmp_path):
    hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("VTK", "muparser")]
    message = run("cmake", "-S", ROOT, "-B", tmp_path, "-DADVECTA_CUDA=OFF", *hidden, fails=True)
    assert "sudo apt install libmuparser-dev libvtk9-dev\n" in message


@pytest.mark.skipif(
    not os.environ.get("ADVECTA_TEST_FETCH"),
    reason="it builds the engine again; set ADVECTA_TEST_FETCH=1",
)
def test_pip_installs_from_a_git_url(folder):
    check_installation(install(f"git+{ROOT.as_uri()}", folder / "venv"))
