"""Sources and fluxes that name scalars, injections, and forces that vary."""

import math

import numpy as np
import pytest
from support.faults import fault
from support.images import field
from support.results import history

erf = np.vectorize(math.erf)
BATCH = """
constants: {k: 2.5, half: k / 2}
domain: {cells: [4, 4], spacing: 1}
time: {end: 2}
precision: float64
scalars:
  a: {diffusivity: 1e-3, initial: 1, source: -k * a * b}
  b: {diffusivity: 2e-3, initial: 0.6, source: -2 * half * a * b}
  c: {diffusivity: 3e-3, source: k * a * b}
"""


def left_of_b(time):
    return 0.4 * 0.6 / (np.exp(0.4 * 2.5 * time) - 0.6)


def test_a_mixed_batch_follows_its_rate_law(advecta, folder):
    result = advecta.run_text(BATCH, "output.history_every=10")
    rows = history(folder / "a.out")
    assert rows["b.max"] == pytest.approx(left_of_b(rows["time"]), rel=3e-4)
    assert abs(result["scalars"]["c"]["imbalance"]) < 1e-9


def test_a_reaction_is_of_second_order_in_time(advecta):
    errors = [
        advecta.run_text(BATCH, f"time.step={step}")["scalars"]["b"]["max"] - left_of_b(2)
        for step in (0.01, 0.005)
    ]
    assert math.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1)


def test_reaction_and_transport_together_are_of_second_order(advecta, folder):
    """A wave that diffuses and decays at a rate that grows with time, through a catalyst."""

    def error(cells):
        advecta.run_text(f"""
domain: {{cells: [{cells}, 1], spacing: 2 * pi / {cells}}}
time: {{end: 1, step: 8 / {cells}^2}}
precision: float64
scalars:
  q: {{diffusivity: 0.3, source: 1}}
  a: {{diffusivity: 0.3, velocity: [1, 0], initial: 2 + sin(x), source: -(q + t) * a, bounds: none}}
""")
        x = (np.arange(cells) + 0.5) * 2 * np.pi / cells
        exact = (2 + np.sin(x - 1) * math.exp(-0.3)) / math.e
        return np.abs(field(folder / "a.out", "a").ravel() - exact).max()

    assert math.log2(error(32) / error(64)) > 1.8


@pytest.mark.parametrize("precision", ["float32", "float64"])
@pytest.mark.parametrize("rate", [0.1, 100, 1e6])
def test_any_rate_keeps_the_sums_and_stays_positive(advecta, folder, rate, precision):
    stirred = "[0.05 * sin(y * pi / 8), 0.03]"
    settings = [f"scalars.{name}.velocity={stirred}" for name in "abc"]
    settings += [
        "scalars.a.initial=x < 8",
        "scalars.b.initial=0.6 * (y < 9)",
        f"constants.k={rate}",
    ]
    settings += ["domain.cells=[16, 16]", "time={steps: 120, step: 1}", "output.history_every=3"]
    advecta.run_text(BATCH, *settings, f"precision={precision}")
    rows = history(folder / "a.out")
    rounding = 1e-6 if precision == "float32" else 1e-12
    for name in "ab":
        assert rows[f"{name}.total"] + rows["c.total"] == pytest.approx(
            rows[f"{name}.total"][0], rel=rounding
        )
        assert rows[f"{name}.max"].max() <= 1 + rounding
    assert min(rows[f"{name}.min"].min() for name in "abc") > -rounding / 5
    assert rows["c.total"][-1] > 40


def test_a_fast_equilibrium_is_reached_without_ringing(advecta, folder):
    exchange = ["scalars.a.source=100 * (b - 3 * a)", "scalars.b.source=100 * (3 * a - b)"]
    advecta.run_text(BATCH, *exchange, "scalars.c=", "time={steps: 6, step: 1}", "output.every=1")
    assert history(folder / "a.out")["a.max"][1:] == pytest.approx(0.4, rel=1e-3)


