// Series, eigenvalues and the engine, on the same plane waves; and the scan for unstable ones.
#include <Eigen/Eigenvalues>
#include <numbers>

#include "analysis/dispersion.hpp"
#include "analysis/equivalent_equation.hpp"
#include "analysis/split_matrix.hpp"
#include "case/write_case.hpp"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

using Rate = std::complex<double>;

/// The rate of the carried wave, by the equivalent equation.
Rate series_rate(const Scheme& scheme, const Vector<double>& velocity, const Vector<double>& k) {
  const int size = scheme.model->conserved;
  Eigen::MatrixXcd symbol = Eigen::MatrixXcd::Zero(size, size);
  for (const EquationTerm& term : equivalent_equation({scheme, velocity}, 6)) {
    Rate factor = 1;
    for (int a = 0; a < 3; ++a) {
      for (int n = 0; n < term.derivative[a]; ++n) factor *= Rate(0, k[a]);
    }
    for (int i = 0; i < size * size; ++i)
      symbol(i / size, i % size) += factor * term.coefficient[i / size][i % size].value();
  }
  const Eigen::VectorXcd rates =
      Eigen::ComplexSchur<Eigen::MatrixXcd>(symbol, false).matrixT().diagonal();
  Eigen::Index nearest = 0;
  (rates.array() - Rate(-scheme.transport() * dot(k, k), -dot(k, velocity)))
      .abs()
      .minCoeff(&nearest);
  return rates[nearest];
}

/// The rate of the wave (1, 2) in a box of 60 × 60 × 1. A flow's wave is a weak shear. The window
/// starts once the other modes have died, which for sound takes long, so the wave is read from the
/// vorticity and averaged.
Rate simulated_rate(const Scheme& scheme, const Vector<double>& velocity, const Vector<double>& k) {
  const Model& model = *scheme.model;
  const bool flow = model.kind == Kind::flow;
  const std::string wave = fmt::format("cos({}*x + {}*y)", k[0], k[1]);
  const Vector<std::string> sheared{fmt::format("{} + 2e-7*{}", velocity[0], wave),
                                    fmt::format("{} - 1e-7*{}", velocity[1], wave),
                                    fmt::format("{}", velocity[2])};
  const std::string common =
      fmt::format("lattice: {}, scheme: {}", model.lattice, scheme_yaml(scheme));
  const std::string part =
      flow ? fmt::format("flow: {{{}, viscosity: {}, initial: {{velocity: {}}}}}", common,
                         scheme.transport(), yaml_list(sheared, model.dimensions))
           : fmt::format("scalars: {{dye: {{{}, diffusivity: {}, velocity: {}, initial: {}}}}}",
                         common, scheme.transport(), yaml_list(velocity, model.dimensions), wave);
  Simulation simulation(
      plan_of(fmt::format("domain: {{cells: {}}}\ntime: {{steps: 1}}\nprecision: float64\n{}",
                          yaml_list<int>({60, 60, 1}, model.dimensions), part)),
      Backend("cpu"));
  const auto amplitude_after = [&](int steps) {
    simulation.advance(steps);
    const Field field = simulation.field(flow ? "vorticity" : "dye");
    Rate sum = 0;
    for (Index n = 0; n < cell_count(field.cells()); ++n) {
      const Cell cell = cell_at(field.cells(), n);
      sum += field[flow ? 3 * n + 2 : n] * std::polar(1.0, -k[0] * cell[0] - k[1] * cell[1]);
    }
    return sum;
  };
  const Rate before = amplitude_after(100);
  const Rate carried(0, -dot(k, velocity));
  return carried + std::log(amplitude_after(200) / before * std::exp(-200.0 * carried)) / 200.0;
}

TEST(PlaneWaves, ThreeRoutesAgreeOnRandomSchemes) {
  Random random(4);
  const Vector<double> k{2 * std::numbers::pi / 60, 4 * std::numbers::pi / 60, 0};
  const double length = std::sqrt(dot(k, k));
  for (const Model& model : all_models()) {
    for (int trial = 0; trial < 3; ++trial) {
      const Scheme scheme = random.scheme(model);
      // In the plane of the wave, a 3-D flow's two shear waves do not mix.
      const Vector<double> velocity =
          random.velocity(model.kind == Kind::flow ? 2 : model.dimensions, 0.08);
      SCOPED_TRACE(fmt::format("{} {}", model.lattice, scheme_yaml(scheme)));
      const Rate eigen =
          Dispersion(scheme, velocity).rates(scaled(k, 1 / length), std::array{length}).front();
      // The errors of the scheme itself are about 1e-5, and the first term left out is 1e-8.
      EXPECT_LT(std::abs(series_rate(scheme, velocity, k) - eigen), 2e-7);
      if (model.kind == Kind::flow && model.dimensions == 3)
        continue;  // `eigen` may be the other shear wave
      EXPECT_LT(std::abs(simulated_rate(scheme, velocity, k) - eigen),
                model.kind == Kind::flow ? 2e-7 : 1e-13);
    }
  }
}

