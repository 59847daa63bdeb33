#include "medium/following.hpp"

#include <algorithm>
#include <cmath>

#include "advecta/internal/kernel/sums.hpp"
#include "core/layers.hpp"
#include "core/policy.hpp"

namespace advecta::internal {
namespace {

/// A cell's capacity is at least this many times its weights, so that the rest population has some.
constexpr double least_room = 1.02;

/// The delay, in steps, that a stream may suffer in the mean cell that it passes.
constexpr double most_delay = 0.02;

/// A cell's sides, in lattice units at a given step.
struct CellSides {
  std::array<double, 6> half_flux{};  ///< along the axis
  std::array<double, 6> conductance{};
  std::array<double, 6> even{};
  double capacity = 1;

  CellSides(const SideTransport& transport, const Region& region, const Cell& cell, Index n,
            double step, double sigma) {
    const Grid& grid = transport.grid;
    const MaterialCells* materials = transport.materials;
    if (transport.sides != nullptr) half_flux = transport.sides->around(cell, n);
    if (materials != nullptr) capacity = materials->capacity[n];
    for (int face = 0; face < 2 * grid.dimensions; ++face) {
      const int axis = face / 2;
      double diffusivity = transport.diffusivity;
      if (materials != nullptr) {
        diffusivity = materials->diffusivity_along(axis, n);
        if (Cell next = cell; region.walk(next, axis, outward(face)))
          diffusivity = 2 / (1 / diffusivity +
                             1 / materials->diffusivity_along(axis, grid.numbering().of(next)));
      }
      half_flux[face] = (half_flux[face] + transport.velocity[axis]) * (step / grid.spacing / 2);
      conductance[face] = diffusivity * (step / grid.spacing / grid.spacing);
      even[face] = std::max(conductance[face] / (2 * sigma),
                            policy::flux_margin * std::abs(half_flux[face]));
    }
    // A wall's link is as wide as the opposite one, so that their shared σ suits both.
    for (int face = 0; face < 2 * grid.dimensions; ++face) {
      if (Cell next = cell; half_flux[face] == 0 && !region.walk(next, face / 2, outward(face)))
        even[face] = std::max(even[face], policy::flux_margin * std::abs(half_flux[face ^ 1]));
    }
  }

  double needed_capacity() const { return least_room * std::reduce(even.begin(), even.end()); }
};

/// Across an axis, through the inner sides of a cell. Its neighbour finds the same for it, even on
/// another rank.
double speed_across(const SideTransport& transport, const Region& region, const Cell& cell,
                    int axis) {
  const Numbering numbers = transport.grid.numbering();
  double speed = 0;
  for (int other = 0; other < transport.grid.dimensions; ++other) {
    if (other == axis) continue;
    speed = std::max(speed, std::abs(transport.velocity[other]));
    if (transport.sides == nullptr) continue;
    speed = std::max(speed, std::abs(transport.sides->upper(numbers.of(cell), other)));
    if (Cell lower = cell; region.walk(lower, other, -1))
      speed = std::max(speed, std::abs(transport.sides->upper(numbers.of(lower), other)));
  }
  return speed;
}

/// It fades out as the stream turns away from the axis. It also does where diffusion along the link
/// counts, which would be distorted by two links of unlike widths that share a σ.
void widen_along_the_grid(const SideTransport& transport, const Region& region, const Cell& cell,
                          double step, CellSides& sides) {
  constexpr double most_slope = 0.1;
  constexpr double least_peclet = 4;
  const Grid& grid = transport.grid;
  for (int face = 0; face < 2 * grid.dimensions; ++face) {
    const double aligned = most_slope * std::abs(sides.half_flux[face]) * 2 * grid.spacing / step;
    double across = speed_across(transport, region, cell, face / 2);
    const double peclet = 2 * std::abs(sides.half_flux[face]) / sides.conductance[face];
    if (across >= aligned || peclet <= least_peclet) continue;
    double capacity = sides.capacity;
    if (Cell next = cell; region.walk(next, face / 2, outward(face))) {
      across = std::max(across, speed_across(transport, region, next, face / 2));
      if (transport.materials != nullptr)
        capacity = std::min(capacity, transport.materials->capacity[grid.numbering().of(next)]);
    }
    const double share = (1 - across / aligned) * std::min(1.0, peclet / least_peclet - 1);
    sides.even[face] = std::max(sides.even[face], capacity / 6 * share);
  }
}

/// Cells by how much sooner than the fullest they are filled, in steps of equal ratio.
struct Fullness {
  static constexpr int in_an_octave = 16;
  static constexpr int classes = 4 * in_an_octave;

