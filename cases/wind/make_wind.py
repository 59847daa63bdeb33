"""Writes wind.vtu, which stands in for a CFD result: wind on a mesh that follows a hill."""

import numpy as np
import pyvista

TOP = 150
axes = [np.linspace(0, 600, 61), np.linspace(-120, 120, 25), np.linspace(0, 1, 21) ** 1.5]
x, y, level = np.array(np.meshgrid(*axes, indexing="ij"))
ground = 55 * np.exp(-((x - 280) ** 2 + y**2) / 80**2)
z = ground + level * (TOP - ground)

# The air keeps to the levels of the mesh, and speeds up where they are close together.
u = 5 * level**0.2 * TOP / (TOP - ground)
w = u * np.gradient(z, 10, axis=0)

mesh = pyvista.StructuredGrid(x, y, z)
mesh["U"] = np.column_stack([part.ravel("F") for part in (u, 0 * u, w)])
mesh.cast_to_unstructured_grid().save("wind.vtu")
