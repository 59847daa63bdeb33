// Which arrays on the grid a problem needs. The storage allocates them, and `check` counts them.
#pragma once

#include <map>

#include "core/solver.hpp"

namespace advecta::internal {

enum class Role {
  populations,
  velocity,  ///< a given one at the centres; for the flow, the momentum that carries scalars
  source,
  force,
  kept,
  buoyant_scalar,
  arrivals,  ///< of the flow; see `FlowDrive::arrived`
  // Those of `Settling`.
  sent,
  gain,
  shift,
  added,
  stiffness,
};

inline Role role_of(Input input) {
  constexpr std::array roles{Role::velocity, Role::source, Role::force, Role::kept,
                             Role::buoyant_scalar};
  return roles.at(static_cast<std::size_t>(input));
}

/// A part, and what the array is to it.
using ArrayKey = std::pair<int, Role>;

/// The values that a cell has in each array.
using ArrayList = std::map<ArrayKey, int>;

/// In sparse storage, parts with the same lattice and the same periodic axes share a list of cells.
using StreamingKey = std::pair<std::string_view, Vector<bool>>;

inline StreamingKey streaming_key(const Part& part) {
  return {part.scheme.model->lattice, part.periodic};
}

/// Those that a part needs, some of which are the flow's.
inline ArrayList arrays_of(int index, const Part& part, bool keeps_arrivals) {
  const Model& model = *part.scheme.model;
  ArrayList arrays{{{index, Role::populations}, model.size}};
  if (part.carrier != Carrier::uniform && !part.form.on_links)
    arrays[{part.carrier == Carrier::flow ? 0 : index, Role::velocity}] = model.dimensions;
  if (part.has_weights_of_flow() && keeps_arrivals) arrays[{0, Role::arrivals}] = model.size;
  if (part.has_source_field) arrays[{index, Role::source}] = 1;
  if (part.has_force_field) arrays[{index, Role::force}] = model.dimensions;
  if (part.has_live_rates) arrays[{index, Role::kept}] = model.dimensions;
  if (part.buoyancy) arrays[{index, Role::buoyant_scalar}] = 1;
  if (!part.settles || part.is_flow()) return arrays;
  arrays[{index, Role::sent}] = model.size;
  for (const Role role : {Role::gain, Role::shift, Role::added}) arrays[{index, role}] = 1;
  if (part.has_source_field) arrays[{index, Role::stiffness}] = 1;
  return arrays;
}

}  // namespace advecta::internal