  Sums<classes> capacity{};
  Sums<classes> needed{};
  double throughflow = 0;

  Fullness operator+(const Fullness& b) const {
    return {capacity + b.capacity, needed + b.needed, throughflow + b.throughflow};
  }
};

double stretched_step(const SideTransport& transport, double fitting) {
  const Region region = transport.grid.region(transport.periodic);
  const auto all =
      sum_over_fluid<Fullness>(transport.grid, [&](Fullness& sum, const Cell& cell, Index n) {
        const CellSides sides(transport, region, cell, n, fitting, 0.5);
        for (const double v : sides.half_flux) sum.throughflow += std::abs(v);
        const double needed = sides.needed_capacity();
        if (needed * 16 <= sides.capacity) return;
        const double octaves = std::max(0.0, std::log2(sides.capacity / needed));
        const int k =
            std::min(static_cast<int>(octaves * Fullness::in_an_octave), Fullness::classes - 1);
        sum.capacity[k] += sides.capacity;
        sum.needed[k] += needed;
      });
  double stretch = 1;
  double capacity = 0;
  double needed = 0;
  for (int k = 0; k < Fullness::classes; ++k) {
    const double next = std::exp2((k + 1.0) / Fullness::in_an_octave);
    capacity += all.capacity[k];
    needed += all.needed[k];
    if (next * needed - capacity > most_delay * next * all.throughflow) break;
    stretch = next;
  }
  return stretch * fitting;
}

}  // namespace

StepRoom step_room(const SideTransport& transport) {
  struct Loads {
    double diffusing = 0;
    double all = 0;
    Loads operator+(const Loads& b) const {
      return {std::max(diffusing, b.diffusing), std::max(all, b.all)};
    }
  };
  const Region region = transport.grid.region(transport.periodic);
  const auto most =
      sum_over_fluid<Loads>(transport.grid, [&](Loads& sum, const Cell& cell, Index n) {
        const CellSides sides(transport, region, cell, n, 1, 0.5);
        sum = sum + Loads{std::reduce(sides.conductance.begin(), sides.conductance.end()) /
                              sides.capacity,
                          sides.needed_capacity() / sides.capacity};
      });
  const double fitting = 1 / most.all;
  return {1 / most.diffusing, fitting,
          transport.sides != nullptr ? stretched_step(transport, fitting) : fitting};
}

Medium following_medium(const SideTransport& transport, const Model& model, double step,
                        double sigma, bool follow_time, Precision precision) {
  const Grid& grid = transport.grid;
  const Region region = grid.region(transport.periodic);
  const int axes = grid.dimensions;
  const auto cells =
      std::make_shared<MediumCells>(MediumCells{Field::stored_like(grid, 1, precision),
                                                Field::stored_like(grid, axes, precision),
                                                {},
                                                Field::stored_like(grid, 1, precision)});
  Medium medium{cells, 0};
  medium.lay_out(grid, model, false, precision);
  const LinkLayout& layout = medium.layout;
  for_own_fluid(grid, [&](const Cell& cell, Index n) {
    CellSides sides(transport, region, cell, n, step, sigma);
    if (follow_time) widen_along_the_grid(transport, region, cell, step, sides);
    const double capacity = std::max(sides.capacity, sides.needed_capacity());
    const Index place = layout.index(cell);
    for (int i = 1; i < model.size; ++i) {
      if (layout.is_written_by_neighbour(region, cell, i, model.velocities[i])) continue;
      medium.links.set(place + layout.to_flux[i], sides.half_flux[face_of_link(i)]);
      medium.links.set(place + layout.to_extra[i], sides.even[face_of_link(i)]);
    }
    ValueRange odd;
    for (int axis = 0; axis < axes; ++axis) {
      const int face = 2 * axis;
      const double width = sides.even[face] + sides.even[face + 1];
      // Without diagonals, a step takes σ u² from the diffusivity along the stream.
      const double flux = follow_time ? sides.half_flux[face] + sides.half_flux[face + 1] : 0;
      const double own = (sides.conductance[face] + sides.conductance[face + 1]) /
                         (2 * std::max(width - flux * flux / capacity, width / 2));
      cells->odd_sigma.set(n * axes + axis, own);
      odd.include(own);
    }
    // With a product of 1/4, the steady state is that of finite volumes. Where a stream makes one σ
    // small, a larger even one would pass its large departures on to the opposite link.
    cells->even_sigma.set(n, std::min(odd.least, 1 / (4 * odd.most)));
    cells->capacity.set(n, capacity);
  });
  return medium;
}

}  // namespace advecta::internal
