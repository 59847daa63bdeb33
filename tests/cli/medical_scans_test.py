"""NIfTI and DICOM, as nibabel and pydicom write them."""

import nibabel
import numpy as np
import pydicom
import pytest
from pydicom import uid
from support.file_cases import frame_of, refusal_of, report_of
from support.images import frames, read_image

RAMP = np.arange(24, dtype="i2").reshape(4, 3, 2) - 7  # by z, y and x


def initial(name):
    return {"scalars": {"c": {"diffusivity": 0.1, "initial": {"file": name}}}}


def read(advecta, name):
    """The values, and the centre of the first cell."""
    values = frame_of(advecta, "c", **initial(name))
    return values, read_image(frames(advecta.folder / "case.out")[0]).GetOrigin()


@pytest.mark.parametrize(
    ("name", "kind", "order"),
    [
        ("a.nii", nibabel.Nifti1Image, "<"),
        ("a.nii.gz", nibabel.Nifti1Image, ">"),
        ("a.nii.gz", nibabel.Nifti2Image, "<"),
        ("a.hdr", nibabel.Nifti1Pair, "<"),
    ],
)
@pytest.mark.parametrize("form", ["sform", "qform"])
@pytest.mark.parametrize("signs", [(-1, 1, 1), (-1, -1, 1)])
def test_nifti_keeps_its_place_and_its_scale(advecta, folder, name, kind, order, form, signs):
    affine = nibabel.affines.from_matvec(2 * np.diag(signs), [10, 20, 30])
    image = kind(RAMP.T, None, kind.header_class(endianness=order), dtype="i2")
    getattr(image, f"set_{form}")(affine, code=1)
    image.header.set_slope_inter(0.5, 100)
    nibabel.save(image, folder / name)
    wanted = nibabel.as_closest_canonical(nibabel.load(folder / name))
    values, first = read(advecta, name)
    assert values == pytest.approx(wanted.get_fdata().T)
    assert first == pytest.approx(wanted.affine[:3, 3])


def test_nifti_with_times_or_cut_short_is_refused(advecta, folder):
    nibabel.save(nibabel.Nifti1Image(np.zeros((2, 3, 4, 5)), np.eye(4)), folder / "a.nii")
    assert "several times" in refusal_of(advecta, **initial("a.nii"))
    nibabel.save(nibabel.Nifti1Image(RAMP, np.eye(4)), folder / "a.nii")
    (folder / "a.nii").write_bytes((folder / "a.nii").read_bytes()[:-4])
    assert "cut short" in refusal_of(advecta, **initial("a.nii"))


def series(folder, voxels=RAMP, syntax=uid.ExplicitVRLittleEndian, pixel=(2, 2)):
    """Neither the names nor the instance numbers are in the order of the slices."""
    (folder / "ct").mkdir()
    for z, plane in enumerate(voxels):
        slice_ = pydicom.Dataset()
        slice_.SOPClassUID, slice_.SeriesInstanceUID = uid.CTImageStorage, "1.2.3"
        slice_.set_pixel_data(plane, "MONOCHROME2", 12)
        slice_.PixelData = (plane & 0xFFF).tobytes()
        slice_.InstanceNumber = -z
        slice_.ImagePositionPatient = [10, 20, 30 + 2 * z]
        slice_.ImageOrientationPatient = [1, 0, 0, 0, 1, 0]
        slice_.PixelSpacing, slice_.SliceThickness = list(pixel), 5
        slice_.RescaleSlope, slice_.RescaleIntercept = 1 + z, -1000
        icon = pydicom.Dataset()
        icon.Rows, icon.is_undefined_length_sequence_item = 99, True
        slice_.IconImageSequence = [icon]
        slice_["IconImageSequence"].is_undefined_length = z % 2 == 0
        slice_.file_meta.TransferSyntaxUID = syntax
        slice_.save_as(folder / f"ct/IM{3 * z % 4}", enforce_file_format=True)
    return "ct"


@pytest.mark.parametrize("syntax", [uid.ExplicitVRLittleEndian, uid.ImplicitVRLittleEndian])
def test_dicom_slices_are_stacked_by_their_places(advecta, folder, syntax):
    values, first = read(advecta, series(folder, syntax=syntax))
    assert values == pytest.approx(RAMP * np.arange(1, 5)[:, None, None] - 1000)
    assert first == pytest.approx((10, 20, 30))


def test_dicom_gives_the_distance_of_the_rows_first(advecta, folder):
    geometry = {"file": series(folder, pixel=(4, 1)), "fluid": {"below": -1000}}
    assert report_of(advecta, geometry=geometry)["voxel"] == pytest.approx([1, 4, 2])


def test_what_is_wrong_with_a_dicom_series_is_named(advecta, folder):
    file = folder / series(folder) / "IM2"
    slice_ = pydicom.dcmread(file)
    file.write_bytes(file.read_bytes()[:-2])
    assert "IM2: it is cut short" in refusal_of(advecta, **initial("ct"))
    file.unlink()
    assert "one is missing" in refusal_of(advecta, **initial("ct"))
    slice_.SeriesInstanceUID = "1.2.4"
    slice_.save_as(file)
    assert "two series" in refusal_of(advecta, **initial("ct"))
    slice_.file_meta.TransferSyntaxUID = uid.DeflatedExplicitVRLittleEndian
    slice_.save_as(file)
    assert "gdcmconv" in refusal_of(advecta, **initial("ct"))
