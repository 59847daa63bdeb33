"""What the header of a scan says of its voxels is heeded, or refused by name."""

import gzip

import numpy as np
import pytest
import tifffile
from support.file_cases import frame_of, refusal_of, report_of, write_case
from support.images import frames, read_image

RAMP = np.arange(24, dtype="<f4").reshape(4, 3, 2)
GREYS = 257 * np.arange(256, dtype="u2")


def as_field(name):
    return {"scalars": {"c": {"diffusivity": 0.1, "initial": {"file": name}}}}


def read(advecta, name):
    """The values, and the centre of the first cell."""
    values = frame_of(advecta, "c", **as_field(name))
    return values, read_image(frames(advecta.folder / "case.out")[0]).GetOrigin()


def imagej(folder, voxels, keys="", **tags):
    lines = ["ImageJ=1.54f", "images=4", "slices=4", *keys.split(), ""]
    tags.setdefault("photometric", "palette" if "colormap" in tags else "minisblack")
    tifffile.imwrite(folder / "a.tif", voxels, description="\n".join(lines), metadata=None, **tags)
    return "a.tif"


def nrrd(folder, voxels, *fields, pack=False):
    sizes = " ".join(map(str, voxels.shape[::-1]))
    lines = ["NRRD0004", "type: float", f"dimension: {voxels.ndim}", f"sizes: {sizes}", *fields]
    lines += ["endian: little", f"encoding: {'gzip' if pack else 'raw'}", "", ""]
    content = voxels.astype("<f4").tobytes()
    (folder / "a.nrrd").write_bytes(
        "\n".join(lines).encode() + (gzip.compress(content) if pack else content)
    )
    return "a.nrrd"


def meta(folder, voxels, *fields, start=0, data="LOCAL"):
    lines = ["NDims = 3", "DimSize = 2 3 4", *fields, "ElementType = MET_FLOAT"]
    header = "\n".join([*lines, f"ElementDataFile = {data}", ""]).encode()
    (folder / "a.mha").write_bytes(header.ljust(start, b"\0") + voxels.tobytes())
    return "a.mha"


@pytest.mark.parametrize(
    ("keys", "voxel"),
    [
        ("unit=micron", [1, 1, 2]),
        ("unit=micron zunit=nm spacing=1500", [1, 1, 3]),
        (r"unit=mm yunit=\u00B5m spacing=5e-4", [1000, 1, 1]),
    ],
)
def test_imagej_gives_the_sides_of_a_voxel(advecta, folder, keys, voxel):
    name = imagej(folder, RAMP.astype("u1") % 2, keys, resolution=(2, 2), resolutionunit="none")
    assert report_of(advecta, geometry={"file": name})["voxel"] == pytest.approx(voxel)


@pytest.mark.parametrize("table", [[GREYS[::-1]] * 3, [0 * GREYS, GREYS, 0 * GREYS]])
def test_a_lookup_table_of_imagej_changes_no_value(advecta, folder, table):
    name = imagej(folder, RAMP.astype("u1"), colormap=np.stack(table))
    assert read(advecta, name)[0] == pytest.approx(RAMP, abs=1e-5)


def test_imagej_has_signed_values_by_its_calibration(advecta, folder):
    stored = (RAMP - 12 + 32768).astype("u2")
    name = imagej(folder, stored, "cf=0 c0=-32768.0 c1=1.0")
    assert read(advecta, name)[0] == pytest.approx(RAMP - 12, abs=1e-5)
    assert "'cf'" in refusal_of(advecta, **as_field(imagej(folder, stored, "cf=4 c0=1 c1=1")))


@pytest.mark.parametrize(
    ("fields", "values", "first"),
    [
        (["spacings: 2 2 2", "axis mins: 10 20 30", "kinds: ??? ??? ???"], RAMP, (11, 21, 31)),
        (["axis mins: 0 0 0", "axis maxs: 1 2 3", "centers: node node node"], RAMP, (0, 0, 0)),
        (["spacings: -1 1 1"], RAMP[..., ::-1], (-1, 0, 0)),
        (
            ["space directions: (1,0,0) (0,-1,0) (0,0,-1)", "space origin: (5,5,5)"],
            RAMP[::-1, ::-1],
            (5, 3, 2),
        ),
    ],
)
def test_nrrd_places_its_voxels(advecta, folder, fields, values, first):
    assert read(advecta, nrrd(folder, RAMP, *fields)) == (pytest.approx(values, abs=1e-5), first)


def test_packed_vectors_may_have_their_axis_last(advecta, folder):
    speeds = np.random.default_rng(0).random((3, 14, 3, 3)) / 50
    kinds = "kinds: domain domain domain vector"
    name = nrrd(folder, speeds, "spacings: 1 1 1 nan", kinds, pack=True)
    flow = {"viscosity": 0.1, "initial": {"velocity": {"file": name}}}
    found = frame_of(advecta, "velocity", flow=flow, scalars={})
    assert found == pytest.approx(np.moveaxis(speeds, 0, -1), abs=1e-7)
    nrrd(folder, speeds, "kinds: domain vector domain domain")
    assert "'kinds'" in refusal_of(advecta, flow=flow)


@pytest.mark.parametrize(
    ("fields", "start", "stored", "first"),
    [
        (["Offset = 10 20 30"], 0, RAMP, (10, 20, 30)),
        (["ElementByteOrderMSB = 1"], 0, RAMP.astype(">f4"), (0.5, 0.5, 0.5)),
        (["HeaderSize = 256"], 256, RAMP, (0.5, 0.5, 0.5)),
        (
            ["Offset = 10 0 0", "TransformMatrix = -1 0 0 0 1 0 0 0 1"],
            0,
            RAMP[..., ::-1],
            (9, 0, 0),
        ),
    ],
)
def test_meta_image_places_its_voxels(advecta, folder, fields, start, stored, first):
    name = meta(folder, stored, *fields, start=start)
    assert read(advecta, name) == (pytest.approx(RAMP, abs=1e-5), first)


def test_a_restart_notices_other_voxels_behind_a_header(advecta, folder):
    (folder / "a.raw").write_bytes(RAMP.tobytes())
    name = meta(folder, RAMP[:0], data="a.raw")
    write_case(advecta, as_field(name) | {"checkpoint": {"every": 5}})
    advecta("run", "case.yaml")
    advecta("run", "case.out/case.yaml", "--output", "case.out", "--restart")
    (folder / "a.raw").write_bytes((RAMP + 1).tobytes())
    assert "another case" in advecta("run", "case.yaml", "--restart", code=2).stderr


@pytest.mark.parametrize(
    "numbers",
    ["0.125 0.25 0.375 0.5", "-1 -0.5 0 0.5", "1.8 1.9 1.10 1.11", "-8 -9 -10 -11"],
)
def test_slices_follow_the_numbers_in_their_names(advecta, folder, numbers):
    (folder / "slices").mkdir()
    for number, page in zip(numbers.split(), RAMP, strict=True):
        tifffile.imwrite(folder / f"slices/z{number}.tif", page, photometric="minisblack")
    assert read(advecta, "slices")[0] == pytest.approx(RAMP, abs=1e-5)


@pytest.mark.parametrize("kind", [">f4", ">i2", "<i2"])
def test_numpy_gives_the_order_of_the_bytes(advecta, folder, kind):
    np.save(folder / "a.npy", RAMP.T.astype(kind))
    np.testing.assert_array_equal(read(advecta, "a.npy")[0], RAMP)
