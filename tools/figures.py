"""Redraws the paper's figures and renders the showcase, from runs of the files in cases/.

Usage: build/venv/bin/python tools/figures.py [NAME ...]
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from results import ROOT, advecta, overrides, read_field, run
from scipy.ndimage import map_coordinates

CASES = ROOT / "cases"


def simulate(case: str, scratch: Path) -> Path:
    run(CASES / f"{case}.yaml", scratch / case)
    return scratch / case


def vorticity(output: Path, frame: int = -1) -> np.ndarray:
    return read_field(output, "vorticity", frame)[0, :, :, 2]


def contours(panels: dict[str, np.ndarray], half_width: int) -> Figure:
    """Each field around its peak, with contours at fractions of the peak."""
    figure, axes = plt.subplots(1, len(panels), figsize=(3.3 * len(panels), 3.7), sharey=True)
    levels = [-0.2, -0.1, -0.05, -0.02, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9]
    offsets = np.arange(-half_width, half_width + 1)
    for axis, (title, field) in zip(axes, panels.items(), strict=True):
        peak = np.unravel_index(field.argmax(), field.shape)
        window = field.take(peak[0] + offsets, 0, mode="wrap").take(
            peak[1] + offsets, 1, mode="wrap"
        )
        colours = ["#c4432b" if level < 0 else "#0b5cad" for level in levels]
        axis.contour(offsets, offsets, window / field.max(), levels, colors=colours, linewidths=1)
        axis.set(aspect="equal", xlabel="cells from the peak")
        axis.set_title(title, fontsize=10)
    figure.tight_layout()
    return figure


def shear_anomaly(case: str, angles: np.ndarray) -> np.ndarray:
    """h cos(angle) in the phase V·k (1 + h k²) of a shear wave, for V along x."""
    speed = 0.001
    settings: dict[str, object] = {"flow.initial": {"velocity": [speed, 0]}}
    terms = advecta("analyze", CASES / f"{case}.yaml", *overrides(settings))["flow"]
    length = 0.01
    result = []
    for angle in angles:
        k = length * np.array([np.cos(angle), np.sin(angle)])
        symbol = sum(
            np.prod((1j * k) ** np.array(term["derivative"])) * np.array(term["coefficient"])
            for term in terms["equivalent_equation"]
        )
        frequencies = -np.linalg.eigvals(symbol).imag - speed * k[0]
        result.append(frequencies[np.abs(frequencies).argmin()] / (speed * length**3))
    return np.array(result)


def figure_1(_: Path) -> Figure:
    figure, axis = plt.subplots(figsize=(5.4, 4.6), subplot_kw={"projection": "polar"})
    angles = np.linspace(0, 2 * np.pi, 361)
    axis.plot(angles, np.abs(np.cos(angles)), "k:", label="exact")
    for label, case, style in [
        ("D2Q13", "paper-vortex-d2q13-moving", "-"),
        ("D2Q9", "paper-vortex-d2q9-plain", "--"),
    ]:
        factor = np.cos(angles) + 4 * shear_anomaly(case, angles)
        axis.plot(angles, np.abs(factor), style, label=label)
    axis.set_title(
        "Phase speed over V by direction, V along x\n(third-order term at k = 2)", fontsize=10
    )
    axis.set_yticks([0.5, 1])
    figure.legend(loc="lower right")
    figure.tight_layout()
    return figure


def figure_2(scratch: Path) -> Figure:
    output = simulate("paper-dot", scratch)
    names = {"d1 = −1": "usual_heat_flux", "12 σ1 σ4 = 1": "paired_rates", "neither": "neither"}
    return contours({title: read_field(output, name)[0] for title, name in names.items()}, 32)


def figure_3(scratch: Path) -> Figure:
    cases = {"12 σ4 σ6 = 1": "paper-vortex-d2q9-isotropic", "σ6 = 0.3": "paper-vortex-d2q9-plain"}
    return contours(
        {title: vorticity(simulate(case, scratch)) for title, case in cases.items()}, 45
    )


def figure_4(scratch: Path) -> Figure:
    cases = {"V = 0.1": "paper-vortex-d2q13-moving", "at rest": "paper-vortex-d2q13-at-rest"}
    return contours(
        {title: vorticity(simulate(case, scratch)) for title, case in cases.items()}, 45
    )


def figure_5(scratch: Path) -> Figure:
    """The paper's model of anomalous advection, applied wave by wave, beside a simulation."""
    output = simulate("paper-fourier-vortex", scratch)
    start = vorticity(output, 0)
    kx, ky = np.meshgrid(*[2 * np.pi * np.fft.fftfreq(80)] * 2)
    square, angle = kx**2 + ky**2, np.arctan2(ky, kx)
    factor = 1 + 0.01 * (np.cos(4 * angle) - np.cos(2 * angle)) * square
    rate = -0.005 * square - 1j * factor * (0.0679207 * kx + 0.0169345 * ky)
    model = np.fft.ifft2(np.fft.fft2(start) * np.exp(600 * rate)).real
    panels = {"start": start, "the paper's g(k)": model, "D2Q9, simulated": vorticity(output)}
    return contours(panels, 16)


