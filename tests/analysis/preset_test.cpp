// Each preset has the property that it is named for, as the eigenvalues show it.
#include "analysis/dispersion.hpp"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

/// Slow, so that the terms in V³ do not count.
constexpr Vector<double> creeping{8e-4, 5e-4, 3e-4};

Findings findings_of(const Plan& plan) {
  const PartPlan& part = plan.parts.front();
  EXPECT_TRUE(part.choice.stability.stable());
  return Dispersion(part.choice.scheme, part.regime.velocity).findings();
}

Plan flow_plan(const Model& model, double viscosity, std::string_view scheme) {
  return plan_of(
      fmt::format("domain: {{cells: {}}}\ntime: {{steps: 1}}\n"
                  "flow: {{lattice: {}, viscosity: {}, scheme: {}, initial: {{velocity: {}}}}}",
                  yaml_list<int>({8, 8, 8}, model.dimensions), model.lattice, viscosity, scheme,
                  yaml_list(creeping, model.dimensions)));
}

TEST(ScalarPresets, CancelWhatTheyPromise) {
  for (const Model& model : all_models()) {
    if (model.kind != Kind::scalar) continue;
    for (const double diffusivity : {0.01, 0.07}) {
      SCOPED_TRACE(fmt::format("{} at {}", model.lattice, diffusivity));
      const auto findings = [&](std::string_view scheme) {
        return findings_of(plan_of(dot_case(model.lattice, diffusivity, creeping, 1, scheme)));
      };
      EXPECT_GT(findings("trt").advection_worst, 1e-2);
      EXPECT_LT(findings("{name: isotropic, sigma: {energy: 0.4}}").advection_anisotropy, 1e-4);
      EXPECT_LT(findings("cubic-2").advection_worst, 1e-4);
      const Findings::Range hyper = findings("quartic").hyper_diffusivity;
      EXPECT_LT(std::max(-hyper.least, hyper.most), 1e-5);
      if (!model.has(Parameter::d1)) continue;
      EXPECT_LT(findings("{name: cubic-1, sigma: {stress: 0.02}}").advection_worst, 1e-4);
      EXPECT_LT(findings("{name: isotropic, d1: -0.9}").advection_anisotropy, 1e-4);
    }
  }
}

TEST(ScalarPresets, BgkAndTrtHaveTheirRates) {
  const PerGroup<double> bgk =
      plan_of(dot_case("D3Q19", 0.1, {}, 1, "bgk")).parts[0].choice.scheme.sigma;
  const PerGroup<double> trt = plan_of(dot_case("D3Q19", 0.1, {}, 1, "{name: trt, magic: 0.15}"))
                                   .parts[0]
                                   .choice.scheme.sigma;
  for (const Group group : {Group::flux, Group::heat_flux, Group::skew}) {
    EXPECT_NEAR(bgk[group], 0.3, 1e-14);
    EXPECT_NEAR(trt[group], 0.3, 1e-14);
  }
  for (const Group group :
       {Group::energy, Group::stress, Group::stress_energy, Group::energy_square}) {
    EXPECT_NEAR(bgk[group], 0.3, 1e-14);
    EXPECT_NEAR(trt[group], 0.5, 1e-14);
  }
}

TEST(ScalarPresets, ChooseTheirFreeValuesForStability) {
  // With every σ at 1/√12 this case is unstable.
  const Plan plan = plan_of(dot_case("D3Q19", 0.001, {0.08, 0.048, 0.036}, 1000, "cubic-2"));
  const Scheme& scheme = plan.parts[0].choice.scheme;
  EXPECT_TRUE(check_stability(scheme, plan.parts[0].regime.velocities, 8).stable());
  EXPECT_LT(Dispersion(scheme, creeping).findings().advection_worst, 1e-4);
}

TEST(FlowPresets, CancelWhatTheyPromise) {
  const double special = 1 / std::sqrt(108.0);
  for (const Model& model : all_models()) {
    if (model.kind != Kind::flow) continue;
    SCOPED_TRACE(model.lattice);
    const double viscosity = model.has(Parameter::c1) ? 0.13 : special;
    EXPECT_GT(findings_of(flow_plan(model, 0.03, "bgk")).advection_anisotropy, 5e-3);
    EXPECT_LT(findings_of(flow_plan(model, 0.03, "isotropic")).advection_anisotropy, 2e-4);
    EXPECT_LT(findings_of(flow_plan(model, viscosity, "cubic-2")).advection_worst, 2e-4);
    const Findings::Range hyper =
        findings_of(flow_plan(model, viscosity, "quartic")).hyper_diffusivity;
    EXPECT_LT(std::max(-hyper.least, hyper.most), 1e-5);
  }
}

TEST(Presets, WithoutASolutionAreRefusedWithTheReason) {
  EXPECT_THAT(refusal_of(dot_case("D3Q7", 0.01, {}, 1, "cubic-1")),
              AllOf(HasSubstr("case.yaml:9: scalars.dye.scheme: 'cubic-1' has no solution"),
                    HasSubstr("heat flux")));
  EXPECT_THAT(refusal_of(dot_case("D2Q9", 0.5, {}, 1, "quartic")),
              HasSubstr("diffusivity below 0.2887"));
  EXPECT_THAT(refusal_of(dot_case("D2Q9", 0.01, {}, 1, "{name: cubic-1, sigma: {stress: 1}}")),
              HasSubstr("sigma.energy = -0.94"));
  EXPECT_THAT(refusal_of(dot_case("D2Q9", 0.01, {}, 1, "{name: cubic-1, d1: 0}")),
              HasSubstr("it needs d1 = -1"));
  EXPECT_THAT(
      [] { flow_plan(find_model(Kind::flow, "D2Q9"), 0.01, "quartic"); },
      ::testing::ThrowsMessage<std::runtime_error>(HasSubstr("only at a viscosity of 0.096225")));
}

}  // namespace
}  // namespace advecta::internal::test
