"""Cases that do little but read a file."""

import resource

import yaml
from support.images import field

DYE = {"diffusivity": 0.1, "scheme": "bgk", "lattice": "D3Q7"}


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


def write_case(advecta, case):
    case = {"time": {"steps": 0}, "scalars": {"dye": DYE}} | case
    (advecta.folder / "case.yaml").write_text(yaml.safe_dump(case))


def frame_of(advecta, name, **case):
    """A field of the last frame, indexed by z, y and x."""
    write_case(advecta, case)
    advecta("run", "case.yaml", "--overwrite", "--quiet")
    return field(advecta.folder / "case.out", name)


def solid_of(advecta, file, **keys):
    return frame_of(advecta, "solid", geometry={"file": file} | keys)


def report_of(advecta, **case):
    """What `check` says of the first file."""
    write_case(advecta, case)
    return advecta.json("check", "case.yaml")["files"][0]


def refusal_of(advecta, **case):
    write_case(advecta, case)
    return advecta("check", "case.yaml", code=2, timeout=30).stderr