def test_a_fast_reaction_between_two_streams_makes_a_thin_front(advecta, folder):
    """With equal diffusivities a - b is passive, and the two cannot both be present."""
    advecta.run_text("""
domain: {cells: [100, 60], spacing: 1e-5, origin: [0, -3e-4]}
time: {end: 1.6}
constants: {D: 2e-9, k: 1e6}
scalars:
  a:
    diffusivity: D
    velocity: [1e-3, 0]
    source: -k * a * b
    boundaries: {x-: {value: y > 0}, x+: outflow, y-: no_flux, y+: no_flux}
  b:
    diffusivity: D
    velocity: [1e-3, 0]
    source: -k * a * b
    boundaries: {x-: {value: 0.5 * (y < 0)}, x+: outflow, y-: no_flux, y+: no_flux}
""")
    excess = 0.25 + 0.75 * erf(1e-5 * np.arange(-29.5, 30) / np.sqrt(4 * 2e-9 * 0.805))
    a, b = (field(folder / "a.out", name)[0, :, 80] for name in "ab")
    assert np.minimum(a, b).max() < 1e-3
    cells = np.arange(60)
    assert np.interp(0, a - b, cells) == pytest.approx(np.interp(0, excess, cells), abs=0.5)
    # The bounds let each reach the front half a cell early.
    assert a - b == pytest.approx(excess, abs=0.6 * np.diff(excess).max())
    assert (a - b)[np.abs(cells - 27) > 9] == pytest.approx(
        excess[np.abs(cells - 27) > 9], abs=0.01
    )


def test_a_fisher_wave_has_its_speed(advecta, folder):
    advecta.run_text("""
domain: {cells: [1200, 1], spacing: 0.25}
time: {end: 120}
scalars:
  u: {diffusivity: 1, initial: x < 5, source: u * (1 - u), boundaries: {x-: no_flux, x+: no_flux}}
""")
    rows = history(folder / "a.out")
    late = rows["time"] > 90
    speed = np.polyfit(rows["time"][late], rows["u.total"][late], 1)[0] / 0.25
    assert speed == pytest.approx(2, rel=0.02)
    assert rows["u.max"].max() < 1 + 1e-5


@pytest.mark.parametrize("rate", [0.05, 1, 1e4])
def test_a_wall_turns_one_scalar_into_another_at_the_rate_of_its_surface(advecta, rate):
    result = advecta.run_text(f"""
domain: {{cells: [20, 2]}}
time: {{until_steady: 1e-5}}
constants: {{k: {rate}}}
scalars:
  a: {{diffusivity: 1, boundaries: {{x-: {{value: 1}}, x+: {{flux: -k * a}}}}}}
  b: {{diffusivity: 0.5, boundaries: {{x-: {{value: 0}}, x+: {{flux: k * a}}}}}}
""")
    assert result["steady"]
    a, b = result["scalars"].values()
    exact = 2 / (20 + 1 / rate)
    assert [a["flux.x-"], -b["flux.x-"]] == pytest.approx([exact] * 2, rel=3e-3)
    assert [-a["flux.x+"], b["flux.x+"]] == pytest.approx([exact] * 2, rel=5e-3)


INJECTED = """
domain: {cells: [12, 10, 8], spacing: 0.5, origin: [1, 0, 0]}
geometry: {formula: x > 6}
time: {end: 4}
precision: float64
scalars: {c: {diffusivity: 0.02, injections: [{at: [3, 2, 2], rate: 1.5}]}}
"""


