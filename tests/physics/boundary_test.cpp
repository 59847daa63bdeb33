// Boundaries and sources against exact solutions and published values, with `auto` and with `bgk`.
#include "physics/with_scheme.hpp"

namespace advecta::internal::test {
namespace {

class Solutions : public WithScheme {};
INSTANTIATE_TEST_SUITE_P(Scheme, Solutions, ::testing::Values("auto", "bgk"), backend_label);

TEST_P(Solutions, TheExponentialProfileConverges) {
  for (const auto& [lattice, velocity] :
       {std::pair("D2Q9", "[4, 0]"), {"D3Q19", "[4, 1, 0]"}, {"D3Q15", "[4, 0, 0]"}}) {
    const double order = order_of(16, [&, name = lattice, v = velocity](int cells) {
      Simulation simulation = line(
          cells,
          fmt::format(
              "diffusivity: 1, velocity: {}, boundaries: {{x-: {{value: 1}}, x+: {{value: 0}}}}",
              v),
          diffusive(cells, "until_steady: 1e-8"), name);
      return distance_from(simulation, "dye", [](Point p, int) {
        return std::expm1(4 * (p[0] - 1)) / std::expm1(-4);
      });
    });
    EXPECT_GT(order, 1.8) << lattice;
  }
}

TEST_P(Solutions, TheParabolaOfASourceConverges) {
  const double order = order_of(16, [&](int cells) {
    Simulation simulation =
        line(cells, "diffusivity: 1, source: 2, boundaries: {x-: {value: 0}, x+: {value: 0}}",
             diffusive(cells, "until_steady: 1e-8"));
    return distance_from(simulation, "dye", [](Point p, int) { return p[0] * (1 - p[0]); });
  });
  EXPECT_GT(order, 1.8);
}

TEST_P(Solutions, TheOgataBanksFrontConverges) {
  const double order = order_of(64, [&](int cells) {
    Simulation simulation =
        line(cells, "diffusivity: 1, velocity: [80, 0], boundaries: {x-: {value: 1}, x+: outflow}",
             diffusive(cells, "end: 0.00390625"));
    return distance_from(simulation, "dye", [](Point p, int) {
      return (std::erfc((p[0] - 0.3125) / 0.125) +
              std::exp(80 * p[0]) * std::erfc((p[0] + 0.3125) / 0.125)) /
             2;
    });
  });
  EXPECT_GT(order, 1.8);
}

/// The step shrinks only with the spacing here, so an error of first order in time would show.
TEST_P(Solutions, DecayAndAnUnsteadySourceAreOfSecondOrderInTime) {
  const double order = order_of(16, [&](int cells) {
    Simulation simulation =
        line(cells, "diffusivity: 0.01, initial: 1, decay: 2, source: 3 * exp(t)",
             fmt::format("end: 1, step: {}", 1.0 / cells));
    return distance_from(simulation, "dye", [](Point, int) { return std::exp(1.0); });
  });
  EXPECT_NEAR(order, 2, 0.1);
}

/// exp(x + t) solves the equation, and gives each kind of condition a value that changes.
TEST_P(Solutions, UnsteadyFluxTransferAndValueConverge) {
  for (const char* conditions :
       {"x-: {flux: -exp(t)}, x+: {value: exp(1 + t)}",
        "x-: {value: exp(t)}, x+: {transfer: {rate: 2, ambient: 1.5 * exp(1 + t)}}"}) {
    const double order = order_of(8, [&](int cells) {
      Simulation simulation = line(
          cells, fmt::format("diffusivity: 1, initial: exp(x), boundaries: {{{}}}", conditions),
          diffusive(cells, "end: 0.25"));
      return distance_from(simulation, "dye", [](Point p, int) { return std::exp(p[0] + 0.25); });
    });
    EXPECT_GT(order, 1.8) << conditions;
  }
}

/// The weights of a fixed value hold the square of the velocity, so they must follow it.
TEST_P(Solutions, AFixedValueHoldsInAStreamThatStartsUp) {
  for (const char* carrier :
       {"scalars.dye.velocity=[0.1 * tanh(t / 200), 0]",
        "flow={viscosity: 0.1, boundaries: {x-: {velocity: [0.1 * tanh(t / 200), 0]}, "
        "x+: {pressure: 0}}}"}) {
    Simulation simulation = simulate(without_background(
        plan_of(R"(
domain: {cells: [16, 4]}
time: {steps: 4000}
scalars:
  dye: {diffusivity: 0.1, velocity: flow, initial: 1, boundaries: {x-: {value: 1}, x+: outflow}})",
                {carrier, "scalars.dye.scheme=" + GetParam(), "scalars.dye.bounds=none"})));
    EXPECT_NEAR(recorded(simulation, "dye", "min"), 1, 1e-4) << carrier;
    EXPECT_NEAR(recorded(simulation, "dye", "max"), 1, 1e-4) << carrier;
  }
}

TEST_P(Solutions, PoiseuilleFlowConverges) {
  for (const char* drive :
       {"force: [8, 0], boundaries: {y-: wall, y+: wall}",
        "boundaries: {y-: wall, y+: wall, x-: {pressure: 8}, x+: {pressure: 0}}",
        "boundaries: {y-: wall, y+: wall, x-: {velocity: [4 * y * (1 - y), 0]}, x+: {pressure: "
        "0}}"}) {
    const double order = order_of(8, [&](int cells) {
      Simulation simulation = simulate(plan_of(fmt::format(
          "domain: {{cells: [{0}, {0}], spacing: {1}}}\ntime: {{{2}}}\nprecision: float64\n"
          "flow: {{viscosity: 1, scheme: {3}, {4}}}",
          cells, 1.0 / cells, diffusive(cells, "until_steady: 1e-6"), GetParam(), drive)));
      return distance_from(simulation, "velocity",
                           [](Point p, int c) { return c == 0 ? 4 * p[1] * (1 - p[1]) : 0; });
    });
    EXPECT_GT(order, 1.8) << drive;
  }
}

/// Half the growth of the variance along x, per step.
double spreading_rate(const Plan& plan, Index from) {
  Simulation simulation(plan, Backend("cpu"));
  const auto variance_after = [&](Index steps) {
    simulation.advance(steps);
    const Field dye = simulation.field("dye");
    Vector<double> sums{};
    for (Index n = 0; n < dye.size(); ++n) {
      for (int power = 0; power < 3; ++power)
        sums[power] += dye[n] * std::pow(n % dye.cells()[0], power);
    }
    return sums[2] / sums[0] - std::pow(sums[1] / sums[0], 2);
  };
  const double before = variance_after(from);
  return (variance_after(plan.steps - from) - before) / 2 / static_cast<double>(plan.steps - from);
}

TEST_P(Solutions, ANarrowChannelHasTheBulkDiffusivity) {
  for (const char* lattice : {"D3Q7", "D3Q15", "D3Q19"}) {
    for (const char* walls :
         {"scalars.dye.boundaries={y-: no_flux, y+: no_flux, z-: no_flux, z+: no_flux}",
          "geometry={formula: y > 4 || z > 4}"}) {
      const int side = walls[0] == 'g' ? 5 : 4;
      const Plan plan = plan_of(dot_case(lattice, 0.05, {}, 400, GetParam()),
                                {fmt::format("domain.cells=[100, {0}, {0}]", side),
                                 "scalars.dye.initial=exp(-((x - 50) / 5)^2)", walls});
      EXPECT_NEAR(spreading_rate(plan, 100) / 0.05, 1, 0.005) << lattice << " " << walls;
    }
  }
}

TEST_P(Solutions, TaylorArisDispersion) {
  const double ratio =
      spreading_rate(example("taylor-aris", {"precision=float64"}, {"scalars.dye"}), 3000) / 0.08;
  std::cout << "D_eff/D " << ratio << '\n';
  EXPECT_NEAR(ratio / (1 + 400.0 / 210), 1, 0.01);
}

/// The largest gap between the probes at `positions` and `expected`, in the steady state.
double largest_gap(const std::function<Plan(Overrides)>& plan,
                   const std::vector<Vector<double>>& positions,
                   const std::vector<double>& expected, const std::string& suffix,
                   Overrides overrides) {
  for (std::size_t i = 0; i < positions.size(); ++i)
    overrides.push_back(fmt::format("output.probes.p{}={}", i, yaml_list(positions[i], 2)));
  Simulation simulation = simulate(plan(overrides));
  const PartRecord record = take_records(simulation).front();
  double gap = 0;
  for (std::size_t i = 0; i < positions.size(); ++i)
    gap = std::max(gap, std::abs(record[fmt::format("probe.p{}{}", i, suffix)] - expected[i]));
  std::cout << fmt::format("largest gap {:.4f} after {} steps\n", gap, simulation.step());
  return gap;
}

TEST_P(Solutions, SmithAndHutton) {
  std::vector<Vector<double>> outlet;
  for (int i = 1; i <= 9; ++i) outlet.push_back({i / 10.0, 0, 0});
  const auto plan = [](const Overrides& overrides) {
    return example("smith-hutton", overrides, {"scalars.dye"});
  };
  EXPECT_LT(
      largest_gap(plan, outlet, {1.402, 1.146, 0.946, 0.775, 0.621, 0.480, 0.349, 0.227, 0.111}, "",
                  {"scalars.dye.diffusivity=0.1"}),
      0.02);
  EXPECT_LT(largest_gap(plan, outlet,
                        {2.000, 2.000, 1.985, 1.841, 0.951, 0.154, 0.001, 0.000, 0.000}, "", {}),
            0.02);
}

TEST_P(Solutions, GhiasCavity) {
  std::vector<Vector<double>> centre_line;
  for (const double y :
       {0.0547, 0.1016, 0.1719, 0.2813, 0.4531, 0.5, 0.6172, 0.7344, 0.8516, 0.9531})
    centre_line.push_back({0.5, y, 0});
  const auto plan = [](const Overrides& overrides) {
    return example("cavity", overrides, {"flow"});
  };
  EXPECT_LT(largest_gap(plan, centre_line,
                        {-0.03717, -0.06434, -0.10150, -0.15662, -0.21090, -0.20581, -0.13641,
                         0.00332, 0.23151, 0.68717},
                        ".velocity_x", {}),
            0.015);
  EXPECT_LT(largest_gap(plan, centre_line,
                        {-0.18109, -0.29730, -0.38289, -0.27805, -0.10648, -0.06080, 0.05702,
                         0.18719, 0.33304, 0.46604},
                        ".velocity_x",
                        {"flow.viscosity=0.001", "domain={cells: [128, 128], spacing: 0.0078125}"}),
            0.015);
}

TEST_P(Solutions, DeVahlDavis) {
  for (const auto& [rayleigh, nusselt, cells] :
       {std::tuple(1e3, 1.117, 32), {1e4, 2.238, 48}, {1e5, 4.509, 80}}) {
    Simulation simulation = simulate(
        example("heated-cavity",
                {fmt::format("flow.buoyancy.acceleration.1={}", 0.71 * rayleigh),
                 fmt::format("domain={{cells: [{0}, {0}], spacing: {1}}}", cells, 1.0 / cells)},
                {"flow", "scalars.heat"}));
    const double measured = recorded(simulation, "heat", "flux.x-");
    std::cout << fmt::format("Nusselt {:.4f} after {} steps\n", measured, simulation.step());
    EXPECT_NEAR(measured / nusselt, 1, 0.01) << rayleigh;
  }
}

}  // namespace
}  // namespace advecta::internal::test
