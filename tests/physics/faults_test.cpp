// Faults that users of other engines have met.
#include "physics/with_scheme.hpp"

namespace advecta::internal::test {
namespace {

class Faults : public WithScheme {};
INSTANTIATE_TEST_SUITE_P(Scheme, Faults, ::testing::Values("auto", "bgk"), backend_label);

TEST_P(Faults, TheBudgetCloses) {
  for (const char* lattice : {"D3Q7", "D3Q15", "D3Q19"}) {
    Simulation simulation(plan_of(R"(
domain: {cells: [9, 7, 6], spacing: 0.5}
time: {steps: 40, step: 0.1}
precision: float64
geometry: {formula: (x - 2)^2 + (y - 1)^2 + z^2 < 3}
scalars:
  dye:
    diffusivity: 0.2
    velocity: [0.3, 0.1 * sin(x), 0]
    initial: x * y
    source: 0.3
    decay: 0.2
    boundaries:
      x-: [{where: y < 2, value: 1 + sin(t)}, {flux: 0.1}]
      x+: outflow
      y-: {transfer: {rate: 0.4, ambient: 2}}
      y+: {flux: -0.05 * x}
      solid: {transfer: {rate: 1}})",
                                  {fmt::format("scalars.dye.lattice={}", lattice),
                                   "scalars.dye.scheme=" + GetParam()}),
                          Backend("cpu"));
    const double volume = static_cast<double>(simulation.plan().domain->fluid_cells) * 0.125;
    double before = recorded(simulation, "dye", "total");
    for (int step = 0; step < 40; ++step) {
      simulation.advance(1);
      const PartRecord record = take_records(simulation).front();
      double gain = 0.3 * volume - 0.2 * (before + record["total"]) / 2;
      for (const char* surface : {"x-", "x+", "y-", "y+", "solid"})
        gain += record[fmt::format("flux.{}", surface)];
      ASSERT_NEAR(record["total"] - before, 0.1 * gain, 1e-12) << lattice << " in step " << step;
      before = record["total"];
    }
  }
}

TEST_P(Faults, AGivenFluxEntersInFull) {
  Simulation simulation =
      simulate(plan_of(dot_case("D3Q19", 0.1, {}, 3, GetParam(), 8),
                       {"precision=float64", "geometry={formula: x > 5 && x < 7 && y < 2 && z < 3}",
                        "scalars.dye.boundaries={x-: {flux: 2}, x+: {value: 0}, y-: {flux: 3}, y+: "
                        "no_flux, solid: {flux: 5}}"}));
  EXPECT_NEAR(recorded(simulation, "dye", "flux.x-"), 2 * 64, 1e-11);
  EXPECT_NEAR(recorded(simulation, "dye", "flux.y-"), 3 * (64 - 6), 1e-11);
  EXPECT_NEAR(recorded(simulation, "dye", "flux.solid"), 5 * (2 * 6 + 6 + 2 * 4), 1e-11);
}

TEST_P(Faults, AClosedStirredBoxKeepsItsTotal) {
  const Plan plan =
      example("cavity",
              {"domain={cells: [16, 16, 8], spacing: 0.0625}", "time={steps: 2000}",
               "output=", "precision=float64", "flow.boundaries.y+.velocity=[1, 0, 0.3]",
               "geometry={formula: abs(x - y) + abs(z - 0.2) < 0.2 && y < 0.6}",
               "scalars.dye={diffusivity: 0.005, velocity: flow, initial: x}",
               "scalars.dye.boundaries={x-: no_flux, x+: no_flux, y-: no_flux, y+: no_flux}"},
              {"flow", "scalars.dye"});
  Simulation simulation(plan, Backend("cpu"));
  const double total = recorded(simulation, "dye", "total");
  const double mass = recorded(simulation, "flow", "mass");
  simulation.advance(plan.steps);
  EXPECT_NEAR(recorded(simulation, "dye", "total") / total, 1, 1e-12);
  EXPECT_NEAR(recorded(simulation, "flow", "mass") / mass, 1, 1e-12);
}

TEST_P(Faults, NothingCrossesAWallOneCellThick) {
  for (const Model& model : all_models()) {
    if (model.kind != Kind::scalar) continue;
    const std::array normals{"x", "(x + y - 0.5)", "(x + y + z - 1)"};
    for (const char* across : std::span(normals).first(model.dimensions)) {
      // Two walls, half a period apart, with dye between them.
      Simulation simulation =
          simulate(plan_of(dot_case(model.lattice, 0.1, {}, 60, GetParam(), 12),
                           {fmt::format("geometry={{formula: 'mod({}, 6) < 1'}}", across),
                            fmt::format("scalars.dye.initial=mod({}, 12) < 6", across)}));
      const Field dye = simulation.field("dye");
      const Field start = Simulation(simulation.plan(), Backend("cpu")).field("dye");
      EXPECT_FLOAT_EQ(recorded(simulation, "dye", "max"), 1);
      for (Index n = 0; n < dye.size(); ++n)
        ASSERT_TRUE(start[n] > 0.5 || dye[n] == 0) << model.lattice << " " << across;
    }
  }
}

const std::string obstacle_case = R"(
domain: {cells: [96, 40]}
time: {steps: 8000}
geometry: {formula: (x - 30)^2 + (y - 19)^2 < 36}
flow:
  viscosity: 0.03
  initial: {velocity: [0.04, 0]}
  boundaries: {x-: {velocity: [0.04, 0]}, x+: {pressure: 0}, y-: slip, y+: slip}
scalars:
  dye:
    diffusivity: 0.01
    velocity: flow
    initial: 1
    boundaries: {x-: {value: 1}, x+: outflow, y-: no_flux, y+: no_flux})";

