"""docs/case.schema.json says what the reader takes."""

import copy
import json
import re
from collections import defaultdict
from pathlib import Path

import jsonschema
import pytest
import yaml

ROOT = Path(__file__).parents[2]
SCHEMA = json.loads((ROOT / "docs/case.schema.json").read_text())
NONSENSE = "q" * 30

# Between them, these cases have every map and every word that the reader knows.
CASES = """
- domain: {cells: [4, 4, 4]}
  time: {steps: 1, method: plain}
  precision: float32
  geometry: {file: a.raw, cells: [4, 4, 4], type: uint8, byte_order: big, fluid: {below: 1}}
  scalars:
    dye:
      diffusivity: 1
      lattice: D3Q19
      injections: {at: [1, 1, 1], rate: 1}
      start: consistent
      divergence_free: auto
      scheme: {name: bgk, sigma: {}}
      initial: {gaussian: {center: [1, 1, 1], radius: 1}}
      boundaries: {x-: {transfer: {rate: 1}}, x+: {type: outflow}, solid: no_flux}
  flow:
    viscosity: 1
    lattice: D3Q19
    start: consistent
    scheme: {name: bgk, sigma: {}}
    initial: {vortex: {center: [1, 1, 1], radius: 1, amplitude: 0, axis: x}}
    buoyancy: {scalar: dye, acceleration: [0, 0, 0]}
    boundaries: {x-: {type: wall}, x+: slip}
    turbulence: {name: none}
  output: {averages: {from: 0}, planes: {p: {at: [1, 1, 1], normal: [1, 0, 0]}}}
  tables: {f: {points: [[0, 0], [1, 1]]}}
  start_from: {file: a.pvd}
  checkpoint: {every: 1}
- domain: {cells: [4, 4]}
  time: {steps: 1}
  scalars: {dye: {diffusivity: 1, lattice: D2Q9, scheme: bgk, source: {file: a.vti}}}
  flow: {viscosity: 1, lattice: D2Q13, scheme: {sigma: {}}}
- {time: {steps: 1}, scalars: {dye: {diffusivity: 1, velocity: {file: a.vti}, keep_rates: none}}}
- {time: {steps: 1}, flow: {viscosity: 1, scheme: bgk}, geometry: {file: a.stl, fluid: inside}}
- time: {steps: 1}
  flow: {viscosity: 1}
  geometry: {file: b.stl, openings: {a: {near: [0, 0, 0]}}}
- {time: {steps: 1}, flow: {viscosity: 1}, geometry: {file: a.vti}}
- {time: {steps: 1}, flow: {viscosity: 1}, geometry: {file: a.tif}}
- {time: {steps: 1}, flow: {viscosity: 1}, geometry: {formula: x > 1, walls: curved}}
"""


class Loader(yaml.SafeLoader):
    """Reads 1e-3 as a number, as YAML 1.2 and the editors do."""


Loader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"-?[\d.]+e-?\d+$"), None)


def alternatives(schema):
    if "$ref" in schema:
        return alternatives(SCHEMA["definitions"][schema["$ref"].split("/")[-1]])
    return (
        [one for part in schema["anyOf"] for one in alternatives(part)]
        if "anyOf" in schema
        else [schema]
    )


def places(value, schema, path=()):
    """Each map and each word of a case, with the part of the schema that lists its choices."""
    for option in alternatives(schema):
        if isinstance(value, str) and value in option.get("enum", []):
            yield path, option
        if not isinstance(value, dict) or option.get("type") != "object":
            continue
        known = option.get("properties")
        if known is not None and not value.keys() <= known.keys():
            continue
        if known is not None:
            yield path, option
        for key, child in value.items():
            yield from places(
                child, known[key] if known else option["additionalProperties"], (*path, key)
            )


def all_lists(schema):
    if isinstance(schema, dict) and ("enum" in schema or "properties" in schema):
        yield schema
    if isinstance(schema, dict | list):
        for child in schema.values() if isinstance(schema, dict) else schema:
            yield from all_lists(child)


def choices(schema):
    return frozenset(
        json.dumps(word).strip('"') for word in schema.get("enum") or schema["properties"]
    )


def test_the_schema_lists_the_keys_and_words_that_the_reader_offers(advecta, folder):
    (folder / "a.raw").write_bytes(bytes(64))
    (folder / "a.stl").touch()
    (folder / "b.stl").write_text((ROOT / "cases/y-junction.stl").read_text())
    (folder / "a.vti").touch()
    (folder / "a.tif").touch()
    offered = defaultdict(set)
    for case in yaml.safe_load(CASES):
        for path, schema in places(case, SCHEMA):
            spoilt = {None: copy.deepcopy(case)}
            parent, key = spoilt, None
            for step in path:
                parent, key = parent[key], step
            parent[key] = NONSENSE if "enum" in schema else parent[key] | {NONSENSE: 1}
            (folder / "a.yaml").write_text(json.dumps(spoilt[None]))
            message = advecta("check", "a.yaml", code=2).stderr
            offered[choices(schema)] |= set(
                re.search(f"{NONSENSE}.*choose from: (.*)", message)[1].split(", ")
            )

    # The reader takes these too, but offers them in no list. It offers `file` beside `gaussian`.
    unlisted = {frozenset(["periodic", "solid"]), frozenset(["flow"]), frozenset(["auto", "none"])}
    offered[frozenset(["gaussian"])].remove("file")
    assert offered.keys() == {choices(schema) for schema in all_lists(SCHEMA)} - unlisted
    for listed, taken in offered.items():
        assert taken == listed


@pytest.mark.parametrize(
    "case", sorted((ROOT / "cases").glob("*.yaml")), ids=lambda case: case.stem
)
def test_every_example_fits_the_schema(case):
    jsonschema.validate(yaml.load(case.read_text(), Loader), SCHEMA)


def test_a_written_case_fits_and_a_typo_does_not(advecta, folder):
    advecta("run", "coupled.yaml")
    written = yaml.load((folder / "coupled.out/case.yaml").read_text(), Loader)
    jsonschema.validate(written, SCHEMA)
    written["flow"]["viscocity"] = 1
    with pytest.raises(jsonschema.ValidationError, match="viscocity"):
        jsonschema.validate(written, SCHEMA)
