"""Random walkers in the pores of a scan: a breakthrough curve without numerical diffusion.

They share no code with advecta. Arrays are indexed by z, y and x, and the stream runs along z
through a box whose other faces are closed.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg


def side_fluxes(velocity: np.ndarray, fluid: np.ndarray) -> list[np.ndarray]:
    """For each axis, the flux through all sides across it, without divergence."""
    count = int(fluid.sum())
    number = np.full(fluid.shape, -1)
    number[fluid] = np.arange(count)
    sampled, gradients = [], []
    for axis in range(3):
        rim = [(int(a == axis),) * 2 for a in range(3)]
        cells = np.moveaxis(np.pad(number, rim, constant_values=-2 if axis == 0 else -1), axis, 0)
        speeds = np.moveaxis(np.pad(velocity[..., 2 - axis], rim, mode="edge"), axis, 0)
        low, high = (np.moveaxis(c, 0, axis) for c in (cells[:-1], cells[1:]))
        passable = (low != -1) & (high != -1)
        sampled.append(np.moveaxis(speeds[:-1] + speeds[1:], 0, axis) / 2.0 * passable)
        gradient = sparse.csr_array((low.size, count))
        for end, sign in ((high, 1.0), (low, -1.0)):
            sides = np.flatnonzero(passable & (end >= 0))
            entries = (np.full(len(sides), sign), (sides, end.flat[sides]))
            gradient += sparse.csr_array(entries, shape=gradient.shape)
        # The potential is zero on an open face, which is half a cell away.
        gradients.append((gradient, 1.0 + ((low == -2) | (high == -2)).ravel()))
    matrix = sum(g.T @ sparse.diags_array(w) @ g for g, w in gradients)
    inflow = sum(
        g.T @ u.ravel().astype(float) for (g, _), u in zip(gradients, sampled, strict=True)
    )
    potential, failed = cg(matrix, inflow, rtol=1e-9, maxiter=20_000)
    if failed:
        raise RuntimeError("the walkers' velocity keeps a divergence")
    return [
        u - (w * (g @ potential)).reshape(u.shape)
        for (g, w), u in zip(gradients, sampled, strict=True)
    ]


def arrival_times(
    fluxes: list[np.ndarray], fluid: np.ndarray, diffusivity: float, end: float, count: int = 20_000
) -> np.ndarray:
    """When each walker that enters with the stream first leaves; infinite if not before `end`."""
    random = np.random.default_rng(1)
    inflow = np.maximum(fluxes[0][0], 0).ravel()
    entry = random.choice(inflow.size, count, p=inflow / inflow.sum())
    place = np.array([np.zeros(count), *np.unravel_index(entry, fluid.shape[1:])])
    place[1:] += random.random((2, count))
    passable = np.pad(fluid, 1)
    passable[-1] = passable[-2]
    step = 0.2 / max(np.abs(flux).max() for flux in fluxes)

    def velocity(at: np.ndarray) -> np.ndarray:
        """Each component is linear between a cell's two sides, which has no divergence."""
        cell = np.clip(at.astype(int), 0, np.array(fluid.shape)[:, None] - 1)
        result = np.empty_like(at)
        for axis, flux in enumerate(fluxes):
            low = flux[tuple(cell)]
            high = flux[tuple(cell + np.eye(3, dtype=int)[axis][:, None])]
            result[axis] = low + (at[axis] - cell[axis]) * (high - low)
        return result

    times: list[float] = []
    for time in np.arange(step, end + step, step):
        move = step * velocity(place + step / 2 * velocity(place))
        move += random.normal(0, np.sqrt(2 * diffusivity * step), place.shape)
        for axis in range(3):
            before = np.floor(place[axis])
            place[axis] += move[axis]
            hit = ~passable[tuple(np.floor(place).astype(int) + 1)]
            wall = before[hit] + (move[axis][hit] > 0)
            place[axis][hit] = 2 * wall - place[axis][hit]
        inside = place[0] < fluid.shape[0]
        times += [float(time)] * int((~inside).sum())
        place = place[:, inside]
    return np.array(times + [np.inf] * place.shape[1])
