// Boundaries and sources against exact solutions and published values, with `auto` and with `bgk`.
#include "physics/measures.hpp"

namespace advecta::test {
namespace {

using Point = const Vector<double>&;

class WithScheme : public ::testing::TestWithParam<std::string> {
 protected:
  /// A scalar `dye` on a unit length along x, with `cells` cells and one across.
  static Simulation line(int cells, const std::string& dye, const std::string& time,
                         const std::string& lattice = "D2Q9") {
    const int dimensions = find_model(Kind::scalar, lattice).dimensions;
    return simulate(plan_of(fmt::format(
        "domain: {{cells: {}, spacing: {}}}\ntime: {{{}}}\nprecision: float64\n"
        "scalars: {{dye: {{lattice: {}, scheme: {}, {}}}}}",
        yaml_list<int>({cells, 1, 1}, dimensions), 1.0 / cells, time, lattice, GetParam(), dye)));
  }

  /// The step shrinks with the square of the spacing, and gives a unit diffusivity 0.05 on the
  /// lattice.
  static std::string diffusive(int cells, const std::string& length) {
    return fmt::format("step: {}, {}", 0.05 / (cells * cells), length);
  }

  static Plan example(const std::string& name, Overrides overrides,
                      const std::vector<std::string>& parts) {
    for (const std::string& part : parts)
      overrides.push_back(fmt::format("{}.scheme={}", part, GetParam()));
    return plan_of_example(name, overrides);
  }
};
INSTANTIATE_TEST_SUITE_P(Scheme, WithScheme, ::testing::Values("auto", "bgk"), backend_label);

TEST_P(WithScheme, TheExponentialProfileConverges) {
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

TEST_P(WithScheme, TheParabolaOfASourceConverges) {
  const double order = order_of(16, [&](int cells) {
    Simulation simulation =
        line(cells, "diffusivity: 1, source: 2, boundaries: {x-: {value: 0}, x+: {value: 0}}",
             diffusive(cells, "until_steady: 1e-8"));
    return distance_from(simulation, "dye", [](Point p, int) { return p[0] * (1 - p[0]); });
  });
  EXPECT_GT(order, 1.8);
}

TEST_P(WithScheme, TheOgataBanksFrontConverges) {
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
TEST_P(WithScheme, DecayAndAnUnsteadySourceAreOfSecondOrderInTime) {
  const double order = order_of(16, [&](int cells) {
    Simulation simulation =
        line(cells, "diffusivity: 0.01, initial: 1, decay: 2, source: 3 * exp(t)",
             fmt::format("end: 1, step: {}", 1.0 / cells));
    return distance_from(simulation, "dye", [](Point, int) { return std::exp(1.0); });
  });
  EXPECT_NEAR(order, 2, 0.1);
}

/// exp(x + t) solves the equation, and gives each kind of condition a value that changes.
TEST_P(WithScheme, UnsteadyFluxTransferAndValueConverge) {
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

TEST_P(WithScheme, PoiseuilleFlowConverges) {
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

TEST_P(WithScheme, ANarrowChannelHasTheBulkDiffusivity) {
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

TEST_P(WithScheme, TaylorArisDispersion) {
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

TEST_P(WithScheme, SmithAndHutton) {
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

TEST_P(WithScheme, GhiasCavity) {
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

TEST_P(WithScheme, DeVahlDavis) {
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

// Faults that users of other engines have met.

TEST_P(WithScheme, TheBudgetCloses) {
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
    const double volume = static_cast<double>(simulation.plan().fluid_cells) * 0.125;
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

TEST_P(WithScheme, AGivenFluxEntersInFull) {
  Simulation simulation =
      simulate(plan_of(dot_case("D3Q19", 0.1, {}, 3, GetParam(), 8),
                       {"precision=float64", "geometry={formula: x > 5 && x < 7 && y < 2 && z < 3}",
                        "scalars.dye.boundaries={x-: {flux: 2}, x+: {value: 0}, y-: {flux: 3}, y+: "
                        "no_flux, solid: {flux: 5}}"}));
  EXPECT_NEAR(recorded(simulation, "dye", "flux.x-"), 2 * 64, 1e-11);
  EXPECT_NEAR(recorded(simulation, "dye", "flux.y-"), 3 * (64 - 6), 1e-11);
  EXPECT_NEAR(recorded(simulation, "dye", "flux.solid"), 5 * (2 * 6 + 6 + 2 * 4), 1e-11);
}

TEST_P(WithScheme, AClosedStirredBoxKeepsItsTotal) {
  const Plan plan =
      example("cavity",
              {"domain={cells: [16, 16, 8], spacing: 0.0625}", "time={steps: 2000}",
               "output=", "precision=float64", "flow.boundaries.y+.velocity=[1, 0, 0.3]",
               "geometry={formula: abs(x - y) + abs(z - 0.2) < 0.2 && y < 0.6}",
               "scalars.dye={diffusivity: 0.005, velocity: flow, initial: x, boundaries: {x-: "
               "no_flux, x+: no_flux, y-: no_flux, y+: no_flux}}"},
              {"flow", "scalars.dye"});
  Simulation simulation(plan, Backend("cpu"));
  const double total = recorded(simulation, "dye", "total");
  const double mass = recorded(simulation, "flow", "mass");
  simulation.advance(plan.steps);
  EXPECT_NEAR(recorded(simulation, "dye", "total") / total, 1, 1e-12);
  EXPECT_NEAR(recorded(simulation, "flow", "mass") / mass, 1, 1e-12);
}

TEST_P(WithScheme, NothingCrossesAWallOneCellThick) {
  for (const Model& model : all_models()) {
    if (model.kind != Kind::scalar) continue;
    for (const char* across : {"x", "(x + y - 0.5)", "(x + y + z - 1)"}) {
      if (model.dimensions == 2 && across[7] == '+') continue;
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

TEST_P(WithScheme, AUniformScalarStaysUniformPastAnObstacle) {
  Simulation simulation = simulate(
      plan_of(obstacle_case, {"flow.scheme=" + GetParam(), "scalars.dye.scheme=" + GetParam()}));
  const PartRecord dye = take_records(simulation).back();
  std::cout << fmt::format("from {:.4f} to {:.4f}\n", dye["min"], dye["max"]);
  // The solid holds zeros in the output, so these would show if it entered a statistic.
  EXPECT_NEAR(dye["min"], 1, 0.01);
  EXPECT_NEAR(dye["max"], 1, 0.01);
  EXPECT_NEAR(dye["total"] / static_cast<double>(simulation.plan().fluid_cells), 1, 0.01);
  EXPECT_NEAR(dye["outlet.x+"], 1, 0.01);
  EXPECT_NEAR(recorded(simulation, "flow", "flux.x-"), 0.04 * 40, 1e-5);
}

TEST_P(WithScheme, ASharpInletStaysBounded) {
  for (const char* lattice : {"D2Q9", "D3Q19"}) {
    for (const double peclet : {1, 10, 100, 1000}) {
      const int dimensions = lattice[1] - '0';
      const Plan plan = plan_of(
          dot_case(lattice, 0.1 / peclet, {0.1, 0, 0}, 20'000, GetParam()),
          {"domain.cells=" + yaml_list<int>({48, 12, 1}, dimensions), "scalars.dye.initial=0",
           "scalars.dye.boundaries={x-: {value: y < 5}, x+: outflow, y-: no_flux, y+: no_flux}"});
      Simulation simulation(plan, Backend("cpu"));
      double most = 0;
      while (simulation.step() < plan.steps) {
        simulation.advance(simulation.step() < 1000 ? 25 : 1000);
        most = std::max(
            {most, recorded(simulation, "dye", "max") - 1, -recorded(simulation, "dye", "min")});
      }
      std::cout << fmt::format("{} at {}: overshoot {:.3f}\n", lattice, peclet, most);
      EXPECT_LT(most, peclet == 1 ? 0.1 : 1);
    }
  }
}

TEST_P(WithScheme, AVortexLeavesThroughAnOutlet) {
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

TEST_P(WithScheme, EachConditionIsTheSameOnAllSixFaces) {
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
}  // namespace advecta::test
