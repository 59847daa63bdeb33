"""The properties of the sand in sand.tif, and its breakthrough curves at three Péclet numbers."""

import advecta
import matplotlib.pyplot as plt
import tifffile

VOXEL = 10e-6
GRAIN = 110e-6
SIDES = ["y-", "y+", "z-", "z+"]
walls = dict.fromkeys(SIDES, "wall")
sealed = dict.fromkeys(SIDES, "no_flux")

solid = tifffile.imread("sand.tif").T >= 20000  # .T makes it [x, y, z]
sand = {"domain": {"spacing": VOXEL}, "geometry": solid, "time": {"until_steady": 1e-3}}

ends = {"x-": {"pressure": 5}, "x+": {"pressure": 0}}
water = {"viscosity": 1e-6, "initial": {"density": 998}, "boundaries": ends | walls}
flow = advecta.run(sand | {"flow": water})
print("porosity", flow.summary["porosity"])
print("permeability", flow.summary["flow"]["permeability"])

salt = {"diffusivity": 1e-9, "boundaries": {"x-": {"value": 1}, "x+": {"value": 0}} | sealed}
diffusion = advecta.run(sand | {"scalars": {"salt": salt}})
print("tortuosity", diffusion.summary["scalars"]["salt"]["tortuosity"])

velocity = flow.field("velocity")
speed = velocity[~solid, 0].mean()
passage = solid.shape[0] * VOXEL / speed  # the time in which one pore volume flows through

for peclet in [5, 50, 500]:
    tracer = {
        "diffusivity": speed * GRAIN / peclet,
        "velocity": velocity,
        "boundaries": {"x-": {"value": 1}, "x+": "outflow"} | sealed,
    }
    result = advecta.run(sand | {"time": {"end": 2 * passage}, "scalars": {"tracer": tracer}})
    history = result.history
    plt.plot(history["time"] / passage, history["tracer.outlet.x+"], label=f"Pe = {peclet}")

plt.xlabel("pore volumes")
plt.ylabel("tracer at the outlet")
plt.legend()
plt.savefig("sweep.png")
