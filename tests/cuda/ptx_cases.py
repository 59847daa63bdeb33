"""Small cases that between them reach every kernel. Each comes with its kind of storage."""

from support.rich_cases import conducting, pulsing, reacting, rich_case

SCALAR_GROUPS = {
    "D2Q5": "energy stress",
    "D2Q9": "energy stress heat_flux energy_square",
    "D3Q7": "energy stress",
    "D3Q15": "energy stress heat_flux energy_square skew",
    "D3Q19": "energy stress heat_flux energy_square skew stress_energy",
}
FLOW_GROUPS = {
    "D2Q9": "energy heat_flux energy_square",
    "D2Q13": "energy heat_flux energy_square heat_flux_2 energy_cube stress_energy",
    "D3Q19": "energy heat_flux energy_square skew stress_energy",
}
# No row is a whole number of warps, and the blocks take several shapes.
CELLS = {"D2Q5": [100, 7], "D2Q9": [41, 10], "D2Q13": [21, 9], "D3Q7": [34, 6, 5]}
PEBBLE = {"formula": "(x - 7)^2 + (y - 3)^2 + (z - 1)^2 < 5"}
OPEN_ENDS = {"x-": {"value": "1 + sin(t / 4) / 5"}, "x+": "outflow"}
CLOSED_SIDES = {"y-": "no_flux", "y+": "no_flux"}


def rough(seed):
    """It changes from cell to cell, so that the higher moments count."""
    return f"cos({seed} * x * x + {seed + 4} * y * (x + z) + z * z)"


def cells_for(lattice):
    return CELLS.get(lattice, [13, 7, 5])


def distinct_rates(groups):
    return {"sigma": {group: 0.2 + n / 50 for n, group in enumerate(groups.split())}}


def dye(lattice, **keys):
    scheme = distinct_rates(SCALAR_GROUPS[lattice])
    initial = f"0.5 + 0.4 * {rough(3)}"
    return {"lattice": lattice, "scheme": scheme, "diffusivity": 0.06, "initial": initial} | keys


def gusts(lattice):
    return [f"0.02 + 0.015 * {rough(5 + axis)}" for axis in range(int(lattice[1]))]


def flow(lattice, **keys):
    scheme = distinct_rates(FLOW_GROUPS[lattice])
    initial = {"velocity": gusts(lattice)}
    return {"lattice": lattice, "scheme": scheme, "viscosity": 0.04, "initial": initial} | keys


def case(lattice, storage="dense", **sections):
    """The steps take in a graph, and end on an odd one."""
    cells = cells_for(lattice)
    output = {"every": 35, "probes": {"p": [1.3] * len(cells)}}
    common = {"domain": {"cells": cells}, "time": {"steps": 35}, "output": output}
    return storage, common | sections


def scalar_cases(lattice):
    stream = [0.05, -0.02, 0.03][: int(lattice[1])]
    yield f"uniform-{lattice}", case(lattice, scalars={"c": dye(lattice, velocity=stream)})
    walls = OPEN_ENDS | {"y-": {"flux": 2e-3}, "y+": "no_flux"}
    walls["solid"] = {"transfer": {"rate": 0.03, "ambient": 0.1}}
    driven = dye(lattice, velocity=gusts(lattice), source=f"1e-3 * {rough(9)}", decay=0.02)
    driven["boundaries"] = walls
    bounded = driven | {"bounds": "auto", "divergence_free": True}
    for storage in ("dense", "sparse"):
        for form, scalar in {"driven": driven, "stored": bounded}.items():
            setup = case(lattice, storage, geometry=PEBBLE, scalars={"c": scalar})
            yield f"{form}-{lattice}-{storage}", setup
    layered = {key: value for key, value in bounded.items() if key != "scheme"}
    layered |= {"diffusivity": "0.02 + 0.05 * (x > 5)", "capacity": "1 + y / 9"}
    forms = {"layered": layered, "paired": bounded | {"scheme": "bgk"}}
    if lattice in ("D2Q5", "D3Q7"):
        forms["swelling"] = layered | {"velocity": [f"({u}) * cos(t / 30)" for u in gusts(lattice)]}
    for storage in ("dense", "sparse"):
        for form, scalar in forms.items():
            setup = case(lattice, storage, geometry=PEBBLE, scalars={"c": scalar})
            yield f"{form}-{lattice}-{storage}", setup


