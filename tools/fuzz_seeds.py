"""Writes a small file of each format for the fuzzer of input files. Usage: fuzz_seeds.py FOLDER"""

import gzip
import io
import sys
import zlib
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

VOXELS: np.ndarray = np.arange(24, dtype=np.uint8).reshape(2, 3, 4)
CORNERS = ["0 0 0", "1 0 0", "0 1 0", "0 0 1"]
FACES = [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)]


def seeds() -> list[bytes]:
    """In the order of the endings in tests/fuzz/input_fuzzer.cpp."""
    stl = "".join(f"vertex {CORNERS[corner]}\n" for face in FACES for corner in face)
    obj = [f"v {c}" for c in CORNERS] + [f"f {a + 1} {b + 1}/1 {c + 1}" for a, b, c in FACES]
    ply = ["ply", "format ascii 1.0", "element vertex 4", *(f"property float {a}" for a in "xyz")]
    ply += ["element face 4", "property list uchar int vertex_indices", "end_header", *CORNERS]
    ply += [f"3 {a} {b} {c}" for a, b, c in FACES]
    mha = b"DimSize = 4 3 2\nElementType = MET_UCHAR\nElementSpacing = 1 1 2\n"
    mha += b"CompressedData = True\nElementDataFile = LOCAL\n" + zlib.compress(VOXELS.tobytes())
    nrrd = b"NRRD0004\ntype: uchar\nsizes: 4 3 2\nspace directions: (1,0,0) (0,1,0) (0,0,2)\n"
    nrrd += b"encoding: gzip\n\n" + gzip.compress(VOXELS.tobytes())
    npy, bmp, png, tif = (io.BytesIO() for _ in range(4))
    np.save(npy, VOXELS)
    Image.fromarray(VOXELS[0]).save(bmp, "BMP")
    Image.fromarray(VOXELS[0]).save(png, "PNG")
    tifffile.imwrite(tif, VOXELS, imagej=True, metadata={"axes": "ZYX", "spacing": 2})
    texts = [f"solid\n{stl}endsolid", "\n".join(obj), "\n".join(ply)]
    pictures = [bmp.getvalue(), png.getvalue(), tif.getvalue()]
    return [*(text.encode() for text in texts), npy.getvalue(), mha, nrrd, *pictures]


if __name__ == "__main__":
    for kind, content in enumerate(seeds()):
        Path(sys.argv[1], f"seed-{kind}").write_bytes(bytes([kind]) + content)
