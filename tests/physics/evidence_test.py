"""What a run says of its own answer."""

import json

import pytest

ROD = """
domain: {cells: [50, 1], spacing: 0.02}
time: {end: 0.2}
scalars:
  T: {diffusivity: 0.25, initial: sin(pi*x), boundaries: {x-: {value: 0}, x+: {value: 0}}}
"""
PLATE = """
domain: {cells: [40, 40], spacing: 1e-6, origin: [-20e-6, -20e-6]}
time: {end: 1e-5}
scalars:
  T: {diffusivity: 1e-6, boundaries: {x-: no_flux, x+: no_flux, y-: no_flux, y+: no_flux}}
"""


def spot(radius):
    return f"exp(-(x^2 + y^2) / {radius}^2) / (pi * {radius}^2)"


def test_a_transient_at_a_long_step_gets_a_warning_with_a_step_that_mends_it(advecta):
    (warning,) = advecta.run_text(ROD, "time.step=0.02")["warnings"]
    assert "diffusivity is 12.5 in lattice units" in warning
    result = advecta.run_text(ROD, f"time.step={warning.split()[-1]}")
    assert result["warnings"] == []
    assert result["scalars"]["T"]["max"] == pytest.approx(0.6102, rel=1e-3)


@pytest.mark.parametrize("origin", [-20e-6, -20.5e-6, -20.3e-6])
@pytest.mark.parametrize(
    "setting",
    [
        f"source={spot(0.2e-6)}",
        f"source=(t > 4e-6) * {spot(0.2e-6)}",
        f"initial=300 + 1e-12 * {spot(0.2e-6)}",
        "initial=x^2 + y^2 < 0.1e-6^2",
        "initial={gaussian: {center: [0, 0], radius: 0.2e-6}}",
    ],
)
def test_what_is_narrower_than_a_cell_gets_a_warning(advecta, origin, setting):
    result = advecta.run_text(PLATE, f"scalars.T.{setting}", f"domain.origin=[{origin}, {origin}]")
    assert "narrower than a cell" in result["warnings"][0]


def test_a_source_that_the_grid_resolves_keeps_its_total(advecta):
    result = advecta.run_text(PLATE, f"scalars.T.source={spot(1e-6)}")
    assert result["warnings"] == []
    assert result["scalars"]["T"]["total"] == pytest.approx(1e-5, rel=1e-3)


@pytest.mark.parametrize("backend", ["cpu", "cuda", "reference"])
@pytest.mark.parametrize("form", ["auto", "false"])
def test_the_budget_closes_with_every_kind_of_term(emulated, backend, form):
    settings = [
        "precision=float64",
        "scalars.heat.decay=0.01",
        f"scalars.heat.divergence_free={form}",
    ]
    options = [word for setting in settings for word in ("--set", setting)]
    result = emulated.json("run", "coupled.yaml", "--backend", backend, *options)
    assert abs(result["scalars"]["heat"]["imbalance"]) < 1e-11


def test_the_imbalance_is_small_where_nothing_enters_and_at_a_steady_state(advecta):
    assert abs(advecta.json("run", "dot.yaml")["scalars"]["dye"]["imbalance"]) < 1e-4
    steady = advecta.run_text(ROD, "time={until_steady: 1e-3}", "scalars.T.source=1")
    assert abs(steady["scalars"]["T"]["imbalance"]) < 1e-3


def test_the_summary_has_the_warnings_that_were_printed_and_times_that_add_up(advecta):
    settings = ["scalars.dye.scheme=auto", "scalars.dye.lattice=D3Q7", "time.until_steady=1e-9"]
    result = advecta("run", "dot.yaml", "--json", *(w for s in settings for w in ("--set", s)))
    summary = json.loads(result.stdout)
    printed = [line[9:] for line in result.stderr.splitlines() if line.startswith("warning: ")]
    assert len(printed) == 2
    assert summary["warnings"] == printed
    seconds = summary["seconds"]
    assert min(seconds.values()) > 0
    assert seconds.pop("total") == pytest.approx(sum(seconds.values()))
    assert seconds.keys() == {"tuning", "setup", "steps", "output"}