def flow_cases(lattice):
    axes = int(lattice[1])
    yield f"flow-{lattice}", case(lattice, flow=flow(lattice))
    heat = dye(f"D{axes}Q{9 if axes == 2 else 19}", velocity="flow")
    buoyancy = {"scalar": "c", "acceleration": [2e-4, -3e-4, 1e-4][:axes], "reference": 0.4}
    pushed = flow(lattice, buoyancy=buoyancy, force=[1e-4] * axes)
    yield f"buoyant-{lattice}", case(lattice, flow=pushed, scalars={"c": heat})
    if lattice == "D2Q13":  # it takes no walls
        return
    ends = {"x-": {"velocity": [0.03, 0, 0][:axes]}, "x+": {"pressure": 0}}
    channel = flow(lattice, boundaries=ends | {"y-": "wall", "y+": "slip"})
    tracer = heat | {"bounds": "auto", "boundaries": OPEN_ENDS | CLOSED_SIDES}
    scalars = {"c": tracer, "d": tracer | {"diffusivity": 0.01, "scheme": "bgk"}}
    scalars["e"] = {key: value for key, value in tracer.items() if key != "scheme"}
    scalars["e"]["capacity"] = "1 + y / 9"
    eddies = channel | {"scheme": "cumulant", "turbulence": "smagorinsky"}
    for storage in ("dense", "sparse"):
        setup = case(lattice, storage, geometry=PEBBLE, flow=channel, scalars=scalars)
        yield f"bed-{lattice}-{storage}", setup
        setup = case(lattice, storage, geometry=PEBBLE, flow=eddies, scalars={"c": tracer})
        yield f"eddies-{lattice}-{storage}", setup


CASES = {
    name: setup
    for make, lattices in ((scalar_cases, SCALAR_GROUPS), (flow_cases, FLOW_GROUPS))
    for lattice in lattices
    for name, setup in make(lattice)
}


def settling(lattice, storage):
    """It stops at its limit, after a few rounds."""
    ends = {"x-": {"value": "1 + sin(y) / 5"}, "x+": "outflow"} | CLOSED_SIDES
    scalar = {"diffusivity": 0.01, "velocity": [0.05, 0, 0][: int(lattice[1])], "decay": 0.002}
    scalar |= {"divergence_free": True, "boundaries": ends}
    _, setup = case(lattice, geometry=PEBBLE, scalars={"c": scalar})
    return storage, setup | {"time": {"until_steady": 1e-4, "steps": 26}, "output": {}}


def settling_flow(lattice, storage):
    """Likewise."""
    ends = {"x-": {"pressure": 1e-3}, "x+": {"pressure": 0}, "y-": "wall", "y+": "slip"}
    _, setup = case(lattice, geometry=PEBBLE, flow={"viscosity": 0.1, "boundaries": ends})
    return storage, setup | {"time": {"until_steady": 1e-4, "steps": 21}, "output": {}}


def chain(count):
    """Each scalar turns into the one before. Their averages are taken too."""
    scalars = {
        f"c{n}": dye("D2Q5", source=f"0.02 * (c{(n + 1) % count} - c{n})") for n in range(count)
    }
    output = {"averages": {"from": 1}}
    return case("D2Q5", scalars=scalars, domain={"cells": [9, 4]}, time={"steps": 5}, output=output)


def sorbing():
    fluid = {
        "diffusivity": "0.05 * (1 + uptake(c))",
        "initial": f"1 + {rough(3)} / 2",
        "source": "(s - c) / 9",
    }
    scalars = {"c": fluid, "s": {"diffusivity": 0, "source": "(c - s) / 9"}}
    return case(
        "D2Q5",
        "sparse",
        geometry=PEBBLE,
        scalars=scalars,
        tables={"uptake": {"points": [[0, 0], [1, 0.8], [2, 1]]}},
    )


def swaying(lattice, storage):
    """A velocity that is no product f(x) g(t), and whose samples have a divergence."""
    wave = "0.02 * sin(x / 2 - t / 9)"
    velocity = [f"0.03 + {wave}", f"{wave} * y / 9", 0][: int(lattice[1])]
    scalar = dye(lattice, velocity=velocity, divergence_free=True, bounds="auto")
    scalar["boundaries"] = OPEN_ENDS
    return case(lattice, storage, geometry=PEBBLE, scalars={"c": scalar}, time={"steps": 3})


CASES |= {
    "swaying-D2Q9": swaying("D2Q9", "dense"),
    "swaying-D3Q15": swaying("D3Q15", "sparse"),
    "sorbing": sorbing(),
    "settling-flow-D2Q9": settling_flow("D2Q9", "dense"),
    "settling-flow-D3Q19": settling_flow("D3Q19", "sparse"),
    **{
        f"settling-{lattice}-{storage}": settling(lattice, storage)
        for lattice in ("D2Q5", "D3Q7")
        for storage in ("dense", "sparse")
    },
    "chain-of-5": chain(5),
    "chain-of-9": chain(9),
    "reacting": ("sparse", rich_case(reacting, 2)),
    "conducting": ("dense", rich_case(conducting, 3)),
    "pulsing": ("dense", rich_case(pulsing, 2)),
}
