// Diffusion and flow through pores a few cells wide, where the scheme decides where a wall lies.
#include "physics/measures.hpp"

namespace advecta::internal::test {
namespace {

constexpr int side = 12;

Plan plan_in_pores(const std::string& part) {
  return plan_of(fmt::format(
      "domain: {{cells: [{0}, {0}, {0}], spacing: 1}}\nprecision: float64\n"
      "geometry: {{formula: sin(x * pi / 3) + sin(y * pi / 3 + 1) + sin((x + z) * pi / 6) > 0.3}}\n"
      "{1}",
      side, part));
}

double property_of(const Plan& plan, const std::string& name) {
  Simulation simulation = simulate(plan);
  const Record properties = medium_properties(plan, 0, take_records(simulation).front());
  const auto found = std::ranges::find(properties, name, &Record::value_type::first);
  return found == properties.end() ? std::nan("") : found->second;
}

/// D_eff/D between the values 1 below and 0 above along z, by finite volumes and Gauss-Seidel.
double finite_volume_diffusivity(const Grid& grid) {
  std::vector<double> values(cell_count(grid.cells));
  const auto settle = [&](Index n) {
    const Cell cell = cell_at(grid.cells, n);
    double sum = cell[2] == 0 ? 2 : 0;
    double conductance = cell[2] == 0 || cell[2] == side - 1 ? 2 : 0;
    for (int face = 0; face < 6; ++face) {
      Cell other = cell;
      const int moved = other[face / 2] += face % 2 == 0 ? -1 : 1;
      if (moved < 0 || moved == side || grid.is_solid(dense_index(grid.cells, other))) continue;
      sum += values[dense_index(grid.cells, other)];
      conductance += 1;
    }
    if (conductance > 0 && !grid.is_solid(n)) values[n] = sum / conductance;
  };
  for (int sweep = 0; sweep < 3000; ++sweep) {
    for (Index n = 0; n < std::ssize(values); ++n) settle(n);
  }
  double outflow = 0;
  for (const double value : std::span(values).last(std::size_t{side} * side)) outflow += 2 * value;
  return outflow / side;
}

TEST(Pores, TheEffectiveDiffusivityIsThatOfFiniteVolumes) {
  for (const char* scheme :
       {"lattice: D3Q19", "lattice: D3Q15", "lattice: D3Q7", "lattice: D3Q7, scheme: bgk"}) {
    const Plan plan = plan_in_pores(fmt::format(
        "time: {{until_steady: 1e-7}}\nscalars: {{ion: {{{}, diffusivity: 1, boundaries: {{x-: "
        "no_flux, "
        "x+: no_flux, y-: no_flux, y+: no_flux, z-: {{value: 1}}, z+: {{value: 0}}}}}}}}",
        scheme));
    EXPECT_NEAR(property_of(plan, "relative_diffusivity") / finite_volume_diffusivity(plan.grid()),
                1, 1e-4)
        << scheme;
  }
}

/// Stokes flow has no viscosity in its permeability. BGK's walls move with it.
TEST(Pores, ThePermeabilityDoesNotDependOnTheViscosity) {
  const auto permeability = [](const char* scheme, double viscosity) {
    return property_of(
        plan_in_pores(fmt::format("time: {{until_steady: 1e-6, step: 1}}\n"
                                  "flow: {{scheme: {}, viscosity: {}, force: [0, 0, 1e-8]}}",
                                  scheme, viscosity)),
        "permeability");
  };
  EXPECT_NEAR(permeability("auto", 0.01) / permeability("auto", 0.1), 1, 1e-3);
  EXPECT_LT(permeability("bgk", 0.01) / permeability("bgk", 0.1), 0.9);
}

}  // namespace
}  // namespace advecta::internal::test
