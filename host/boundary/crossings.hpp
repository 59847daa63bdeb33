// Which links cross a boundary, and where a mirror sends them.
#pragma once

#include "boundary/boundaries.hpp"
#include "core/scheme.hpp"

namespace advecta::internal {

/// A population that arrives through a surface.
struct Crossing {
  int surface = 0;
  const Condition* condition = nullptr;
  Vector<double> position{};  ///< the middle of the link
  /// Whether the link passes through an edge of the box, between two faces of equal claim.
  bool is_contested = false;
  int account = 0;
};

/// Where a link truly meets its surface.
struct Wall {
  Vector<double> position{};
  double distance = 0.5;  ///< from the cell's centre, as a share of the link
  /// The population that moves towards the wall from the cell behind, if there is fluid there.
  std::optional<Slot> behind;
};

class Crossings {
 public:
  /// All three must outlive the crossings.
  Crossings(const Model& model, const Boundaries& boundaries, const Grid& grid);

  /// The rank's own fluid cells that have a crossing, in order.
  std::vector<Index> boundary_cells() const;

  /// A bit for each population that arrives in a fluid cell through a surface.
  std::uint32_t of_cell(Index cell) const;
  /// There is none on a link that is open, as `closed_links` means it.
  std::optional<Crossing> find(const Slot& slot) const;

  Wall wall_of(const Slot& slot, const Crossing& crossing) const;
  /// For a link along an axis: the share of the true surface that the cell's side stands for.
  double true_area(const Slot& slot, const Crossing& crossing) const;

  /// The collided population that a mirror turns into `slot`: its image in the wall, or its
  /// opposite where the wall has a corner. No two slots have the same, so nothing is lost.
  Slot mirror_source(const Slot& slot) const;

  /// The collided population that `slot` would get if the cells beyond an open surface were copies
  /// of those before it.
  Slot copy_source(const Slot& slot, const Crossing& crossing) const;

  /// At an opening that slants: the cells whose weighted mean lies inside it, on the normal through
  /// the cell that `slot` comes from. Elsewhere there are none.
  struct Inside {
    std::vector<std::pair<Index, double>> cells;
    double reach = 0;  ///< how far that cell lies beyond the opening, over how far this lies inside
  };
  Inside inside_of_slant(const Slot& slot, const Crossing& crossing) const;

 private:
  bool is_joined(const Cell& cell, const Vector<int>& shift) const;
  std::vector<Segment> segments_of(const Slot& slot) const;
  std::optional<Slot> image(const Slot& slot, int open_axis) const;

  const Model& model_;
  const Boundaries& boundaries_;
  const Grid& grid_;
  Region region_;
};

}  // namespace advecta::internal
