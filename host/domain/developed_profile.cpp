#include "domain/developed_profile.hpp"

#include <cmath>

#include "core/vectors.hpp"
#include "geometry/voxelise.hpp"
#include "linear/host_arrays.hpp"
#include "linear/poisson.hpp"

namespace advecta::internal {
namespace {

/// An inlet as a 2-D grid, which is solid outside the inlet.
struct Section {
  Grid plane{2};
  std::array<Vector<double>, 2> axes{};  ///< of the plane, in space
  Vector<bool> periodic{false, false, true};
  std::array<bool, 6> walls{true, true, true, true};  ///< at the edges of the plane
  std::vector<double> speeds;

  /// In cells, with the centres at whole numbers.
  double place(int axis, const Vector<double>& position) const {
    return (dot(position, axes[axis]) - plane.domain_centre(axis, 0)) / plane.spacing;
  }

  /// Linear between the centres, and falling to zero halfway to a wall.
  double speed_at(const Vector<double>& position) const {
    const std::array places{place(0, position), place(1, position)};
    double sum = 0;
    double inside = 0;
    for (int corner = 0; corner < 4; ++corner) {
      Cell cell{};
      double weight = 1;
      for (int a = 0; a < 2; ++a) {
        const int count = plane.cells[a];
        const double index = std::floor(places[a]) + (corner >> a) % 2;
        weight *= 1 - std::abs(places[a] - index);
        if ((index < 0 && walls[2 * a]) || (index >= count && walls[2 * a + 1])) weight = 0;
        const auto near = static_cast<int>(std::clamp<double>(index, -1, count));
        cell[a] = periodic[a] ? (near + count) % count : std::clamp(near, 0, count - 1);
      }
      const Index n = dense_index(plane.cells, cell);
      sum += weight * speeds[n];
      inside += plane.is_solid(n) ? 0 : weight;
    }
    return inside > 0.5 ? sum * (2 - 1 / inside) : 0;
  }
};

Section section_of_face(const Grid& grid, const Boundaries& boundaries, int face,
                        const Patch& patch) {
  const std::array<int, 2> axes{(face / 2 + 1) % 3, (face / 2 + 2) % 3};
  Section section;
  section.plane.spacing = grid.spacing;
  for (int a = 0; a < 2; ++a) {
    section.axes[a][axes[a]] = 1;
    section.plane.cells[a] = grid.whole()[axes[a]];
    section.plane.origin[a] = grid.domain_centre(axes[a], 0) - grid.spacing / 2;
    section.periodic[a] = boundaries.periodic()[axes[a]];
    for (const int end : {0, 1}) {
      const int edge = 2 * axes[a] + end;
      section.walls[2 * a + end] =
          boundaries.closed_by_solid[edge] || boundaries.any_on(edge, &Condition::follows_curves);
    }
  }
  std::vector<Index> own;
  for_each_side(grid, boundaries, [&](const BoundarySide& side) {
    if (side.condition != patch.condition.get()) return;
    const auto at = [&](int a) { return grid.in_domain(axes[a], side.cell[axes[a]]); };
    own.push_back(dense_index(section.plane.cells, {at(0), at(1), 0}));
  });
  SolidMask outside(cell_count(section.plane.cells), 1);
  for (const Index n : grid.ranks().gather(std::span<const Index>(own))) outside[n] = 0;
  section.plane.solid = std::make_shared<SolidMask>(std::move(outside));
  return section;
}

/// Its cells are much finer than the domain's need be, and fit its extent.
Section section_of_opening(const FlatPatch& flat, const Patch& patch) {
  Section section;
  Vector<double> other{};
  other[(main_axis(flat.normal) + 1) % 3] = 1;
  section.axes[0] = direction_of(cross(flat.normal, other));
  section.axes[1] = cross(flat.normal, section.axes[0]);
  std::array<ValueRange, 2> extent;
  for (const Triangle& triangle : flat.triangles) {
    for (int i = 0; i < 6; ++i) extent[i % 2].include(dot(triangle[i / 2], section.axes[i % 2]));
  }
  Grid& plane = section.plane;
  plane.spacing = std::max(std::sqrt(extent[0].width() * extent[1].width()) / 200,
                           std::max(extent[0].width(), extent[1].width()) / 1e4);
  for (int a = 0; a < 2; ++a) {
    plane.cells[a] = std::max(1, static_cast<int>(std::lround(extent[a].width() / plane.spacing)));
    plane.origin[a] = (extent[a].least + extent[a].most - plane.length(a)) / 2;
  }

  // Flattened across the x axis, the triangles are met by the rays along it that voxelise casts.
  std::vector<Triangle> flattened = flat.triangles;
  for (Triangle& triangle : flattened) {
    for (Vector<double>& corner : triangle)
      corner = {0, section.place(0, corner), section.place(1, corner)};
  }
  SolidMask outside =
      voxelise(flattened, {3, {1, plane.cells[0], plane.cells[1]}, 1, {0, -0.5, -0.5}});
  const Vector<double> foot = scaled(flat.normal, dot(flat.normal, flat.centre));
  for (Index n = 0; n < std::ssize(outside); ++n) {
    const Vector<double> at = plane.centre(cell_at(plane.cells, n));
    const Vector<double> position =
        moved(moved(foot, section.axes[0], at[0]), section.axes[1], at[1]);
    outside[n] = outside[n] != 0 && patch.where(position, 0) != 0 ? 0 : 1;
  }
  plane.solid = std::make_shared<SolidMask>(std::move(outside));
  return section;
}

void solve(Section& section) {
  const Grid& plane = section.plane;
  const Index fluid = plane.fluid_cells();
  const bool has_wall =
      fluid < cell_count(plane.cells) || std::ranges::count(section.walls, true) > 0;
  section.speeds.assign(cell_count(plane.cells), has_wall ? 0 : 1);
  if (!has_wall || fluid == 0) return;
  const Region region = plane.region(section.periodic);
  // A wall lies half a cell away.
  const auto equation = [&](const Cell& cell) {
    float ground = 0;
    for (int face = 0; face < 4; ++face) {
      const int step = face % 2 * 2 - 1;
      const bool may_be_wall = !region.leaves(cell, face / 2, step) || section.walls[face];
      if (Cell next = cell; may_be_wall && !region.walk(next, face / 2, step)) ground += 2;
    }
    return laplacian(ground);
  };
  Field ones = Field::stored_like(plane, 1, Precision::float64);
  ones.rescale(0, 1);
  const Field speeds =
      Poisson(host_arrays(), plane, section.periodic, equation).solve(ones, {.share = 1e-8}).values;
  std::ranges::copy(speeds.as<double>(), section.speeds.begin());
}

}  // namespace

Profile::Lookup developed_profile(const Grid& grid, const Boundaries& boundaries, int surface,
                                  const Patch& patch) {
  const auto section = std::make_shared<Section>(
      surface < solid_surface ? section_of_face(grid, boundaries, surface, patch)
                              : section_of_opening(boundaries.opening(surface), patch));
  solve(*section);
  return [section](const Vector<double>& position) { return section->speed_at(position); };
}

}  // namespace advecta::internal
