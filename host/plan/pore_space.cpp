#include "plan/pore_space.hpp"

#include <fmt/format.h>
#include <map>

#include "geometry/flood.hpp"

namespace advecta::internal {
namespace {

/// Along which a part is driven: between two open faces, or by a force around a periodic box.
std::optional<int> driven_axis(const Case& setup, int part) {
  const Boundaries& boundaries = setup.part(part).boundaries;
  if (const std::optional<int> axis = boundaries.through_axis()) return axis;
  if (!setup.flow || part != 0 || std::ranges::count(setup.flow->force, 0.0) != 2)
    return std::nullopt;
  for (int axis = 0; axis < 3; ++axis) {
    if (setup.flow->force[axis] != 0 && boundaries.periodic()[axis]) return axis;
  }
  return std::nullopt;
}

}  // namespace

void survey_pore_space(Plan& plan) {
  const Case& setup = plan.setup();
  std::map<std::pair<Vector<bool>, int>, double> known;
  for (int part = 0; part < setup.part_count() && setup.geometry; ++part) {
    const std::optional<int> axis = driven_axis(setup, part);
    if (!axis || plan.domain_of(part).conducts_in_solid()) continue;
    const std::pair key(setup.part(part).boundaries.periodic(), *axis);
    if (!known.contains(key)) known[key] = connected_porosity(plan.grid(), key.first, *axis);
    plan.parts[part].connected_porosity = known[key];
    if (!plan.parts[part].is_blocked()) continue;
    plan.warnings.push_back(fmt::format(
        "{0}: no path through the fluid joins the faces {1}- and {1}+, so nothing passes between "
        "them. If that is a surprise, check 'fluid' in the geometry, or use a finer grid",
        plan.parts[part].name, "xyz"[*axis]));
  }
}

}  // namespace advecta::internal
