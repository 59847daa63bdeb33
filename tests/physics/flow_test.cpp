// Flows in a periodic box, against exact solutions.
#include "physics/measures.hpp"

namespace advecta::internal::test {
namespace {

using Position = const Vector<double>&;

/// A box of side 2π with `cells` cells along each axis. The time step shrinks with the square of
/// the spacing, so the error of compressibility does too.
Overrides refined(int cells, int dimensions, const std::string& more) {
  return {"domain.cells=" + yaml_list<int>({cells, cells, cells}, dimensions),
          fmt::format("domain.spacing={}", 2 * pi / cells),
          fmt::format("time.step={}", 4.0 / (cells * cells)), "precision=float64", more};
}

TEST(Flow, TaylorGreenConvergesAtSecondOrder) {
  for (const char* choice : {"flow.scheme=auto", "flow.scheme=bgk", "flow.lattice=D2Q13"}) {
    const double order = order_of(32, [&](int cells) {
      Simulation simulation = simulate(plan_of_example("taylor-green", refined(cells, 2, choice)));
      return distance_from(simulation, "velocity", [](Position p, int c) {
        return std::exp(-0.2) * Vector<double>{std::sin(p[0]) * std::cos(p[1]),
                                               -std::cos(p[0]) * std::sin(p[1]), 0}[c];
      });
    });
    EXPECT_GT(order, 1.8) << choice;
  }
}

TEST(Flow, TheBeltramiFlowConvergesAtSecondOrder) {
  for (const char* field : {"velocity", "vorticity"}) {
    const double order = order_of(16, [&](int cells) {
      Simulation simulation =
          simulate(plan_of_example("beltrami", refined(cells, 3, "flow.scheme=bgk")));
      return distance_from(simulation, field, [](Position p, int c) {
        return std::exp(-0.2) * (std::sin(p[(c + 2) % 3]) + std::cos(p[(c + 1) % 3])) / 2;
      });
    });
    EXPECT_GT(order, 1.8) << field;
  }
}

TEST(Flow, VorticityIsOfFourthOrder) {
  const double order = order_of(16, [&](int cells) {
    Simulation simulation(plan_of_example("taylor-green", refined(cells, 2, "flow.scheme=bgk")),
                          Backend("cpu"));
    return distance_from(simulation, "vorticity", [](Position p, int c) {
      return c == 2 ? 2 * std::sin(p[0]) * std::sin(p[1]) : 0;
    });
  });
  EXPECT_NEAR(order, 4, 0.1);
}

TEST(Flow, AForceAcceleratesItExactlyInTheUsersUnits) {
  Simulation simulation = simulate(plan_of(R"(
domain: {cells: [3, 2, 2], spacing: 0.01}
time: {steps: 50, step: 0.002}
precision: float64
flow: {viscosity: 1e-3, scheme: bgk, force: [0.5, -1, 0.25], initial: {velocity: [0.1, 0, 0], density: 998}})"));
  EXPECT_LT(distance_from(simulation, "velocity",
                          [](Position, int c) {
                            return Vector<double>{0.15, -0.1, 0.025}[c];
                          }),
            1e-13);
  EXPECT_LT(distance_from(simulation, "density", [](Position, int) { return 998.0; }), 1e-13);
}

/// A wave of heat lifts the fluid: v = g sin(x) (exp(−κt) − exp(−νt)) / (ν − κ).
TEST(Flow, BuoyancyConvergesAtSecondOrder) {
  const double order = order_of(32, [](int cells) {
    Simulation simulation = simulate(plan_of(R"(
time: {end: 1}
flow: {viscosity: 0.5, scheme: bgk, buoyancy: {scalar: heat, acceleration: [0, 0.3], reference: 2}}
scalars: {heat: {diffusivity: 0.2, velocity: flow, scheme: bgk, initial: 2 + sin(x)}})",
                                             refined(cells, 2, "domain.cells.1=1")));
    return distance_from(simulation, "velocity", [](Position p, int c) {
      return c == 1 ? std::sin(p[0]) * (std::exp(-0.2) - std::exp(-0.5)) : 0;
    });
  });
  EXPECT_GT(order, 1.8);
}

TEST(Flow, AWeakFlowKeepsItsDigitsInFloat32) {
  Simulation simulation = simulate(plan_of(R"(
domain: {cells: [128, 1]}
time: {steps: 1000}
flow: {viscosity: 0.1, scheme: bgk, initial: {velocity: [0, 1e-10 * sin(2*pi*x/128)]}})"));
  const double k = 2 * pi / 128;
  EXPECT_LT(distance_from(simulation, "velocity",
                          [&](Position p, int c) {
                            return c == 1 ? 1e-10 * std::sin(k * p[0]) * std::exp(-100 * k * k) : 0;
                          }),
            5e-4);
}

const std::string vortex_case = R"(
domain: {cells: [96, 96]}
time: {steps: 1500}
precision: float64
flow:
  viscosity: 0.0035
  initial: {velocity: [0.05, 0.02], vortex: {center: [48, 48], radius: 8, amplitude: 0.001}})";

TEST(Flow, ABalancedVortexDoesNotRing) {
  // Sound shows as density far from the vortex, where there should be none.
  const auto sound = [](const std::string& pressure) {
    Simulation simulation(plan_of(vortex_case, {"flow.scheme=bgk", "flow.initial.velocity=",
                                                "flow.initial.vortex.amplitude=0.4", pressure}),
                          Backend("cpu"));
    double loudest = 0;
    for (int step = 0; step < 100; step += 2) {
      simulation.advance(2);
      loudest = std::max(loudest, std::abs(simulation.field("density")[48 * 96 + 80] - 1));
    }
    return loudest;
  };
  EXPECT_LT(sound("flow.initial.pressure=0"),
            0.05 * sound("flow.initial.pressure=0.0025 * exp(-((x-48)^2 + (y-48)^2) / 32)"));
}

TEST(Flow, AutoDistortsAVortexLeast) {
  std::vector<std::string> unstable;
  for (const char* lattice : {"flow.lattice=D2Q9", "flow.lattice=D2Q13"}) {
    const Plan tuned = plan_of(vortex_case, {lattice});
    ASSERT_EQ(describe_instability(tuned), "");
    const double error = error_of(tuned);
    for (const char* scheme : {"flow.scheme=bgk", "flow.scheme=trt", "flow.scheme=isotropic"}) {
      const Plan other = plan_of(vortex_case, {lattice, scheme});
      if (!describe_instability(other).empty()) {
        unstable.push_back(fmt::format("{} {}", lattice, scheme));
        continue;
      }
      std::cout << fmt::format("{} {}: {:.2e}, auto {:.2e}\n", lattice, scheme, error_of(other),
                               error);
      // On D2Q9 the least is about BGK's: no stable choice cancels its anomalous advection.
      EXPECT_LT(error, (std::string_view(lattice).ends_with("13") ? 0.6 : 1.01) * error_of(other))
          << lattice << " " << scheme;
    }
  }
  EXPECT_THAT(unstable, ::testing::IsEmpty());
}

TEST(Flow, CarriesAnyNumberOfScalars) {
  const std::string dye =
      "{diffusivity: 0.02, scheme: cubic-2, velocity: flow, initial: {gaussian: {center: [9, 9], "
      "radius: 4}}}";
  Overrides overrides{"domain.cells=[32, 24]", "time.steps=101", "precision=float64",
                      "flow.viscosity=0.1", "flow.initial.vortex="};
  for (int n = 0; n < 20; ++n) overrides.push_back(fmt::format("scalars.dye{}={}", n, dye));
  overrides.emplace_back("scalars.dye0.velocity=[0.05, 0.02]");
  Simulation simulation = simulate(plan_of(vortex_case, overrides));
  EXPECT_LT(difference(simulation.field("dye0"), simulation.field("dye19")).relative(), 1e-12);
}

}  // namespace
}  // namespace advecta::internal::test
