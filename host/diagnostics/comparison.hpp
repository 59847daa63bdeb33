// Running one case on two back ends.
#pragma once

#include "simulation/simulation.hpp"

namespace advecta::internal {

struct FieldDifference {
  std::string name;
  double largest = 0;  ///< NaN if either field holds one
  /// The largest magnitude in either field. For vorticity it is at least the top speed over the
  /// spacing, since differences of the velocity are no more exact than that.
  double scale = 0;
  Cell where{};

  double relative() const { return largest == 0 ? 0 : largest / scale; }
  bool within(double tolerance) const { return relative() <= tolerance; }
};

FieldDifference difference(const Field& a, const Field& b);

/// Of every field that the case has, in their present state.
std::vector<FieldDifference> compare_fields(Simulation& a, Simulation& b);

}  // namespace advecta::internal
