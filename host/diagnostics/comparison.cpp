#include "diagnostics/comparison.hpp"

#include <algorithm>
#include <cmath>

namespace advecta::internal {

FieldDifference difference(const Field& a, const Field& b) {
  FieldDifference result;
  Index worst = 0;
  for (Index i = 0; i < a.size() && !std::isnan(result.largest); ++i) {
    const double gap = std::abs(a[i] - b[i]);
    result.scale = std::max({result.scale, std::abs(a[i]), std::abs(b[i])});
    if (gap <= result.largest) continue;
    result.largest = gap;
    worst = i;
  }
  result.where = cell_at(a.cells(), worst / a.components());
  return result;
}

std::vector<FieldDifference> compare_fields(Simulation& a, Simulation& b) {
  std::vector<FieldDifference> all;
  double top_speed = 0;
  for (const std::string& name : a.plan().setup().field_names()) {
    FieldDifference& gap = all.emplace_back(difference(a.field(name), b.field(name)));
    gap.name = name;
    if (name == "velocity") top_speed = gap.scale;
    if (name == "vorticity") gap.scale = std::max(gap.scale, top_speed / a.plan().units.length);
  }
  return all;
}

}  // namespace advecta::internal
