"""Writes sand.tif, which stands in for a CT scan: grey grains, dark pores and some noise."""

import numpy as np
import tifffile

random = np.random.default_rng(7)
shape = np.array([32, 32, 48])  # a TIFF stack is indexed [z, y, x]
voxels = np.moveaxis(np.indices(shape), 0, -1)

# Each grain goes where there is most room, among a few places.
distance = np.full(shape, 99.0)
for _ in range(62):
    centre = max(random.integers(shape, size=(12, 3)), key=lambda place: distance[tuple(place)])
    to_surface = np.linalg.norm(voxels - centre, axis=-1) - random.uniform(4.5, 6.5)
    distance = np.minimum(distance, to_surface)

grey = 20000 - 10000 * np.tanh(distance) + random.normal(0, 800, shape)
tifffile.imwrite("sand.tif", grey.astype(np.uint16))
