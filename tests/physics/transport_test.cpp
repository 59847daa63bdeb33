// What must hold for any scalar with the default settings: totals, constants and bounds.

#include "medium/projection.hpp"
#include "support/support.hpp"

#include <fmt/ranges.h>

namespace advecta::internal::test {
namespace {

/// A random box with grains in it, and a stream through or around them.
struct RandomTransport {
  RandomTransport(Random& random, const Model& model, bool in_flow)
      : dimensions(model.dimensions), lattice(model.lattice), in_flow(in_flow) {
    cells = dimensions == 2
                ? Vector<int>{random.integer(12, 24), random.integer(8, 14), 1}
                : Vector<int>{random.integer(8, 12), random.integer(5, 7), random.integer(4, 6)};
    grains =
        fmt::format("sin({}*x + 1) * sin({}*y + {}) * cos({}*z) + 0.3 * sin(x*y + z) > {} && x > 2",
                    random.real(0.4, 1.2), random.real(0.4, 1.2), random.real(0, 6),
                    random.real(0, 1), random.real(0.5, 0.9));
    for (std::string& wave : waves)
      wave = fmt::format("0.5 * sin({}*x + {}*y + {}*z)", random.real(0, 1), random.real(0, 1),
                         random.real(0, 1));
    is_open = random.integer(0, 2) > 0;
    sides = random.integer(0, 4);
    peclet = std::pow(10, random.real(-1, 4));
  }

  /// `initial` and the values on the boundaries lie between `low` and `low + width`.
  std::string yaml(double low, double width, const std::string& time = "") const {
    const auto value = [&](const std::string& share) {
      return fmt::format("'{} + {} * ({})'", low, width, share);
    };
    const std::array<std::string, 5> scalar_sides{
        "periodic", "no_flux", "no_flux", fmt::format("{{value: {}}}", value("x > 6")),
        fmt::format("{{transfer: {{rate: 0.3, ambient: {}}}}}", value("1"))};
    const std::array<std::string, 5> flow_sides{"periodic", "wall", "slip", "wall", "slip"};
    const std::string& side = scalar_sides.at(sides);
    const std::string inlet = fmt::format("x-: {{value: {}}}, x+: outflow, ", value("y < 4"));
    const std::string given =
        yaml_list<std::string>({fmt::format("'1 + {}{}'", waves[0], time),
                                fmt::format("'{} * sin(pi * y / {})'", waves[1], cells[1]),
                                fmt::format("'{}{}'", waves[2], time)},
                               dimensions);
    std::string text = fmt::format(
        "domain: {{cells: {}, spacing: 1}}\ntime: {{steps: 1}}\ngeometry: {{formula: '{}'}}\n",
        yaml_list(cells, dimensions), grains);
    text += fmt::format(
        "scalars: {{dye: {{lattice: {}, diffusivity: {}, divergence_free: true, velocity: {}, "
        "initial: {}, boundaries: {{{}y-: {}, y+: {}}}}}}}\n",
        lattice, 1 / peclet, in_flow ? "flow" : given, value("sin(x + 2*y + z) > 0"),
        is_open ? inlet : "", side, side);
    if (!in_flow) return text;
    const std::string drive =
        fmt::format("x-: {{velocity: {}}}, x+: {{pressure: 0}}, ",
                    yaml_list<std::string>({"'0.5" + time + "'", "0", "0"}, dimensions));
    return text +
           fmt::format("flow: {{viscosity: 1, force: {}, boundaries: {{{}y-: {}, y+: {}}}}}\n",
                       yaml_list<double>({is_open ? 0 : 0.05, 0, 0}, dimensions),
                       is_open ? drive : "", flow_sides.at(sides), flow_sides.at(sides));
  }

