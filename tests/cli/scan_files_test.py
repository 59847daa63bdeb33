"""Scans as ImageJ, tifffile, Pillow, NumPy and VTK save them."""

import gzip
import re
import struct

import numpy as np
import pytest
import tifffile
from PIL import Image
from support.file_cases import cap_memory, refusal_of, report_of, solid_of, write_case
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOImage import vtkMetaImageWriter

RANDOM = np.random.default_rng(2)
SOLID = RANDOM.random((5, 18, 21)) < 0.6
SCAN = SOLID.astype(np.uint8) * 255
STACK = {"imagej": True, "metadata": {"axes": "ZYX"}}


def tiff(values=SCAN, **options):
    grey = {} if "imagej" in options else {"photometric": "minisblack"}
    return lambda file: tifffile.imwrite(file, values, **grey | options)


def palette(file):
    """Black is index 1."""
    colours = np.zeros((3, 256), np.uint16)
    colours[:, 0] = 65535
    tifffile.imwrite(file, (~SOLID).astype(np.uint8), photometric="palette", colormap=colours)


def twelve_bits(file):
    """Packed here, since tifffile needs another package for that."""
    bits = np.unpackbits((SOLID * 2748).astype(">u2")[..., None].view(np.uint8), axis=-1)[..., 4:]
    rows = np.packbits(bits.reshape(5, 18, -1), axis=-1)
    tifffile.imwrite(file, rows, photometric="minisblack")
    with tifffile.TiffFile(file, mode="r+") as written:
        for page in list(written.pages):
            page.tags["ImageWidth"].overwrite(21)
            page.tags["BitsPerSample"].overwrite(12)


def slices(ending, mode):
    def write(folder):
        folder.mkdir()
        for z, page in enumerate(SCAN):
            Image.fromarray(page).convert(mode).save(folder / f"rock{8 + z}.{ending}")
        Image.fromarray(SCAN[0]).save(folder / f"preview.{ending}")
        (folder / f"._rock8.{ending}").write_bytes(b"\0\5\26\7")
        (folder / ".DS_Store").write_bytes(b"\0\0\0\1Bud1")

    return write


def meta_image(compressed):
    def write(file):
        image = vtkImageData()
        image.SetDimensions(SCAN.shape[::-1])
        image.GetPointData().SetScalars(numpy_to_vtk(SCAN.astype(np.int16).ravel(), deep=True))
        writer = vtkMetaImageWriter()
        writer.SetInputData(image)
        writer.SetFileName(str(file))
        writer.SetCompression(compressed)
        writer.Write()

    return write


def nrrd(file):
    header = "NRRD0004\ntype: ushort\ndimension: 3\nsizes: 21 18 5\nendian: big\nencoding: gzip\n\n"
    halves = np.array_split(SCAN.astype(">u2").ravel(), 2)  # as pigz and bgzip pack a file
    file.write_bytes(header.encode() + b"".join(gzip.compress(half.tobytes()) for half in halves))


