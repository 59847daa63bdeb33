#include "cli/stream_patches.hpp"

#include "core/vectors.hpp"

namespace advecta::internal {
namespace {

/// A patch ends where the speed falls below this share of the fastest, and counts from this share
/// of the strongest patch's rate.
constexpr double faint = 0.01;

struct FaceSpeeds {
  int face = 0;
  int width = 0;
  std::vector<Vector<double>> positions;
  std::vector<double> inward;
};

FaceSpeeds speeds_on(int face, const Grid& box, const Velocity& velocity) {
  const int axis = face / 2;
  Vector<int> cells = box.cells;
  cells[axis] = 1;
  FaceSpeeds speeds{face, cells[axis == 0 ? 1 : 0]};
  for (Index n = 0; n < cell_count(cells); ++n) {
    Vector<double>& position = speeds.positions.emplace_back(box.centre(cell_at(cells, n)));
    position[axis] = box.origin[axis] + face % 2 * box.length(axis);
    speeds.inward.push_back(-outward(face) * velocity.at(position, 0)[axis]);
  }
  return speeds;
}

/// It clears the speeds of the patch.
Json take_patch(FaceSpeeds& speeds, Index seed, double least, double side) {
  const double sign = speeds.inward[seed] > 0 ? 1 : -1;
  double rate = 0;
  double area = 0;
  Vector<double> centre{};
  for (std::vector<Index> open{seed}; !open.empty();) {
    const Index n = open.back();
    open.pop_back();
    if (n < 0 || n >= std::ssize(speeds.inward) || !(sign * speeds.inward[n] > least)) continue;
    const double own = std::exchange(speeds.inward[n], 0) * side;
    rate += own;
    area += side;
    centre = moved(centre, minus(speeds.positions[n], speeds.positions[seed]), own);
    open.insert(open.end(), {n - speeds.width, n + speeds.width, n % speeds.width > 0 ? n - 1 : n,
                             (n + 1) % speeds.width > 0 ? n + 1 : n});
  }
  return {{"face", surface_names[speeds.face]},
          {"center", moved(speeds.positions[seed], centre, 1 / rate)},
          {"area", area},
          {"rate", rate}};
}

}  // namespace

Json stream_patches(const Case& setup, const ScalarCase& scalar) {
  const Grid& box = setup.box;
  std::vector<FaceSpeeds> faces;
  double top = 0;
  for (int face = 0; face < 2 * box.dimensions; ++face) {
    for (const double speed : faces.emplace_back(speeds_on(face, box, scalar.velocity)).inward)
      top = std::max(top, std::abs(speed));
  }
  std::vector<Json> patches;
  for (FaceSpeeds& speeds : faces) {
    for (Index n = 0; n < std::ssize(speeds.inward); ++n) {
      if (std::abs(speeds.inward[n]) > faint * top)
        patches.push_back(take_patch(speeds, n, faint * top, box.cell_volume() / box.spacing));
    }
  }
  const auto strength = [](const Json& patch) { return std::abs(patch["rate"].get<double>()); };
  std::ranges::stable_sort(patches, std::greater(), strength);
  constexpr std::size_t most = 30;
  while (patches.size() > most ||
         (!patches.empty() && strength(patches.back()) < faint * strength(patches.front())))
    patches.pop_back();
  return patches;
}

}  // namespace advecta::internal
