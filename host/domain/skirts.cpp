#include "domain/skirts.hpp"

#include <cmath>

namespace advecta::internal {
namespace {

struct FaceSide {
  Cell cell{};  ///< in the domain
  double speed = 0;
  int patch = -1;  ///< if it is open
};

/// A skirt falls by at least this share of its patch's top speed from cell to cell. What is
/// flatter than that is another stream, or noise.
constexpr double least_fall = 0.02;

/// For each patch, its flow with its skirt over that without.
std::vector<double> skirt_factors(std::span<const FaceSide> face, std::size_t patches) {
  std::vector<double> own(patches);
  std::vector<double> top(patches);
  std::map<Cell, double> closed;
  std::vector<FaceSide> reached;
  for (const FaceSide& side : face) {
    if (side.patch < 0) {
      closed[side.cell] = side.speed;
    } else {
      own[side.patch] += side.speed;
      top[side.patch] = std::max(top[side.patch], std::abs(side.speed));
      reached.push_back(side);
    }
  }
  std::vector<double> factors(patches, 1);
  for (std::size_t k = 0; k < reached.size(); ++k) {
    const FaceSide from = reached[k];
    for (int direction = 0; direction < 6 && from.speed * own[from.patch] > 0; ++direction) {
      Cell next = from.cell;
      next[direction / 2] += outward(direction);
      const auto found = closed.find(next);
      if (found == closed.end()) continue;
      const double fall = std::abs(from.speed) - std::abs(found->second);
      if (!(found->second * from.speed > 0 && fall > least_fall * top[from.patch])) continue;
      factors[from.patch] += found->second / own[from.patch];
      reached.push_back({next, found->second, from.patch});
      closed.erase(found);
    }
  }
  return factors;
}

}  // namespace

void gather_skirts(const Velocity& velocity, const Boundaries& boundaries, SideVelocity& sides) {
  const Grid& grid = sides.grid();
  for (int face = 0; face < solid_surface; ++face) {
    const std::vector<Patch>& patches = boundaries.surfaces[face];
    if (patches.size() < 2) continue;
    std::vector<FaceSide> own;
    std::map<Cell, int> patch_of;
    for_each_side(grid, boundaries, [&](const BoundarySide& side) {
      if (side.surface != face) return;
      const bool is_open = (sides.open_faces(grid.numbering().of(side.cell)) >> face) % 2 == 1;
      const auto patch =
          static_cast<int>(&boundaries.patch_at(face, side.position) - patches.data());
      own.push_back({grid.partition().in_domain(side.cell),
                     velocity.profile()[face / 2].if_finite(side.position, 0).value_or(0),
                     is_open ? patch : -1});
      if (is_open) patch_of[side.cell] = patch;
    });
    const std::vector<double> factors =
        skirt_factors(grid.ranks().gather(std::span<const FaceSide>(own)), patches.size());
    for (OpenSide& side : sides.open_sides()) {
      if (side.face == face && patch_of.contains(side.cell))
        side.speed *= factors[patch_of[side.cell]];
    }
  }
}

}  // namespace advecta::internal