def showcase(scratch: Path) -> Figure:
    """Casts rays through the dyes and the vortex cores, lit from the upper left."""
    output = simulate("stirred-dye", scratch)
    swirl = np.linalg.norm(read_field(output, "vorticity"), axis=-1)
    layers = [
        (read_field(output, "amber"), 0.3, (1.0, 0.62, 0.12), 0.9),
        (read_field(output, "teal"), 0.3, (0.1, 0.75, 0.75), 0.9),
        (swirl / swirl.max(), 0.5, (0.92, 0.92, 1.0), 0.5),
    ]
    view = np.array([-0.72, 0.58, 0.38])
    view /= np.linalg.norm(view)
    right = np.cross([1.0, 0, 0], view)
    right /= np.linalg.norm(right)
    up = np.cross(view, right)
    light = (-view + 0.7 * up - 0.4 * right) / np.sqrt(1.65)
    upward, across = np.mgrid[52:-52:600j, -66:66:760j]
    screen = 48 + np.multiply.outer(right, across) + np.multiply.outer(up, upward)

    picture = np.zeros((*across.shape, 3))
    clear = np.ones(across.shape)
    gradients = [np.gradient(layer[0]) for layer in layers]
    for depth in np.arange(-70, 70, 0.7):
        points = screen + depth * view[:, None, None]
        for (field, level, colour, density), gradient in zip(layers, gradients, strict=True):
            opacity = density * np.clip(
                (map_coordinates(field, points, order=1) / level - 1) * 4, 0, 1
            )
            hit = (opacity > 0) & (clear > 0.01)
            normal = np.array([map_coordinates(part, points[:, hit], order=1) for part in gradient])
            shade = 0.3 + 0.7 * np.abs(light @ normal) / (np.linalg.norm(normal, axis=0) + 1e-12)
            picture[hit] += np.outer(clear[hit] * opacity[hit] * shade, colour)
            clear[hit] *= 1 - opacity[hit]
    picture += np.multiply.outer(clear, [0.05, 0.07, 0.11])
    figure = plt.figure(figsize=(7.6, 6))
    figure.figimage(np.clip(picture, 0, 1))
    return figure


FIGURES: dict[str, Callable[[Path], Figure]] = {
    "paper-1": figure_1,
    "paper-2": figure_2,
    "paper-3": figure_3,
    "paper-4": figure_4,
    "paper-5": figure_5,
    "stirred-dye": showcase,
}

if __name__ == "__main__":
    plt.switch_backend("agg")
    for name in sys.argv[1:] or FIGURES:
        with tempfile.TemporaryDirectory() as folder:
            file = ROOT / "docs" / "figures" / f"{name}.png"
            FIGURES[name](Path(folder)).savefig(file, dpi=100, metadata={"Software": None})
            print(file)
