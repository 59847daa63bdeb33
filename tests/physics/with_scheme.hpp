// Runs a test with `auto` and with `bgk`.
#pragma once

#include "physics/measures.hpp"

namespace advecta::internal::test {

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

}  // namespace advecta::internal::test
