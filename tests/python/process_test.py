"""The package among the other things in a process: signals, threads, forks and another VTK."""

import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support.package import finish, package, start_python
from support.results import wait_for

WITH_CTRL_C = """
import signal, advecta, numpy as np
signal.signal(signal.SIGINT, signal.default_int_handler)
"""


def test_ctrl_c_leaves_a_checkpoint_that_goes_on_to_the_same_bits(folder):
    script = """
case = {"time": {"steps": 10**9}, "output": {"history_every": 100}, "scalars": {"dye": {
    "diffusivity": 1e-3, "velocity": [0.01, 0], "scheme": "bgk", "initial": np.eye(64)}}}
try:
    advecta.run(case)
except KeyboardInterrupt:
    case["time"]["steps"] = int(np.loadtxt("case.out/history.csv", str, delimiter=",")[-1, 0]) + 200
resumed = advecta.run(case, restart=True)
assert resumed.summary["first_step"] > 0 and resumed.directory.name == "case.out"
assert (resumed.field("dye") == advecta.run(case).field("dye")).all()
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
"""
    process = start_python(WITH_CTRL_C + script, folder)
    wait_for(folder / "case.out/history.csv")
    process.send_signal(signal.SIGINT)
    assert "restart=True" in finish(process)[1]


def test_long_steps_show_progress_and_ctrl_c_leaves_a_whole_state(folder):
    script = """
import io, sys
class Terminal(io.StringIO):
    isatty = lambda self: True
    def write(self, text):
        print(text)
        if "step" in text:
            signal.raise_signal(signal.SIGINT)
stopped, straight = advecta.Simulation("dot.yaml"), advecta.Simulation("dot.yaml")
sys.stderr = Terminal()
try:
    stopped.step(10**9)
except KeyboardInterrupt:
    sys.stderr = sys.__stderr__
stopped.step(5)
straight.step(stopped.steps)
assert 5 < stopped.steps < 10**9 and (stopped.field("dye") == straight.field("dye")).all()
"""
    assert "/1000000000" in finish(start_python(WITH_CTRL_C + script, folder))[0]


def test_ctrl_c_during_the_set_up_writes_nothing(folder):
    # A signal is due whenever the engine looks, and the fifth inside the engine stops it.
    script = """
looks = []
def handler(number, frame):
    looks.append(frame.f_code.co_name)
    if looks.count("run") == 5:
        signal.setitimer(signal.ITIMER_REAL, 0)
        raise KeyboardInterrupt
signal.signal(signal.SIGALRM, handler)
signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
try:
    advecta.run("dot.yaml", set={"domain.cells": [160] * 3, "scalars.dye.scheme": "auto",
                                 "scalars.dye.velocity": ["0.01 * sin(x + y)", 0, 0]})
except KeyboardInterrupt:
    print("stopped")
"""
    assert finish(start_python(WITH_CTRL_C + script, folder, OMP_NUM_THREADS="2"))[0] == "stopped\n"
    assert not (folder / "dot.out").exists()


def test_other_threads_go_on_during_a_run(folder):
    run = threading.Thread(
        target=package.run,
        args=["dot.yaml"],
        kwargs={"set": {"time.steps": 20000, "output.every": None}, "quiet": True},
    )
    run.start()
    looks_during_the_steps = 0
    while run.is_alive():
        has_begun = (folder / "dot.out/history.csv").exists()
        looks_during_the_steps += has_begun and not (folder / "dot.out/summary.json").exists()
        time.sleep(0.001)
    assert looks_during_the_steps > 20


def test_runs_on_several_threads_leave_one_another_alone(folder):
    def last_field(name):
        return package.run("dot.yaml", output=name, quiet=True).field("dye")

    expected = last_field("alone")
    shared = package.Simulation("dot.yaml")
    with ThreadPoolExecutor(4) as pool:
        assert all((field == expected).all() for field in pool.map(last_field, "abcdefgh"))
        list(pool.map(shared.step, [5] * 5))
    np.testing.assert_array_equal(shared.field("dye"), expected)


def test_multiprocessing_works_after_a_run_on_several_threads(folder):
    script = """
import advecta, multiprocessing
def run(name):
    return advecta.run("dot.yaml", output=name, threads=2, quiet=True)
first = run("first")
with multiprocessing.get_context("fork").Pool(2) as pool:
    for result in pool.map_async(run, "ab").get(60):
        assert (result.field("dye") == first.field("dye")).all()
"""
    finish(start_python(script, folder))


@pytest.mark.parametrize("order", ["advecta, vtk, pyvista", "pyvista, vtk, advecta"])
def test_it_works_beside_the_vtk_of_the_wheels(folder, order):
    script = f"""
import {order}
import numpy as np
mesh = pyvista.ImageData(dimensions=(13, 9, 7)).cast_to_unstructured_grid()
mesh["U"] = np.tile([0.05, 0.0, 0.0], (mesh.n_cells, 1))
mesh.save("room.vtu")
dye = dict(diffusivity=0.05, velocity=dict(file="room.vtu"), initial="x + 2 * y")
result = advecta.run(dict(domain=dict(spacing=1), time=dict(steps=5), scalars=dict(dye=dye)))
frame = pyvista.get_reader(result.directory / "fields.pvd")
frame.set_active_time_point(1)
image = frame.read()[0]
assert (image["dye"].reshape(6, 8, 12).T == result.field("dye")).all()
assert image.contour([10.0], "dye").n_points > 0
open("room.vtu", "r+").truncate(900)
try:
    advecta.Simulation(result.directory / "case.yaml")
except advecta.InputError as error:
    print(error)
mapped = {{line.split()[-1] for line in open("/proc/self/maps") if "libvtkCommonCore" in line}}
assert len(mapped) == 2, mapped
"""
    assert "cut short" in finish(start_python(script, folder))[0]
