#include "domain/openings.hpp"

#include <cmath>

#include "core/value_range.hpp"

namespace advecta::internal {
namespace {

/// Of the inward speed through a patch.
struct PatchFlow {
  ValueRange range;
  double sum = 0;
  double absolute_sum = 0;
  double square_sum = 0;
  double count = 0;

  static PatchFlow of(double speed) {
    return {ValueRange::of(speed), speed, std::abs(speed), speed * speed, 1};
  }
  int leaning() const { return std::abs(sum) <= absolute_sum / 2 ? 0 : sum > 0 ? 1 : -1; }
  PatchFlow operator+(const PatchFlow& b) const {
    return {range + b.range, sum + b.sum, absolute_sum + b.absolute_sum, square_sum + b.square_sum,
            count + b.count};
  }
};

Opening opening_of(const PatchFlow& flow, const Openings::Threshold& threshold) {
  if (!(std::sqrt(flow.square_sum / flow.count) > threshold.root_mean_square)) return {};
  return {flow.range.most > threshold.largest, -flow.range.least > threshold.largest,
          flow.leaning()};
}

}  // namespace

Openings::Openings(const SideVelocity& sides, const Boundaries& boundaries) {
  const Grid& grid = sides.grid();
  std::map<std::pair<int, const Condition*>, Opening> own;
  for_each_side(grid, boundaries, [&](const BoundarySide& side) {
    const Index n = grid.numbering().of(side.cell);
    if ((sides.open_faces(n) >> side.face) % 2 == 0) return;
    const double outflow = outward(side.face) * sides.around(side.cell, n)[side.face];
    Opening& opening = own[{side.surface, side.condition}];
    opening = opening + Opening{outflow<0, outflow> 0};
  });
  for (int surface = 0; surface < std::ssize(boundaries.surfaces); ++surface) {
    for (const Patch& patch : boundaries.surfaces[surface]) {
      const std::pair key(surface, patch.condition.get());
      open_[key] = grid.ranks().sum(own[key]);
    }
  }
}

Openings::Openings(const Grid& grid, const Boundaries& boundaries, const VelocityAt& velocity,
                   std::span<const double> times, Threshold threshold) {
  using Key = std::pair<int, const Condition*>;
  std::vector<std::map<Key, PatchFlow>> moments;
  const bool has_openings = std::ssize(boundaries.surfaces) > solid_surface + 1;
  const auto wanted = [=](const Condition& c) { return has_openings || c.may_be_crossed(); };
  for (const double time : times) {
    const auto add = [&, &flows = moments.emplace_back()](const BoundarySide& side) {
      if (side.surface == solid_surface && !side.condition->may_be_crossed()) return;
      PatchFlow& flow = flows[{side.surface, side.condition}];
      flow = flow + PatchFlow::of(-outward(side.face) * velocity(side, time)[side.face / 2]);
    };
    for_each_side(grid, boundaries, add, wanted);
  }
  for (int surface = 0; surface < std::ssize(boundaries.surfaces); ++surface) {
    for (const Patch& patch : boundaries.surfaces[surface]) {
      const Key key(surface, patch.condition.get());
      PatchFlow flow;
      double through = 0;  // a tide crosses at each moment, although it sums to nothing
      for (std::map<Key, PatchFlow>& flows : moments) {
        const PatchFlow now = grid.ranks().sum(flows[key]);
        flow = flow + now;
        through += std::abs(now.sum);
      }
      const Opening opening = opening_of(flow, threshold);
      const Passage passage = patch.condition->passage();
      const bool is_face = surface != solid_surface;
      // A stream along a staircase goes in and out of its steps. That opens no solid, and no
      // mirror.
      const bool only_stirs =
          (!is_face || patch.condition->is_mirror()) && through < flow.absolute_sum / 2;
      if (passage == Passage::open && is_face) {
        open_[key] = {true, true, flow.leaning()};
      } else if (passage != Passage::closed && !only_stirs) {
        open_[key] = opening;
      } else if (is_face && opening.is_open()) {
        blocking_face_ = surface;
      }
    }
  }
}

}  // namespace advecta::internal
