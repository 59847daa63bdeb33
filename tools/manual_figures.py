"""Makes the pictures of the walks and of the README.

Usage: PYTHONPATH=build/python build/venv/bin/python tools/manual_figures.py NAME [DATA_FOLDER]

NAME is walk-scan, which needs chromium; walk-wind; walk-python; or ketton, which needs the folder
that holds ketton.zip, OSMesa or a display, and ten minutes.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from zipfile import ZipFile

import advecta
import matplotlib.pyplot as plt
import numpy as np
import pyvista
from matplotlib.colors import LogNorm
from PIL import Image
from results import PROGRAM, ROOT
from scipy.ndimage import maximum_filter


def enter_walk(name: str, *scripts: str) -> None:
    shutil.copytree(ROOT / "cases" / name, ".", dirs_exist_ok=True)
    for script in scripts:
        subprocess.run([sys.executable, script], check=True)


def scan_page() -> None:
    enter_walk("scan", "make_scan.py")
    advecta.run("breakthrough.yaml")
    subprocess.run([PROGRAM, "plot", "breakthrough.out"], check=True)
    options = ["--headless", "--no-sandbox", "--hide-scrollbars", "--window-size=1100,3600"]
    page = Path("breakthrough.out/report.html").resolve().as_uri()
    subprocess.run(["chromium", *options, "--screenshot=page.png", page], check=True)
    whole = Image.open("page.png")
    figure = whole.crop((0, 880, 1100, 2160))  # the slices through the tracer
    figure.paste(whole.crop((0, 3030, 1100, 3550)), (0, 760))  # its curves
    figure.save("figure.png")


def plume() -> None:
    enter_walk("wind", "make_wind.py")
    result = advecta.run("plume.yaml")
    figure, (side, curves) = plt.subplots(2, figsize=(8, 5), layout="constrained")
    smoke = np.where(result.field("solid"), np.nan, np.maximum(result.field("smoke"), 1e-8))
    colours = plt.get_cmap("viridis").with_extremes(bad="0.8")
    image = side.imshow(smoke[:, 20].T, colours, LogNorm(), origin="lower", extent=(0, 600, 0, 150))
    side.set(xlabel="x in m", ylabel="z in m")
    figure.colorbar(image, label="smoke in kg/m³", shrink=0.8)
    for name in ("hilltop", "village"):
        curves.plot(result.history["time"], result.history[f"smoke.probe.{name}"], label=name)
    curves.set(xlabel="time in s", ylabel="smoke in kg/m³")
    curves.legend()
    figure.savefig("figure.png")


def sweep() -> None:
    enter_walk("scan", "make_scan.py", "sweep.py")
    shutil.move("sweep.png", "figure.png")


def draw_rock(result: advecta.Result) -> None:
    """The pores that the tracer has reached, coloured by it, and the others as glass."""
    tracer = np.pad(result.field("tracer"), 1)
    box = pyvista.ImageData(dimensions=tracer.shape)
    box["pores"] = np.pad(1 - result.field("solid"), 1).ravel("F")
    box["reached"] = (tracer > 0.05).astype(np.float32).ravel("F")
    box["tracer"] = maximum_filter(tracer, 3).ravel("F")  # so that the solid's zeros do not show
    pores, reached = (
        box.contour([0.5], scalars=name).extract_largest().smooth_taubin(n_iter=30, pass_band=0.02)
        for name in ("pores", "reached")
    )
    view = pyvista.Plotter(off_screen=True, window_size=[1500, 1200])
    style = {"smooth_shading": True, "ambient": 0.2, "show_scalar_bar": False}
    view.add_mesh(reached, scalars="tracer", clim=(0, 1), cmap="viridis", specular=0.3, **style)
    view.add_mesh(pores, color="slategrey", opacity=0.04, **style)
    view.add_mesh(box.outline(), color="grey", line_width=2)
    view.camera_position = [(260, -520, 400), (128, 128, 108), (0, 0, 1)]
    view.screenshot("large.png")
    Image.open("large.png").resize((750, 600), Image.Resampling.LANCZOS).save("figure.png")


def ketton() -> None:
    with ZipFile(DATA / "ketton.zip") as archive:
        archive.extract("ketton.tif")
    draw_rock(advecta.run(shutil.copy(ROOT / "tools/cases/ketton.yaml", ".")))


FIGURES = {"walk-scan": scan_page, "walk-wind": plume, "walk-python": sweep, "ketton": ketton}
DATA = Path(sys.argv[-1]).resolve()

if __name__ == "__main__":
    os.environ["PYTHONPATH"] = str(Path(advecta.__file__).resolve().parents[1])
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        FIGURES[sys.argv[1]]()
        Image.open("figure.png").convert("RGB").save(
            ROOT / f"docs/figures/{sys.argv[1]}.png", optimize=True
        )