TEST(PlaneWaves, FindingsMatchTheClosedForms) {
  Scheme scheme = Scheme::bgk(find_model(Kind::scalar, "D2Q9"), 0.1);
  scheme.sigma[Group::energy] = 0.5;
  scheme.sigma[Group::stress] = 0.7;
  const Findings isotropic = Dispersion(scheme, {6e-3, 8e-3, 0}).findings();
  EXPECT_NEAR(isotropic.diffusivity.least, 0.1, 1e-8);
  EXPECT_NEAR(isotropic.diffusivity.most, 0.1, 1e-8);
  // [−(2 + α) + 4 (α σ3 − 2 σ4) σ1 + 8 (4 + α) σ1²]/24
  EXPECT_NEAR(isotropic.advection_along, (4 * (-1 - 1.4) * 0.3 + 16 * 0.09) / 24, 1e-4);
  EXPECT_LT(isotropic.advection_anisotropy, 1e-4);
  scheme.parameters[Parameter::d1] = -0.5;
  EXPECT_GT(Dispersion(scheme, {6e-3, 8e-3, 0}).findings().advection_anisotropy, 5e-3);

  // Sound on D2Q9 with one rate: speed 1/√3, damping ν k².
  const LongWave sound = Dispersion(Scheme::bgk(find_model(Kind::flow, "D2Q9"), 0.05), {})
                             .long_wave({1, 0, 0}, Branch::sound);
  EXPECT_NEAR(sound.speed, std::numbers::inv_sqrt3, 1e-8);
  EXPECT_NEAR(sound.diffusivity, 0.05, 1e-8);
}

TEST(StabilityScan, NamesAWaveThatGrowsAtThePredictedRate) {
  const Plan plan =
      plan_of(dot_case("D2Q9", 0.001, {0.2, 0.1}, 1, "{alpha: -3.9, sigma: {energy: 0.05}}", 128),
              {"precision=float64",
               "scalars.dye.initial=mod(43758.5453 * sin(12.9898*x + 78.233*y), 1) - 0.5"});
  const Mode& worst = plan.parts[0].choice.stability.worst;
  ASSERT_TRUE(worst.grows());
  EXPECT_THAT(describe_instability(plan),
              AllOf(HasSubstr("the wave k = ("), HasSubstr("scheme: auto"), HasSubstr("--force")));

  const auto window = static_cast<Index>(100 / std::log(worst.radius));
  Simulation simulation(plan, Backend("cpu"));
  simulation.advance(window);
  const double before = recorded(simulation, "dye", "max");
  simulation.advance(window);
  EXPECT_NEAR(std::log(recorded(simulation, "dye", "max") / before), 100, 2);
}

TEST(StabilityScan, AgreesWithTheKnownLimits) {
  const Vector<double> velocity{0.08, 0.048, 0.036};
  const auto second_case = [&](double diffusivity) {
    Scheme scheme =
        plan_of(dot_case("D3Q19", 0.008, velocity, 1, "cubic-2")).parts[0].choice.scheme;
    scheme.fit_equilibrium(diffusivity);
    solve_for(
        scheme, Parameter::beta, [](const Scheme& s) { return s.raw_moment(2, 2); }, 0);
    return check_stability(scheme, std::vector<Vector<double>>(1, velocity)).stable();
  };
  EXPECT_TRUE(second_case(0.008));
  EXPECT_FALSE(second_case(0.001));
  // D2Q5's diffusivity along V turns negative at V² = 1/3.
  const Scheme small = Scheme::bgk(find_model(Kind::scalar, "D2Q5"), 0.2);
  EXPECT_FALSE(check_stability(small, std::vector<Vector<double>>(1, {0.58, 0, 0})).stable());
}

TEST(StabilityProof, NeverPassesASchemeWithAGrowingWave) {
  Random random(5);
  int proven = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const Model& model = all_models()[trial % 5];
    Scheme scheme = random.scheme(model);
    for (const Group group : model.relaxed_groups)
      scheme.sigma[group] = std::pow(10, random.real(-2.5, 0.5));
    const Vector<double> velocity = random.velocity(model.dimensions, random.real(0, 0.3));
    if (contraction_margins(scheme, velocity)[0] < 0) continue;
    ++proven;
    for (int wave = 0; wave < 30; ++wave) {
      EXPECT_LE(
          spectral_radius(scheme, velocity, random.velocity(model.dimensions, random.real(0, 5))),
          1 + 1e-12);
    }
  }
  EXPECT_THAT(proven, AllOf(::testing::Gt(40), ::testing::Lt(360)));
}

TEST(SpectralRadius, IsEstimatedToAFewPercentOfItsDistanceFromOne) {
  Random random(11);
  for (const Model& model : all_models()) {
    for (int trial = 0; trial < 40; ++trial) {
      const Scheme scheme = trial % 2 == 0 ? random.scheme(model)
                                           : Scheme::bgk(model, std::pow(10, random.real(-6, -1)));
      const LinearScheme linear(scheme, random.velocity(model.dimensions, random.real(0, 0.3)));
      const Vector<double> k = random.velocity(model.dimensions, random.real(0.05, 4));
      const double exact = linear.spectral_radius(k);
      EXPECT_NEAR(estimate_spectral_radius(linear.step(k)), exact,
                  0.08 * std::abs(exact - 1) + 1e-11);
    }
  }
}

}  // namespace
}  // namespace advecta::internal::test
