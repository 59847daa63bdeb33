// The conditions on the faces of the box and on the surface of the solid.
#pragma once

#include <algorithm>

#include "boundary/condition.hpp"

namespace advecta::internal {

/// A part of a surface, and its condition.
struct Patch {
  std::shared_ptr<const Condition> condition;
  Profile where{1};  ///< not zero on the patch
};

struct Boundaries {
  /// The first patch whose `where` holds applies, and the last holds everywhere. A periodic face
  /// has none.
  PerSurface<std::vector<Patch>> surfaces;

  Vector<bool> periodic() const {
    return {surfaces[0].empty(), surfaces[2].empty(), surfaces[4].empty()};
  }
  bool has_faces() const { return periodic() != Vector<bool>{true, true, true}; }

  const Condition& at(int surface, const Vector<double>& position) const {
    const auto holds = [&](const Patch& patch) { return patch.where(position, 0) != 0; };
    return *std::ranges::find_if(surfaces[surface], holds)->condition;
  }

  template <class Predicate>
  bool any_on(int surface, Predicate predicate) const {
    return std::ranges::any_of(surfaces[surface], [&](const Patch& patch) {
      return static_cast<bool>(std::invoke(predicate, *patch.condition));
    });
  }

  template <class Predicate>
  bool any_condition(Predicate predicate) const {
    for (int surface = 0; surface < std::ssize(surfaces); ++surface) {
      if (any_on(surface, predicate)) return true;
    }
    return false;
  }

  bool is_unsteady() const { return any_condition(&Condition::is_unsteady); }

  bool is_open(int surface) const {
    return any_on(surface, [](const Condition& c) { return c.passage() != Passage::closed; });
  }
  /// The axis whose two faces are open, if all other surfaces are closed.
  std::optional<int> through_axis() const {
    std::vector<int> open;
    for (int surface = 0; surface < std::ssize(surfaces); ++surface) {
      if (is_open(surface)) open.push_back(surface);
    }
    return open.size() == 2 && open[0] / 2 == open[1] / 2 ? std::optional(open[0] / 2)
                                                          : std::nullopt;
  }

  /// The value or the pressure of a face that holds one number all over.
  std::optional<double> uniform_level(int face) const {
    if (surfaces[face].size() != 1) return std::nullopt;
    const Profile* level = surfaces[face].front().condition->level();
    return level != nullptr ? level->constant() : std::nullopt;
  }
};

/// The side of a fluid cell that lies in a surface.
struct BoundarySide {
  Cell cell{};
  int face = 0;  ///< of the cell, numbered like those of the box
  int surface = 0;
  Vector<double> position{};  ///< of its centre
  const Condition* condition = nullptr;
};

/// Visits those of this rank's own cells, in order.
void for_each_side(const Grid& grid, const Boundaries& boundaries,
                   const std::function<void(const BoundarySide&)>& visit);

/// Reads the key `boundaries` of a scalar or of the flow.
Boundaries read_boundaries(const Entry& entry, Kind kind, int dimensions, bool has_solid);

}  // namespace advecta::internal
