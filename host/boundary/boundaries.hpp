// The conditions on the faces of the box and on the surface of the solid.
#pragma once

#include <algorithm>

#include "boundary/condition.hpp"
#include "geometry/shape.hpp"

namespace advecta::internal {

/// What the boundaries know of the case's geometry.
struct Solid {
  std::shared_ptr<const Shape> shape;  ///< null for a scan
  bool is_curved = false;              ///< otherwise its walls lie on the sides of the cells
  /// Along these axes a mesh ends with the box, so the solid closes each face without a condition.
  Vector<bool> closes_box{};
  std::vector<NamedPatch> openings;
};

/// A part of a surface, and its condition.
struct Patch {
  std::shared_ptr<const Condition> condition;
  Profile where{1};  ///< not zero on the patch
  int account = 0;
  std::string citation;  ///< empty if the case does not give the patch
};

struct Account {
  std::string name;
  int surface = 0;
};

struct Boundaries {
  /// The first patch whose `where` holds applies, and the last holds everywhere. A face has none if
  /// it is periodic or closed by the solid.
  std::vector<std::vector<Patch>> surfaces{surface_names.size()};
  /// Those of the surfaces in their order, then those of the named regions.
  std::vector<Account> accounts;
  std::array<bool, solid_surface> closed_by_solid{};
  std::shared_ptr<const Solid> solid;  ///< null without a geometry

  Vector<bool> periodic() const {
    const auto wraps = [&](int face) { return surfaces[face].empty() && !closed_by_solid[face]; };
    return {wraps(0), wraps(2), wraps(4)};
  }
  bool has_faces() const { return periodic() != Vector<bool>{true, true, true}; }
  const FlatPatch& opening(int surface) const {
    return solid->openings[surface - solid_surface - 1].patch;
  }
  /// Of a face or an opening. It may point either way.
  Vector<double> normal_of(int surface) const {
    if (surface > solid_surface) return opening(surface).normal;
    Vector<double> normal{};
    normal[surface / 2] = 1;
    return normal;
  }

  /// The surface that a link meets if it leaves through a face, or else `solid_surface`. The link
  /// is given by the centre of its cell and by its middle.
  int surface_at(int face, const Vector<double>& centre, const Vector<double>& middle) const;

  const Patch& patch_at(int surface, const Vector<double>& position) const {
    const auto holds = [&](const Patch& patch) { return patch.where(position, 0) != 0; };
    return *std::ranges::find_if(surfaces[surface], holds);
  }
  const Condition& at(int surface, const Vector<double>& position) const {
    return *patch_at(surface, position).condition;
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
  std::vector<Profile> unsteady_inputs() const;

  bool is_open(int surface) const {
    return any_on(surface, [](const Condition& c) { return c.passage() != Passage::closed; });
  }
  /// The axis whose two faces are open, if all other surfaces are closed.
  std::optional<int> through_axis() const {
    std::vector<int> open;
    for (int surface = 0; surface < std::ssize(surfaces); ++surface) {
      if (is_open(surface)) open.push_back(surface);
    }
    return open.size() == 2 && open[1] < solid_surface && open[0] / 2 == open[1] / 2
               ? std::optional(open[0] / 2)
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
  int account = 0;
};

/// Visits those of this rank's own cells, in order. It may leave out the sides whose conditions are
/// not `wanted`, which in a rock saves most of its time.
void for_each_side(const Grid& grid, const Boundaries& boundaries,
                   const std::function<void(const BoundarySide&)>& visit,
                   const std::function<bool(const Condition&)>& wanted = {});

/// Reports a name that an opening or a region cannot have.
void check_surface_name(const Entry& entry, const std::string& name);
std::string too_many_names();

/// Reads the key `boundaries` of a scalar or of the flow.
Boundaries read_boundaries(const Entry& entry, Kind kind, int dimensions,
                           const std::shared_ptr<const Solid>& solid);

}  // namespace advecta::internal