TEST_P(Faults, AUniformScalarStaysUniformPastAnObstacle) {
  // Bounds would hide a fault too.
  Simulation simulation = simulate(without_background(
      plan_of(obstacle_case, {"flow.scheme=" + GetParam(), "scalars.dye.scheme=" + GetParam(),
                              "scalars.dye.bounds=none", "precision=float64"})));
  const PartRecord dye = take_records(simulation).back();
  std::cout << fmt::format("from {:.4f} to {:.4f}\n", dye["min"], dye["max"]);
  // The solid holds zeros in the output, so these would show if it entered a statistic.
  EXPECT_NEAR(dye["min"], 1, 1e-6);
  EXPECT_NEAR(dye["max"], 1, 1e-6);
  EXPECT_NEAR(dye["total"] / static_cast<double>(simulation.plan().domain->fluid_cells), 1, 0.01);
  EXPECT_NEAR(dye["outlet.x+"], 1, 1e-6);
  EXPECT_NEAR(recorded(simulation, "flow", "flux.x-"), 0.04 * 40, 1e-5);
}

TEST_P(Faults, ASharpInletStaysBounded) {
  for (const char* lattice : {"D2Q9", "D3Q19"}) {
    for (const double peclet : {1, 10, 100, 1000}) {
      const int dimensions = lattice[1] - '0';
      const Plan plan = plan_of(
          dot_case(lattice, 0.1 / peclet, {0.1, 0, 0}, 20'000, GetParam()),
          {"domain.cells=" + yaml_list<int>({48, 12, 1}, dimensions), "scalars.dye.initial=0",
           "scalars.dye.bounds=auto",
           "scalars.dye.boundaries={x-: {value: y < 5}, x+: outflow, y-: no_flux, y+: no_flux}"});
      Simulation simulation(plan, Backend("cpu"));
      double most = 0;
      while (simulation.step() < plan.steps) {
        simulation.advance(simulation.step() < 1000 ? 25 : 1000);
        most = std::max(
            {most, recorded(simulation, "dye", "max") - 1, -recorded(simulation, "dye", "min")});
      }
      std::cout << fmt::format("{} at {}: overshoot {:.1e}\n", lattice, peclet, most);
      EXPECT_LT(most, 1e-6);
    }
  }
}

TEST_P(Faults, AVortexLeavesThroughAnOutlet) {
  Simulation simulation = simulate(plan_of(
      obstacle_case,
      {"geometry=", "scalars=", "flow.viscosity=0.005", "flow.scheme=" + GetParam(),
       "time.steps=12000", "flow.initial.vortex={center: [60, 20], radius: 6, amplitude: 0.2}"}));
  const double left =
      distance_from(simulation, "velocity", [](Point, int c) { return c == 0 ? 0.04 : 0; });
  std::cout << "left behind: " << left << '\n';
  EXPECT_LT(left, 0.05);
}

/// Runs a case that is written for the axes a, b and c with each of the six faces as its face `a-`.
void expect_same_on_all_faces(const std::string& part, const std::string& field) {
  std::optional<Field> first;
  for (int face = 0; face < 6; ++face) {
    const Vector<int> axes{face / 2, (face / 2 + 1) % 3, (face / 2 + 2) % 3};
    const bool flipped = face % 2 == 1;
    const Vector<int> size{7, 5, 4};
    const auto vector = [&](double a, double b, double c) {
      Vector<double> v{};
      v[axes[0]] = flipped ? -a : a;
      v[axes[1]] = b;
      v[axes[2]] = c;
      return yaml_list(v, 3);
    };
    Vector<int> cells{};
    for (int i = 0; i < 3; ++i) cells[axes[i]] = size[i];
    const char along = "xyz"[axes[0]];
    const std::string text = fmt::format(
        fmt::runtime(part),
        fmt::arg("a", flipped ? fmt::format("(7 - {})", along) : std::string(1, along)),
        fmt::arg("b", "xyz"[axes[1]]), fmt::arg("c", "xyz"[axes[2]]),
        fmt::arg("near", surface_names.at(face)), fmt::arg("far", surface_names.at(face ^ 1)),
        fmt::arg("v", vector(0.03, 0.02, -0.01)));
    const Field values =
        simulate(plan_of(fmt::format(
                     "domain: {{cells: {}}}\ntime: {{steps: 15}}\nprecision: float64\n{}",
                     yaml_list(cells, 3), text)))
            .field(field);

    Field upright(size, 1, Precision::float64);
    for (Index n = 0; n < upright.size(); ++n) {
      const Cell own = cell_at(size, n);
      Cell cell{};
      for (int i = 0; i < 3; ++i) cell[axes[i]] = i == 0 && flipped ? 6 - own[0] : own[i];
      upright.as<double>()[n] = values[dense_index(cells, cell)];
    }
    if (!first) first = upright;
    EXPECT_LT(difference(*first, upright).relative(), 1e-13)
        << surface_names.at(face) << " of " << part;
  }
}

TEST_P(Faults, EachConditionIsTheSameOnAllSixFaces) {
  for (const char* lattice : {"D3Q7", "D3Q15", "D3Q19"}) {
    for (const char* condition : {"{{value: 1 + {b} * {c}}}", "no_flux", "{{flux: 0.1 * {b}}}",
                                  "{{transfer: {{rate: 0.3, ambient: {c}}}}}", "outflow"}) {
      expect_same_on_all_faces(
          std::string("scalars: {{dye: {{diffusivity: 0.1, velocity: {v}, initial: sin({a} + 2*{b} "
                      "+ 3*{c}), lattice: ") +
              lattice + ", scheme: " + GetParam() +
              ", boundaries: {{{b}-: no_flux, {b}+: no_flux, {far}: {{value: 2}}, {near}: " +
              condition + "}}}}}}",
          "dye");
    }
  }
  for (const char* condition : {"wall", "slip", "{{velocity: {v}}}", "{{pressure: 0.001 * {b}}}"}) {
    expect_same_on_all_faces(
        "flow: {{viscosity: 0.1, initial: {{velocity: {v}, pressure: 0.001 * sin({a} + 2*{b} + "
        "3*{c})}}, scheme: " +
            GetParam() +
            ", boundaries: {{{b}-: wall, {b}+: slip, {far}: wall, {near}: " + condition + "}}}}",
        "density");
  }
}

}  // namespace
}  // namespace advecta::internal::test
