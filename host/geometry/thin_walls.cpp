#include "geometry/thin_walls.hpp"

#include <cmath>
#include <set>

#include "core/value_range.hpp"

namespace advecta::internal {
namespace {

/// Where two bodies touch, rounding leaves gaps below this share of a cell.
constexpr double least_thickness = 1e-4;

/// From a cell to the next along an axis.
struct CellLink {
  Cell cell;
  int axis;
  auto operator<=>(const CellLink&) const = default;  // NOLINT(modernize-use-nullptr): no pointer
};

Cell beside(Cell cell, int axis, int step) {
  cell[axis] += step;
  return cell;
}

/// The stretches of solid on the rays through the centres, along all axes.
class SolidStretches {
 public:
  SolidStretches(std::span<const Triangle> mesh, const Shells& shells, bool fluid_inside,
                 const Grid& grid)
      : cells_(grid.whole()),
        dimensions_(grid.dimensions),
        fluid_inside_(fluid_inside),
        has_trace_(shells.shells.size()) {
    for (int axis = 0; axis < dimensions_; ++axis) {
      const std::vector<RayHit> hits = cast_rays(mesh, grid, shells, axis);
      for (auto first = hits.begin(); first != hits.end();) {
        const auto end = std::ranges::find_if(
            first, hits.end(), [&](const RayHit& hit) { return hit.ray != first->ray; });
        add_ray({first, end}, shells, axis);
        first = end;
      }
    }
  }

  struct Cut {
    double middle;  ///< as a share of the link
    int shell;
  };
  /// The links between two fluid cells that lead through the solid.
  const std::map<CellLink, Cut>& cuts() const { return cuts_; }
  /// Whether a shell holds the centre of a cell.
  std::vector<bool>& has_trace() { return has_trace_; }

  /// A link that leaves the box is blocked too.
  bool is_blocked(const CellLink& link) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (link.cell[axis] < 0 || link.cell[axis] + (axis == link.axis ? 1 : 0) >= cells_[axis])
        return true;
    }
    const auto found = rays_.find({beside(link.cell, link.axis, -link.cell[link.axis]), link.axis});
    if (found == rays_.end()) return fluid_inside_;
    const double from = link.cell[link.axis];
    return std::ranges::any_of(found->second, [&](const ValueRange& solid) {
      return solid.least <= from + 1 && solid.most > from;
    });
  }

  /// Calls `visit` with the three links of each shortest way round a link.
  template <class Visit>
  bool any_detour(const CellLink& link, Visit visit) const {
    for (int face = 0; face < 2 * dimensions_; ++face) {
      const int across = face / 2;
      if (across == link.axis) continue;
      const Cell low = beside(link.cell, across, face % 2 - 1);
      if (visit(std::array<CellLink, 3>{{{low, across},
                                         {beside(link.cell, across, outward(face)), link.axis},
                                         {beside(low, link.axis, 1), across}}}))
        return true;
    }
    return false;
  }

 private:
  void add_ray(std::span<const RayHit> hits, const Shells& shells, int axis) {
    const Cell start = hits.front().ray;
    std::vector<ValueRange>& stretches = rays_[{start, axis}];
    std::vector<int> owners;
    Shells::Windings windings;
    for (std::size_t k = 0; k <= hits.size(); ++k) {
      const ValueRange piece{k > 0 ? hits[k - 1].place : -INFINITY,
                             k < hits.size() ? hits[k].place : INFINITY};
      if (std::max(0.0, std::ceil(piece.least)) < std::min<double>(piece.most, cells_[axis])) {
        for (const auto& [shell, winding] : windings) has_trace_[shell] = true;
      }
      if (shells.is_inside(windings) != fluid_inside_ && piece.width() > least_thickness) {
        if (!stretches.empty() && piece.least - stretches.back().most <= least_thickness) {
          stretches.back().most = piece.most;
        } else {
          stretches.push_back(piece);
          owners.push_back(hits[std::min(k, hits.size() - 1)].shell);
        }
      }
      if (k < hits.size() && (windings[hits[k].shell] += hits[k].winding) == 0)
        windings.erase(hits[k].shell);
    }
    const auto is_solid = [&](double centre) {
      return std::ranges::any_of(
          stretches, [&](const ValueRange& s) { return s.least <= centre && centre < s.most; });
    };
    for (std::size_t k = 0; k < stretches.size(); ++k) {
      const double from = std::floor(stretches[k].least);
      if (from < 0 || from + 1 >= cells_[axis] || stretches[k].most > from + 1 || is_solid(from) ||
          is_solid(from + 1))
        continue;
      cuts_[{beside(start, axis, static_cast<int>(from)), axis}] = {
          (stretches[k].least + stretches[k].most) / 2 - from, owners[k]};
    }
  }

  Vector<int> cells_;
  int dimensions_;
  bool fluid_inside_;
  std::vector<bool> has_trace_;
  std::map<CellLink, std::vector<ValueRange>> rays_;  ///< by their first link, if they hit anything
  std::map<CellLink, Cut> cuts_;
};

std::vector<Vector<double>> lost_shells(std::span<const Triangle> mesh, const Shells& shells,
                                        const Grid& grid, std::vector<bool> is_known) {
  std::vector<Vector<double>> points;
  for (std::size_t number = 0; number < mesh.size(); ++number) {
    const Vector<double>& corner = mesh[number][0];
    bool is_in_box = true;
    for (int a = 0; a < 3; ++a) {
      const double place = (corner[a] - grid.origin[a]) / grid.spacing;
      is_in_box = is_in_box && a < grid.dimensions && place > 0 && place < grid.whole()[a];
    }
    if (!is_in_box || is_known[shells.of_triangle(number)]) continue;
    is_known[shells.of_triangle(number)] = true;
    points.push_back(corner);
  }
  return points;
}

}  // namespace

ThinParts find_thin_parts(std::span<const Triangle> mesh, const Shells& shells, bool fluid_inside,
                          const Grid& grid) {
  SolidStretches solid(mesh, shells, fluid_inside, grid);
  std::set<CellLink> in_walls;
  for (const auto& [link, cut] : solid.cuts()) {
    const auto is_open = [&](const std::array<CellLink, 3>& way) {
      return std::ranges::none_of(way,
                                  [&](const CellLink& step) { return solid.is_blocked(step); });
    };
    if (!solid.any_detour(link, is_open)) in_walls.insert(link);
  }
  // The links at a wall's rim have a way round, and belong to it all the same.
  const auto meets_a_wall = [&](const std::array<CellLink, 3>& way) {
    return std::ranges::any_of(way, [&](const CellLink& step) { return in_walls.contains(step); });
  };
  std::set<Cell> walls;
  for (const auto& [link, cut] : solid.cuts()) {
    if (!in_walls.contains(link) && !solid.any_detour(link, meets_a_wall)) continue;
    walls.insert(beside(link.cell, link.axis, cut.middle > 0.5 + least_thickness ? 1 : 0));
    solid.has_trace()[cut.shell] = true;
  }
  return {{walls.begin(), walls.end()}, lost_shells(mesh, shells, grid, solid.has_trace())};
}

}  // namespace advecta::internal
