"""Closed meshes with flat ends."""

import numpy as np


def tube(axis, radius, length, sides=64):
    """From the origin along `axis`. Its polygon has the area of the circle."""
    axis = np.array(axis) / np.linalg.norm(axis)
    first = np.cross(axis, [0.3, 0.5, 0.9])
    first /= np.linalg.norm(first)
    angles = 2 * np.pi * np.arange(sides) / sides
    radius *= np.sqrt(angles[1] / np.sin(angles[1]))
    ring = radius * (
        np.outer(np.cos(angles), first) + np.outer(np.sin(angles), np.cross(axis, first))
    )
    end = length * axis
    triangles = []
    for a, b in zip(ring, np.roll(ring, -1, axis=0), strict=True):
        triangles += [
            [a, b, b + end],
            [a, b + end, a + end],
            [0 * end, b, a],
            [end, a + end, b + end],
        ]
    return np.array(triangles)
