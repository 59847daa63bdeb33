#include "study/pore_space.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/vectors.hpp"
#include "geometry/flood.hpp"

namespace advecta::internal {
namespace {

/// The share of the true surface that a side stands for is the part of the normal along its axis.
/// The normal points to where the solid lies around the side. The weights fade smoothly, so that
/// they favour no axis.
double true_share(const Grid& scan, const Cell& cell, int face) {
  const int axis = face / 2;
  Vector<double> normal{};
  for (int n = 0; n < 150; ++n) {
    Vector<int> shift{};
    shift[axis] = (n % 6 - 2) * outward(face);
    shift[(axis + 1) % 3] = n / 6 % 5 - 2;
    shift[(axis + 2) % 3] = n / 30 - 2;
    Cell other{};
    for (int a = 0; a < 3; ++a) other[a] = std::clamp(cell[a] + shift[a], 0, scan.cells[a] - 1);
    if (!scan.is_solid(dense_index(scan.cells, other))) continue;
    Vector<double> offset = moved({}, shift);
    offset[axis] -= outward(face) / 2.0;
    normal = moved(normal, offset, std::pow(std::max(0.0, 9 - dot(offset, offset)), 2));
  }
  return length_of(normal) > 0 ? std::abs(normal[axis]) / length_of(normal) : 1;
}

std::vector<std::uint8_t> reached_from(const Grid& scan, int face) {
  std::vector<std::uint8_t> marks(cell_count(scan.cells));
  for_own_fluid(scan, [&, region = scan.region({})](const Cell& cell, Index n) {
    marks[n] = region.leaves(cell, face / 2, outward(face)) ? 1 : 0;
  });
  flood(scan, {}, marks);
  return marks;
}

}  // namespace

double surface_area(const Grid& scan) {
  const Region region = scan.region({});
  return sum_over_fluid<double>(scan, [&](double& sum, const Cell& cell, Index) {
    for (int face = 0; face < 2 * scan.dimensions; ++face) {
      if (Cell next = cell; !region.leaves(cell, face / 2, outward(face)) &&
                            !region.walk(next, face / 2, outward(face)))
        sum += true_share(scan, cell, face);
    }
  });
}

Grid passable_pores(const Grid& scan, int axis) {
  SolidMask solid = reached_from(scan, 2 * axis);
  std::ranges::transform(solid, reached_from(scan, 2 * axis + 1), solid.begin(),
                         [](std::uint8_t a, std::uint8_t b) { return a != 0 && b != 0 ? 0 : 1; });
  Grid pores = scan;
  pores.solid = std::make_shared<SolidMask>(std::move(solid));
  return pores;
}

Grid made_periodic(const Grid& scan, int axis) {
  const int length = scan.cells[axis];
  const auto is_solid_at = [&](Cell cell, int place) {
    cell[axis] = place < length ? place : 2 * length - 1 - place;
    return scan.is_solid(dense_index(scan.cells, cell));
  };
  Vector<int> end = scan.cells;
  end[axis] = 1;
  bool fits = true;
  for (Index n = 0; n < cell_count(end); ++n)
    fits = fits && is_solid_at(cell_at(end, n), 0) == is_solid_at(cell_at(end, n), length - 1);
  if (fits) return scan;
  Grid doubled = scan;
  doubled.cells[axis] *= 2;
  SolidMask solid(cell_count(doubled.cells));
  parallel_for(std::ssize(solid), [&](Index n) {
    const Cell cell = cell_at(doubled.cells, n);
    solid[n] = is_solid_at(cell, cell[axis]) ? 1 : 0;
  });
  doubled.solid = std::make_shared<SolidMask>(std::move(solid));
  return doubled;
}

Case case_in(const Grid& scan, const std::string& sections) {
  Case setup = parse_case(
      fmt::format(
          "domain: {{cells: [{}], spacing: 1}}\ngeometry: {{formula: x < 0, walls: staircase}}\n{}",
          fmt::join(std::span(scan.cells).first(scan.dimensions), ", "), sections),
      {});
  setup.geometry.value().fill = [solid = scan.solid](const Grid&) { return *solid; };
  return setup;
}

}  // namespace advecta::internal
