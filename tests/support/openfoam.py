"""A small OpenFOAM case: a row of cubes along x."""

import gzip

import numpy as np


def write_foam(path, kind, body, compressed=False, binary=False):
    path.parent.mkdir(parents=True, exist_ok=True)
    form = "binary" if binary else "ascii"
    head = f"FoamFile\n{{\nversion 2.0; format {form}; class {kind}; object {path.name};\n}}\n"
    content = head.encode() + (body if binary else body.encode()) + b"\n"
    if compressed:
        path, content = path.with_suffix(".gz"), gzip.compress(content)
    path.write_bytes(content)


def listed(rows):
    return f"{len(rows)}\n(\n" + "\n".join(map(str, rows)) + "\n)"


def write_row(case, count, corner=(0, 0, 0), side=4, ends="wall", **form):
    """The patches `left` and `right` have the type `ends`. `form` is that of the points."""
    z, y, x = np.indices((2, 2, count + 1)).reshape(3, -1)
    points = corner + side * np.stack([x, y, z], 1).astype(float)
    row = count + 1
    across = np.array([0, row, 3 * row, 2 * row])
    sides = [(0, 1, 2 * row + 1, 2 * row), (row, 3 * row, 3 * row + 1, row + 1)]
    sides += [(0, row, row + 1, 1), (2 * row, 2 * row + 1, 3 * row + 1, 3 * row)]
    faces = [(across + n + 1, n) for n in range(count - 1)]
    faces += [(across[::-1], 0), (across + count, count - 1)]
    faces += [(np.add(face, n), n) for n in range(count) for face in sides]
    patches = [("left", ends, 1, count - 1), ("right", ends, 1, count)]
    patches += [("walls", "wall", 4 * count, count + 1)]
    text = listed([f"({x!r} {y!r} {z!r})" for x, y, z in points.tolist()])
    packed = b"%d\n(%b)" % (len(points), points.tobytes())
    mesh = case / "constant/polyMesh"
    write_foam(mesh / "points", "vectorField", packed if form.get("binary") else text, **form)
    for name, kind, rows in [
        ("faces", "faceList", [f"4({a} {b} {c} {d})" for (a, b, c, d), _ in faces]),
        ("owner", "labelList", [owner for _, owner in faces]),
        ("neighbour", "labelList", range(1, count)),
        (
            "boundary",
            "polyBoundaryMesh",
            [f"{n} {{type {t}; nFaces {k}; startFace {s};}}" for n, t, k, s in patches],
        ),
    ]:
        write_foam(mesh / name, kind, listed(rows), form.get("compressed", False))
    write_foam(case / "system/controlDict", "dictionary", "startTime 0; endTime 9; deltaT 1;")


def write_values(file, values):
    """One number or one vector for each cell."""
    kind = "vector" if np.ndim(values) == 2 else "scalar"
    rows = [f"({x} {y} {z})" for x, y, z in values] if kind == "vector" else values
    body = f"dimensions [0 0 0 1 0 0 0];\ninternalField nonuniform List<{kind}> {listed(rows)};\n"
    rules = " ".join(f"{name} {{type zeroGradient;}}" for name in ("left", "right", "walls"))
    write_foam(file, f"vol{kind.title()}Field", f"{body}boundaryField {{{rules}}}")
