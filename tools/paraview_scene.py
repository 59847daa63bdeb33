"""Shows a run in ParaView: concentrations as volumes, vorticity as a surface, and streamlines.

Usage: pvpython tools/paraview_scene.py RUN.out/fields.pvd [--picture scene.png] [--time T]

Without --picture it opens a window. In 2-D, the first scalar is a colour map.
"""

import argparse
from typing import Any

from paraview import simple

NOT_SCALARS = {"velocity", "vorticity", "density", "solid"}
COLOURS = [(1.0, 0.62, 0.12), (0.1, 0.75, 0.75), (0.85, 0.3, 0.6), (0.5, 0.8, 0.3)]
Proxy = Any


def show_plain(source: Proxy, colour: tuple[float, ...], opacity: float = 1) -> None:
    shown = simple.Show(source)
    shown.ColorArrayName = ["POINTS", ""]
    shown.AmbientColor = shown.DiffuseColor = colour
    shown.Opacity = opacity


def show_scalar(run: Proxy, name: str, colour: tuple[float, ...], flat: bool) -> None:
    low, high = run.PointData[name].GetRange()
    shown = simple.Show(simple.PassArrays(run, PointDataArrays=[name]))
    simple.ColorBy(shown, ("POINTS", name))
    if flat:
        shown.SetRepresentationType("Surface")
        shown.SetScalarBarVisibility(simple.GetActiveView(), True)
        return
    shown.SetRepresentationType("Volume")
    simple.GetColorTransferFunction(name).RGBPoints = [low, *(c / 2 for c in colour), high, *colour]
    ramp = [(low, 0), (0.7 * low + 0.3 * high, 0), (high, 0.9)]
    simple.GetOpacityTransferFunction(name).Points = [x for point in ramp for x in (*point, 0.5, 0)]


def show_vorticity(run: Proxy, flat: bool) -> None:
    strength = simple.Calculator(run, Function="mag(vorticity)", ResultArrayName="strength")
    most = run.PointData["vorticity"].GetRange(-1)[1]
    levels = [share * most for share in ([0.02, 0.05, 0.1, 0.2, 0.5] if flat else [0.5])]
    contour = simple.Contour(strength, ContourBy=["POINTS", "strength"], Isosurfaces=levels)
    show_plain(contour, (0.92, 0.92, 1))


def show_streamlines(run: Proxy, bounds: tuple[float, ...]) -> None:
    lines = simple.StreamTracer(run, Vectors=["POINTS", "velocity"], SeedType="Line")
    lines.SeedType.Point1 = bounds[0::2]
    lines.SeedType.Point2 = bounds[1::2]
    lines.SeedType.Resolution = 24
    show_plain(lines, (0.45, 0.55, 0.8))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("frames", help="a run's fields.pvd")
    parser.add_argument("--picture", help="a PNG file to write")
    parser.add_argument("--time", type=float, help="by default the last")
    options = parser.parse_args()

    run = simple.PVDReader(FileName=options.frames)
    view = simple.CreateRenderView(ViewSize=[900, 700], Background=[0.05, 0.07, 0.11])
    view.UseColorPaletteForBackground = 0
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.AnimationTime = scene.EndTime if options.time is None else options.time
    run.UpdatePipeline(scene.AnimationTime)
    names = run.PointData.keys()
    bounds = run.GetDataInformation().GetBounds()
    flat = bounds[4] == bounds[5]

    scalars = [name for name in names if name not in NOT_SCALARS]
    for name, colour in zip(scalars[:1] if flat else scalars, COLOURS, strict=False):
        show_scalar(run, name, colour, flat)
    if "vorticity" in names:
        show_vorticity(run, flat)
    if "velocity" in names:
        show_streamlines(run, bounds)
    if "solid" in names:
        solid = simple.Contour(run, ContourBy=["POINTS", "solid"], Isosurfaces=[0.5])
        show_plain(solid, (0.6, 0.6, 0.6), 0.4)
    simple.Show(simple.Outline(run))

    simple.Render()
    if not flat:
        view.CameraViewUp = [0, 0, 1]
        view.CameraPosition = [0.5, -1, 0.9]
        view.CameraFocalPoint = [0, 0, 0]
    simple.ResetCamera()
    if options.picture:
        simple.SaveScreenshot(options.picture, view)
    else:
        simple.Interact(view)


if __name__ == "__main__":
    main()