@pytest.mark.parametrize("at", [[3.25, 2.25, 2.25], [3, 2, 2], [3.1, 2.43, 1.77], [5.99, 0, 4]])
@pytest.mark.parametrize(("rate", "amount"), [("1.5", 6), ("3 * t", 24)])
def test_an_injection_delivers_its_rate_wherever_it_lies(advecta, folder, at, rate, amount):
    result = advecta.run_text(INJECTED, f"scalars.c.injections.0={{at: {at}, rate: {rate}}}")
    assert result["scalars"]["c"]["total"] == pytest.approx(amount, rel=1e-12)
    assert result["scalars"]["c"]["min"] > -1e-12
    if at[1] > 0:
        along_y = field(folder / "a.out", "c").sum(axis=(0, 2))
        assert np.average(np.arange(0.25, 5, 0.5), weights=along_y) == pytest.approx(
            at[1], abs=5e-3
        )


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("scalars.c.injections.0.at=[6.1, 2, 2]", "scalars.c.injections.0: it lies in the solid"),
        ("scalars.c.injections.0.at=[0.9, 2, 2]", "it lies outside the domain"),
        ("scalars.c.injections.0.rate=x", "may depend on t alone"),
        (
            "scalars.c.source=-k * c",
            "scalars.c.source: cannot read the formula '-k * c': 'k' is unknown",
        ),
        ("scalars.c.initial=c", "only a 'source' or a 'flux'"),
        ("constants={exp: 1}", "a formula knows this name already"),
        ("constants={c: 1}", "a formula knows this name already"),
        ("constants={2k: 1}", "no digit first"),
        ("constants={k: x}", "constants.k: expected a finite number"),
    ],
)
def test_a_bad_source_is_named(advecta, folder, setting, message):
    (folder / "a.yaml").write_text(INJECTED)
    assert message in advecta("check", "a.yaml", "--set", setting, code=2).stderr


def test_a_scalar_may_be_called_t_or_exp(advecta):
    case = """
domain: {cells: [4, 4]}
time: {steps: 4}
scalars: {t: {diffusivity: 0.1, source: t}, exp: {diffusivity: 0.1, source: exp(0) + 0 * t}}
"""
    scalars = advecta.run_text(case)["scalars"]
    assert [scalars["t"]["max"], scalars["exp"]["max"]] == pytest.approx([8, 4])
    said = advecta("check", "a.yaml").stdout
    assert "'t' keeps its usual meaning" in said
    assert "'exp' keeps its usual meaning" in said


def test_an_oscillating_force_gives_womersleys_flow(advecta, folder):
    advecta.run_text("""
domain: {cells: [2, 40], spacing: 5e-5, origin: [0, -1e-3]}
time: {end: 6.125}
constants: {omega: 8 * pi}
flow: {viscosity: 1e-6, force: [0.1 * sin(omega * t), 0], boundaries: {y-: wall, y+: wall}}
""")
    omega, y = 8 * np.pi, 5e-5 * np.arange(-19.5, 20)
    k = np.sqrt(1j * omega / 1e-6)
    exact = (
        0.1 / (1j * omega) * (1 - np.cosh(k * y) / np.cosh(k * 1e-3)) * np.exp(6.125j * omega)
    ).imag
    assert field(folder / "a.out", "velocity")[0, :, 0, 0] == pytest.approx(
        exact, abs=0.01 * 0.1 / omega
    )


def test_a_force_that_varies_in_space_drives_kolmogorovs_flow(advecta, folder):
    advecta.run_text("""
domain: {cells: [2, 48], spacing: 2 * pi / 48}
time: {until_steady: 1e-5}
flow: {viscosity: 1, force: [0.01 * sin(y), 0]}
""")
    exact = 0.01 * np.sin(np.arange(0.5, 48) * np.pi / 24)
    assert field(folder / "a.out", "velocity")[0, :, 0, 0] == pytest.approx(exact, abs=5e-5)


def test_a_reaction_at_rest_runs_in_sparse_storage(advecta):
    result = advecta.run_text(fault("reaction-sparse"))["scalars"]["a"]
    assert result["max"] == pytest.approx(1 / 1.2, rel=1e-4)


def test_a_reaction_sees_the_time_within_its_step(advecta):
    scalars = "scalars: {c: {diffusivity: 0.1, initial: 1, source: -2e-3 * t * c}}"
    result = advecta.run_text("domain: {cells: [4, 4]}\ntime: {steps: 20}\n" + scalars)
    assert result["scalars"]["c"]["max"] == pytest.approx(np.exp(-0.4), rel=2e-3)
