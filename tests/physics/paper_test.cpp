// The experiments of Lallemand, Dubois and Luo (2022), from the files in cases/.
#include "analysis/dispersion.hpp"
#include "physics/measures.hpp"

namespace advecta::internal::test {
namespace {

double printed(std::string_view what, double value) {
  std::cout << fmt::format("{}: {:.5g}\n", what, value);
  return value;
}

TEST(Paper, TheDotStaysRoundUnderEitherIsotropyCondition) {
  Simulation simulation = simulate(plan_of_example("paper-dot"));
  const auto out_of_round = [&](const char* name) {
    return printed(name, Plane(simulation.field(name)).out_of_round());
  };
  EXPECT_LT(out_of_round("usual_heat_flux"), 0.005);
  EXPECT_LT(out_of_round("paired_rates"), 0.005);
  EXPECT_GT(out_of_round("neither"), 0.05);
}

/// Isotropic anomalous advection still skews a vortex along the stream. The five lobes that the
/// square grid adds to that are what the condition removes.
TEST(Paper, TheD2Q9VortexLosesTheGridsSymmetryUnderTheCondition) {
  const auto five_lobes = [](const char* name) {
    return printed(name, Plane(simulate(plan_of_example(name)).field("vorticity")).lobed(5));
  };
  EXPECT_LT(five_lobes("paper-vortex-d2q9-isotropic"), 0.005);
  EXPECT_GT(five_lobes("paper-vortex-d2q9-plain"), 0.03);
}

/// The scheme's parameters are fitted to these values; the theory's column is not.
TEST(Paper, TheD2Q13ShearWavesLagAsInItsTable) {
  struct Row {
    int nx, ny;
    double simulated, theory;
  };
  for (const auto& [name, rows] :
       {std::pair("paper-shear-oblique",
                  std::array<Row, 2>{{{5, 12, 0.9959, 0.9960}, {10, 24, 0.9827, 0.9840}}}),
        {"paper-shear-axial", {{{13, 0, 0.9915, 0.9917}, {26, 0, 0.9652, 0.9666}}}}}) {
    const Plan plan = plan_of_example(name);
    Simulation simulation(plan, Backend("cpu"));
    simulation.advance(200);
    const Field before = simulation.field("vorticity");
    simulation.advance(800);
    const Field after = simulation.field("vorticity");
    for (const Row& row : rows) {
      const Vector<double> k{2 * pi * row.nx / 240, 2 * pi * row.ny / 240, 0};
      const auto amplitude = [&](const Field& field) {
        Amplitude sum = 0;
        for (Index n = 0; n < cell_count(field.cells()); ++n) {
          const Cell cell = cell_at(field.cells(), n);
          sum += field[3 * n + 2] * std::polar(1.0, -k[0] * cell[0] - k[1] * cell[1]);
        }
        return sum;
      };
      const double length = std::sqrt(dot(k, k));
      const double exact_phase = 0.05 * length * 800;
      const double lag =
          std::arg(amplitude(after) / amplitude(before) * std::polar(1.0, exact_phase));
      EXPECT_NEAR(printed("simulated", 1 - lag / exact_phase), row.simulated, 2e-4);

      const Vector<double> direction = scaled(k, 1 / length);
      const LongWave wave =
          Dispersion(plan.parts[0].choice.scheme, scaled(direction, 0.05)).long_wave(direction);
      EXPECT_NEAR(printed("third order", 1 + wave.dispersion / 0.05 * length * length), row.theory,
                  1e-3);
    }
  }
}

TEST(Paper, TheD2Q13VortexIsRoundOnlyAtRest) {
  const auto out_of_round = [](const char* name) {
    return printed(name, Plane(simulate(plan_of_example(name)).field("vorticity")).out_of_round());
  };
  EXPECT_LT(out_of_round("paper-vortex-d2q13-at-rest"), 0.005);
  EXPECT_GT(out_of_round("paper-vortex-d2q13-moving"), 0.03);
}

TEST(Paper, TheRightQFreesTheViscosityFromTheVelocity) {
  const auto viscosity = [](const Overrides& overrides) {
    const Field u = simulate(plan_of_example("paper-viscosity-d2q13", overrides)).field("velocity");
    return -std::log(std::hypot(u.vector(0)[1], u.vector(50)[1]) / 1e-6) / 4000 /
           std::pow(2 * pi / 200, 2);
  };
  EXPECT_NEAR(viscosity({}) / 0.1, 1, 3e-4);
  // 1 − 12 (7 + 6q) V² / (77 (3 + c1))
  EXPECT_NEAR(viscosity({"flow.scheme.q=0"}) / 0.1, 1 - 12 * 7 * 0.0225 / (77 * 2), 3e-4);
}

class FourierVortex : public ::testing::Test {
 protected:
  /// The initial vorticity, with each wave multiplied by exp(rate(k) · steps).
  template <class Rate>
  Plane evolved(Rate rate) const {
    Plane plane(Simulation(plan, Backend("cpu")).field("vorticity"));
    plane.transform(-1);
    for (Index n = 1; n < std::ssize(plane.values); ++n) {
      const Vector<double> k = plane.k(n);
      plane.values[n] *= dot(k, k) < 4 ? std::exp(rate(k) * static_cast<double>(plan.steps)) : 0;
    }
    plane.transform(1);
    return plane;
  }

  /// With the phase speed multiplied by `g`.
  Amplitude ideal_rate(const Vector<double>& k, double g = 1) const {
    return {-part.regime.transport * dot(k, k), -g * dot(k, part.regime.velocity)};
  }

  static double distance(const Plane& a, const Plane& b) {
    double error = 0;
    double norm = 0;
    for (std::size_t n = 0; n < a.values.size(); ++n) {
      error += std::norm(a.values[n] - b.values[n]);
      norm += std::norm(b.values[n]);
    }
    return std::sqrt(error / norm);
  }

  const Plan plan = plan_of_example("paper-fourier-vortex");
  const PartPlan& part = plan.parts.front();
};

TEST_F(FourierVortex, TheModelOfFigure5DistortsIt) {
  const Plane ideal = evolved([&](const Vector<double>& k) { return ideal_rate(k); });
  const Plane model = evolved([&](const Vector<double>& k) {
    const double angle = std::atan2(k[1], k[0]);
    return ideal_rate(k, 1 + 0.01 * (std::cos(4 * angle) - std::cos(2 * angle)) * dot(k, k));
  });
  EXPECT_LT(printed("ideal", ideal.out_of_round()), 0.005);
  EXPECT_GT(printed("figure 5", model.out_of_round()), 0.03);
}

TEST_F(FourierVortex, TheSchemesOwnDispersionPredictsTheSimulation) {
  const Dispersion dispersion(part.choice.scheme, part.regime.velocity);
  const Plane predicted = evolved([&](const Vector<double>& k) {
    const double length = std::sqrt(dot(k, k));
    return dispersion.rates(scaled(k, 1 / length), std::array{length / 3, 2 * length / 3, length})
        .back();
  });
  const Plane simulated(simulate(plan).field("vorticity"));
  const Plane ideal = evolved([&](const Vector<double>& k) { return ideal_rate(k); });
  EXPECT_GT(printed("from the ideal", distance(simulated, ideal)), 0.1);
  EXPECT_LT(printed("from the prediction", distance(simulated, predicted)), 0.01);
}

}  // namespace
}  // namespace advecta::internal::test