FORMS = {
    "one-directory.tif": tiff(**STACK, truncate=True),
    "volumetric.tif": tiff(volumetric=True, tile=(2, 16, 16)),
    "volumetric-strips.tif": tiff(volumetric=True),
    "tiled.tif": tiff(tile=(16, 16), compression="zlib"),
    "rgb.tif": tiff(np.repeat(SCAN[..., None], 3, axis=-1), photometric="rgb"),
    "float64.tif": tiff(SCAN / 7),
    "int64.tif": tiff(SCAN.astype(np.int64), bigtiff=True, byteorder=">"),
    "odd-tag.tif": tiff(extratags=[(65000, "s", 0, "private", False), (274, "H", 1, 99, False)]),
    "12-bit.tif": twelve_bits,
    "palette.tif": palette,
    "png": slices("png", "L"),
    "png-1-bit": slices("png", "1"),
    "png-rgba": slices("png", "RGBA"),
    "bmp": slices("bmp", "L"),
    "bmp-rgb": slices("bmp", "RGB"),
    "tif": slices("tif", "L"),
    "c.npy": lambda file: np.save(file, np.ascontiguousarray(SOLID.T)),
    "fortran.npy": lambda file: np.save(file, SCAN.T.astype(">f4")),
    "plain.mhd": meta_image(False),
    "packed.mha": meta_image(True),
    "packed.nrrd": nrrd,
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_solid(advecta, folder, name):
    FORMS[name](folder / name)
    np.testing.assert_array_equal(solid_of(advecta, name), SOLID)


@pytest.mark.parametrize("name", [name for name in FORMS if name.count(".") and "mhd" not in name])
def test_a_file_that_is_cut_short_is_refused(advecta, folder, name):
    FORMS[name](folder / name)
    whole = (folder / name).read_bytes()
    for share in (0.1, 0.6):
        (folder / name).write_bytes(whole[: int(share * len(whole))])
        assert f"cannot use {name}: " in refusal_of(advecta, geometry={"file": name})


def huge_npy(file):
    with file.open("wb") as out:
        header = {"descr": "|u1", "fortran_order": False, "shape": (1500,) * 3}
        np.lib.format.write_array_header_1_0(out, header)


def huge_bmp(file):
    Image.fromarray(SCAN[0]).save(file)
    content = bytearray(file.read_bytes())
    struct.pack_into("<ii", content, 18, 60000, 60000)
    file.write_bytes(content)


def huge_tiff(file):
    tifffile.imwrite(file, SCAN[0], description="ImageJ=1.53\nimages=900000\nslices=900000\n")


def wide_tiff(file):
    tifffile.imwrite(file, SCAN[0], compression="zlib", metadata=None)
    with tifffile.TiffFile(file, mode="r+") as written:
        for tag in ("ImageWidth", "ImageLength", "RowsPerStrip"):
            written.pages[0].tags[tag].overwrite(60000)


def header(text):
    return lambda file: file.write_bytes(text.encode() + gzip.compress(b"few"))


BOASTS = {
    "a.npy": huge_npy,
    "a.bmp": huge_bmp,
    "a.tif": huge_tiff,
    "wide.tif": wide_tiff,
    "a.nrrd": header("NRRD0004\ntype: float\nsizes: 1500 1500 1500\nencoding: gzip\n\n"),
    "a.mha": header("DimSize = 1500 1500 1500\nElementType = MET_FLOAT\nElementDataFile = LOCAL\n"),
}


@pytest.mark.parametrize("name", BOASTS)
def test_a_header_that_promises_too_much_needs_no_memory(advecta, folder, name):
    BOASTS[name](folder / name)
    write_case(advecta, {"geometry": {"file": name}})
    error = advecta("check", "case.yaml", code=2, timeout=20, preexec_fn=cap_memory).stderr
    assert "cut short" in error


def test_a_hyperstack_needs_its_channel_and_frame(advecta, folder):
    stack = (RANDOM.random((3, 5, 2, 6, 7)) < 0.5).astype(np.uint8)
    for name, kind in (("a.tif", {"imagej": True}), ("a.ome.tif", {"ome": True})):
        tifffile.imwrite(folder / name, stack, **kind, metadata={"axes": "TZCYX"})
        assert "'channel'" in refusal_of(advecta, geometry={"file": name, "frame": 0})
        assert "'frame'" in refusal_of(advecta, geometry={"file": name, "channel": 0})
        np.testing.assert_array_equal(solid_of(advecta, name, channel=1, frame=2), stack[2, :, 1])


def test_a_calibration_gives_the_proportions_and_not_the_units(advecta, folder):
    calibration = {"axes": "ZYX", "spacing": 0.3, "unit": "um"}
    tifffile.imwrite(folder / "a.tif", SCAN, imagej=True, resolution=(10, 10), metadata=calibration)
    assert report_of(advecta, geometry={"file": "a.tif"})["voxel"] == pytest.approx([1, 1, 3])
    for keys in ({}, {"spacing": 1e-7}):
        np.testing.assert_array_equal(solid_of(advecta, "a.tif", **keys), SOLID.repeat(3, axis=0))
    np.testing.assert_array_equal(solid_of(advecta, "a.tif", spacing=[2, 2, 2]), SOLID)


def test_a_grey_scan_gets_a_threshold_suggested(advecta, folder):
    grey = (np.where(SOLID, 30000, 9000) + RANDOM.normal(0, 1500, SOLID.shape)).astype(np.uint16)
    tiff(grey)(folder / "a.tif")
    error = refusal_of(advecta, geometry={"file": "a.tif"})
    assert f"from {grey.min()} to {grey.max()}" in error
    threshold = float(re.search(r"below: (\S+)\}", error)[1])
    np.testing.assert_array_equal(solid_of(advecta, "a.tif", fluid={"below": threshold}), SOLID)
    np.testing.assert_array_equal(solid_of(advecta, "a.tif", fluid={"above": threshold}), ~SOLID)


def test_check_says_what_it_understood(advecta, folder):
    tiff()(folder / "a.tif")
    write_case(advecta, {"geometry": {"file": "a.tif"}})
    facts = f"21 x 18 x 5 voxels of size 1 x 1 x 1; values 0, 255; porosity {1 - SOLID.mean():.6g}"
    assert facts in advecta("check", "case.yaml").stdout


@pytest.mark.parametrize(
    ("name", "format_name", "advice"),
    [
        ("a.step", "STEP", "STL"),
        ("a.dcm", "DICOM", "TIFF"),
        ("a.nii", "NIfTI", "NRRD"),
        ("a.xmf", "XDMF", ".vtu"),
        ("a.cas.h5", "Fluent", "EnSight"),
    ],
)
def test_another_format_is_named_with_what_to_convert_it_to(
    advecta, folder, name, format_name, advice
):
    (folder / name).write_bytes(bytes(400))
    assert re.search(f"{format_name}.*{advice}", refusal_of(advecta, geometry={"file": name}))