  int dimensions;
  std::string_view lattice;
  bool in_flow;
  Vector<int> cells{};
  std::string grains;
  Vector<std::string> waves;
  bool is_open = false;
  int sides = 0;
  double peclet = 1;
};

/// Calls `test` with some cases for each lattice in a given velocity, and for each lattice of a
/// flow.
template <class Test>
void for_random_transport(unsigned seed, int trials, Test test) {
  Random random(seed);
  for (const Model& model : all_models()) {
    for (int trial = 0; trial < trials && scalar_model_of(model) != nullptr; ++trial) {
      const RandomTransport transport(random, model, model.kind == Kind::flow);
      SCOPED_TRACE(transport.yaml(0, 1));
      test(transport);
    }
  }
}

double sum_of(const PartRecord& record, const std::string& prefix) {
  double sum = 0;
  for (const auto& [key, value] : record.values) sum += key.starts_with(prefix) ? value : 0;
  return sum;
}

TEST(Transport, AUniformScalarStaysUniform) {
  for_random_transport(1, 3, [](const RandomTransport& transport) {
    for (const auto& [precision, tolerance] : {std::pair("float64", 1e-10), {"float32", 1e-5}}) {
      // Bounds and a background would each hide a fault.
      Plan plan = plan_of(transport.yaml(0.7, 0), {fmt::format("precision={}", precision),
                                                   "scalars.dye.bounds=none", "time.steps=10000"});
      plan = without_background(std::move(plan));
      Simulation simulation = simulate(plan);
      EXPECT_NEAR(recorded(simulation, "dye", "min"), 0.7, tolerance);
      EXPECT_NEAR(recorded(simulation, "dye", "max"), 0.7, tolerance);
    }
  });
}

TEST(Transport, AUniformScalarStaysUniformInAnUnsteadyStream) {
  for_random_transport(2, 1, [](const RandomTransport& transport) {
    Plan plan = plan_of(transport.yaml(0.7, 0, " * sin(t / 7)"),
                        {"scalars.dye.bounds=none", "time.steps=2000"});
    plan = without_background(std::move(plan));
    Simulation simulation = simulate(plan);
    EXPECT_NEAR(recorded(simulation, "dye", "min"), 0.7, 1e-5);
    EXPECT_NEAR(recorded(simulation, "dye", "max"), 0.7, 1e-5);
  });
}

TEST(Transport, NoValueLeavesTheRange) {
  for_random_transport(3, 12, [](const RandomTransport& transport) {
    const bool unsteady = transport.cells[0] % 4 == 0;
    Simulation simulation(
        plan_of(transport.yaml(0, 1, unsteady ? " * cos(t / 3)" : ""), {"time.steps=1000"}),
        Backend("cpu"));
    while (simulation.step() < (unsteady ? 300 : 3000)) {
      simulation.advance(1 + simulation.step() / 20);
      const Statistics& dye = simulation.statistics(simulation.plan().setup().scalars[0].index);
      ASSERT_GE(dye.min, -1e-6) << "in step " << simulation.step();
      ASSERT_LE(dye.max, 1 + 1e-6) << "in step " << simulation.step();
    }
  });
}

TEST(Transport, ASourceAFluxOrDecayWidensOnlyTheSideThatItPushes) {
  for_random_transport(4, 2, [](const RandomTransport& transport) {
    const auto range_with = [&](const std::string& push) {
      Simulation simulation(plan_of(transport.yaml(1, 1), {"scalars.dye." + push}), Backend("cpu"));
      ValueRange range;
      for (; simulation.step() < 400; simulation.advance(4)) {
        const Statistics& dye = simulation.statistics(simulation.plan().setup().scalars[0].index);
        range = range + ValueRange{dye.min, dye.max};
      }
      return range;
    };
    const ValueRange heated = range_with("source=50 * (x < 4)");
    EXPECT_GE(heated.least, 1 - 1e-6);
    EXPECT_GT(heated.most, 2.001);
    const ValueRange drained = range_with("boundaries.solid={flux: -50}");
    EXPECT_LE(drained.most, 2 + 1e-6 * drained.width());
    const ValueRange decayed = range_with("decay=1");
    EXPECT_GE(decayed.least, -1e-6);
    EXPECT_LT(decayed.least, 0.999);
    EXPECT_LE(decayed.most, 2 + 1e-6);
  });
}

TEST(Transport, ADotLeavesThroughAnOutflowWithoutBounds) {
  for (const char* lattice : {"D2Q5", "D2Q9", "D3Q7", "D3Q15", "D3Q19"}) {
    for (const double diffusivity : {0.03, 0.003, 0.0003}) {
      Simulation simulation = simulate(plan_of(
          dot_case(lattice, diffusivity, {0.1, 0.03, 0}, 2000, "auto"),
          {"domain.cells=" + yaml_list<int>({48, 8, 2}, lattice[1] - '0'),
           "scalars.dye.bounds=none", "scalars.dye.boundaries={x-: {value: 0}, x+: outflow}"}));
      EXPECT_LT(recorded(simulation, "dye", "max"), 1e-3) << lattice << " " << diffusivity;
    }
  }
}

TEST(Transport, TheTotalChangesByTheRecordedFluxesAlone) {
  for_random_transport(5, 6, [](const RandomTransport& transport) {
    const std::string time = transport.cells[0] % 2 == 0 ? " * cos(t)" : "";
    Simulation simulation(plan_of(transport.yaml(transport.sides == 1 ? 300 : 0, 1, time),
                                  {"precision=float64", "time.steps=60"}),
                          Backend("cpu"));
    double before = recorded(simulation, "dye", "total");
    while (simulation.step() < 60) {
      simulation.advance(1);
      const PartRecord dye = take_records(simulation).back();
      ASSERT_NEAR(dye["total"] - before, sum_of(dye, "flux.") * simulation.plan().units.time,
                  1e-13 * before)
          << "in step " << simulation.step();
      before = dye["total"];
    }
  });
}

TEST(Transport, AddingAConstantAddsItToTheResult) {
  for_random_transport(6, 3, [](const RandomTransport& transport) {
    Simulation exact =
        simulate(plan_of(transport.yaml(0, 0.01), {"precision=float64", "time.steps=60"}));
    const Field expected = exact.field("dye");
    const auto error_with = [&](double low, const char* precision, bool with_background) {
      Plan plan = plan_of(transport.yaml(low, 0.01),
                          {fmt::format("precision={}", precision), "time.steps=60"});
      if (!with_background) plan.parts.back().form.background = 0;
      Simulation simulation = simulate(plan);
      // The fluid that passes a face carries the constant with it, so only a wall has the same
      // flux.
      if (transport.sides > 0) {
        EXPECT_NEAR(recorded(simulation, "dye", "flux.y-"), recorded(exact, "dye", "flux.y-"),
                    1e-5 * (1 + 1 / transport.peclet));
      }
      const Field dye = simulation.field("dye");
      double error = 0;
      for (Index n = 0; n < dye.size(); ++n) {
        if (!plan.grid().is_solid(n))
          error = std::max(error, std::abs(dye[n] - low - expected[n]) / 0.01);
      }
      return error;
    };
    EXPECT_LT(error_with(300, "float64", true), 1e-8);
    EXPECT_LT(error_with(3, "float64", false), 1e-8);
    EXPECT_LT(error_with(300, "float32", true), 3 * error_with(0, "float32", true) + 1e-6);
  });
}

TEST(Transport, AClosedBoxKeepsItsTotalInFloat32) {
  for_random_transport(7, 1, [](RandomTransport transport) {
    transport.is_open = false;
    transport.sides = 1;
    Simulation simulation(plan_of(transport.yaml(0, 1)), Backend("cpu"));
    const double total = recorded(simulation, "dye", "total");
    simulation.advance(10'000);
    EXPECT_NEAR(recorded(simulation, "dye", "total") / total, 1, 1e-5);
  });
}

TEST(Transport, TheUnitOfTheScalarDoesNotMatter) {
  Random random(8);
  const RandomTransport transport(random, find_model(Kind::scalar, "D2Q9"), false);
  const Field expected = simulate(plan_of(transport.yaml(0, 1), {"time.steps=60"})).field("dye");
  for (const int exponent : {-80, 80}) {
    const double unit = std::ldexp(1, exponent);
    Field dye = simulate(plan_of(transport.yaml(0, unit), {"time.steps=60"})).field("dye");
    dye.rescale(1 / unit);
    EXPECT_LT(difference(dye, expected).relative(), 1e-5) << unit;
  }
}

/// Projects the velocity of a case's scalar, and checks every cell.
Projector::Result project_and_check(const Plan& plan) {
  const ScalarCase& scalar = plan.setup().scalars.front();
  const Grid& grid = plan.grid();
  SideVelocity sides(grid, scalar.boundaries.periodic(),
                     open_sides_of(scalar, grid, plan.parts.front().advection.openings));
  sample_sides(scalar.velocity, 0, sides);
  const Projector::Result result = Projector(host_arrays(), Precision::float64).project(sides);
  const double largest =
      sum_over_fluid<ValueRange>(grid, [&](ValueRange& range, const Cell& cell, Index n) {
        const std::array<double, 6> u = sides.around(cell, n);
        range.include(std::abs(u[1] - u[0] + u[3] - u[2] + u[5] - u[4]));
      }).most;
  EXPECT_LT(largest, 1e-12);
  return result;
}

TEST(Projection, RemovesAGradientAndNothingElse) {
  // The two parts are orthogonal and of the same size, so the change is √½.
  const Plan plan = plan_of(dot_case("D2Q9", 0.1, {}, 1, "bgk", 32),
                            {"scalars.dye.divergence_free=true",
                             "scalars.dye.velocity=[0.02 * sin(pi*x/16) + 0.02 * sin(pi*y/8), 0]"});
  EXPECT_NEAR(project_and_check(plan).change, std::sqrt(0.5), 1e-12);
  EXPECT_THAT(plan.warnings, ::testing::ElementsAre(HasSubstr("had to change by 71%")));
}

TEST(Projection, TakesAsManyIterationsOnAnyGrid) {
  std::vector<int> iterations;
  for (const int cells : {16, 64}) {
    // Many of these pores are closed pockets, and the open faces let in more than they let out.
    const Plan plan = plan_of(
        dot_case("D3Q7", 0.1, {}, 1, "bgk", cells),
        {"geometry={formula: sin(0.9*x) * sin(0.8*y + sin(z)) * sin(0.7*z + sin(x)) + 0.2 * "
         "sin(x*y*z) > 0}",
         "scalars.dye.divergence_free=true", "scalars.dye.velocity=[0.01 / (1 + x), 0.001, 0]",
         "scalars.dye.boundaries={x-: {value: 1}, x+: outflow}"});
    iterations.push_back(project_and_check(plan).iterations);
  }
  std::cout << fmt::format("iterations: {}\n", fmt::join(iterations, ", "));
  EXPECT_GT(iterations[0], 0);
  EXPECT_LT(iterations[1], 2 * iterations[0]);
}

}  // namespace

}  // namespace advecta::internal::test
