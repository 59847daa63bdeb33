// The key `geometry.openings`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "case/sections.hpp"
#include "core/vectors.hpp"

namespace advecta::internal {
namespace {

/// A point on an edge is as near to two patches, so their centres count a little too.
const FlatPatch* patch_near(const Entry& entry, const std::vector<FlatPatch>& patches) {
  const std::optional<Vector<double>> point = entry.vector(3);
  if (!point) return nullptr;
  if (patches.empty()) {
    entry.fail("the mesh has no flat patch; close each opening with a flat cap");
    return nullptr;
  }
  const FlatPatch& patch = *std::ranges::min_element(patches, {}, [&](const FlatPatch& p) {
    return p.distance_to(*point) + 1e-3 * length_of(minus(p.centre, *point));
  });
  if (patch.distance_to(*point) <= 3 * std::sqrt(patch.area)) return &patch;
  entry.fail(fmt::format(
      "no flat patch of the mesh is near this point; the nearest has its centre at [{:.4g}]. "
      "Give the point after 'scale' and 'translate', as 'advecta check' lists the patches",
      fmt::join(patch.centre, ", ")));
  return nullptr;
}

}  // namespace

std::vector<NamedPatch> read_openings(const Entry& entry, const std::vector<FlatPatch>& patches) {
  std::vector<NamedPatch> openings;
  if (!entry.expect_map()) return openings;
  for (const Entry& item : entry.children()) {
    check_surface_name(item, item.key());
    item.expect_map({"near"});
    const FlatPatch* patch = patch_near(item.required("near"), patches);
    for (const NamedPatch& other : openings) {
      if (patch != nullptr && other.patch.numbers == patch->numbers)
        item.fail(fmt::format("it is the same patch as '{}'", other.name));
    }
    // Even without a patch, the name is known to the boundaries that use it.
    openings.push_back({item.key(), patch != nullptr ? *patch : FlatPatch()});
  }
  if (openings.size() + surface_names.size() > most_accounts) entry.fail(too_many_names());
  return openings;
}

}  // namespace advecta::internal
