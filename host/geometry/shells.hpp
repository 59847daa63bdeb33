// The closed surfaces that a mesh is made of, and which of them are cavities.
#pragma once

#include <map>
#include <span>

#include "io/mesh_reader.hpp"

namespace advecta::internal {

struct Shells {
  struct Shell {
    bool is_oriented = false;  ///< whether its triangles agree on which side is outside
    std::vector<int> around;   ///< the shells that hold all of it
    int depth = 0;             ///< a cavity has an odd one

    bool holds(int winding) const { return is_oriented ? winding != 0 : winding % 2 != 0; }
  };
  /// How often a ray has entered each shell, less how often it has left it.
  using Windings = std::map<int, int>;

  /// By default all triangles are one shell, and each changes between inside and outside.
  std::vector<Shell> shells{1};
  std::vector<int> shell_of;  ///< by triangle

  int of_triangle(std::size_t number) const { return shell_of.empty() ? 0 : shell_of[number]; }
  /// Whether a point lies in a body, and in none of that body's cavities.
  bool is_inside(const Windings& windings) const;
  int cavities() const;
};

/// Triangles that share an edge belong to one shell. One that lies wholly within another is a
/// cavity, and what lies in that is a body again.
Shells find_shells(std::span<const Triangle> mesh);

}  // namespace advecta::internal
