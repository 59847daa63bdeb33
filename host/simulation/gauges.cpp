#include "simulation/gauges.hpp"

#include "core/quadratic_fit.hpp"
#include "core/vectors.hpp"

namespace advecta::internal {
namespace {

struct WeightedCell {
  Cell cell{};
  double weight = 0;
  int account = 0;
};

void add_to(Stencil& stencil, const Cell& cell, double weight) {
  stencil.cells.push_back(cell);
  stencil.weights.push_back(weight);
}

/// The fluid cells near a point that are joined to its nearest one there, and not beyond a wall.
/// Their places do not wrap around.
std::vector<Cell> cells_near(const Vector<double>& place, const PartDomain& own) {
  constexpr double reach = 3.2;
  const Grid& grid = own.grid;
  const auto distance = [&](const Cell& cell) { return length_of(moved(place, cell, -1)); };
  std::vector<Cell> found;
  for (int n = 0; n < (grid.dimensions == 3 ? 512 : 64); ++n) {
    Cell cell{};
    Cell wrapped{};
    bool is_inside = true;
    for (int a = 0; a < grid.dimensions; ++a) {
      const int length = grid.whole()[a];
      cell[a] = static_cast<int>(std::floor(place[a])) - 3 + (n >> (3 * a)) % 8;
      wrapped[a] = (cell[a] % length + length) % length;
      is_inside = is_inside && (wrapped[a] == cell[a] || own.boundaries.periodic()[a]);
    }
    const std::optional<Cell> held = grid.partition().owned(wrapped);
    if (is_inside && distance(cell) < reach && held &&
        !grid.is_solid(dense_index(grid.cells, *held)))
      found.push_back(cell);
  }
  found = grid.ranks().gather(std::span<const Cell>(found));
  std::ranges::sort(found, {}, [&](const Cell& cell) { return std::pair(distance(cell), cell); });
  auto end = found.begin() + (found.empty() ? 0 : 1);
  for (auto next = found.begin(); next != end; ++next)
    end = std::stable_partition(end, found.end(), [from = *next](const Cell& cell) {
      return length_of(moved(moved({}, cell), from, -1)) < 1.1;
    });
  return {found.begin(), end};
}

/// Where some of the cells around a point are missing, a quadratic through the others reaches it.
Stencil extrapolating_stencil(const Vector<double>& position, const PartDomain& own) {
  const Grid& grid = own.grid;
  Stencil linear = stencil_at(position, grid, own.boundaries.periodic());
  if (linear.is_whole || !linear.has_fluid) return linear;
  Vector<double> place{};
  for (int a = 0; a < grid.dimensions; ++a)
    place[a] = (position[a] - grid.domain_centre(a, 0)) / grid.spacing;
  const std::vector<Cell> cells = cells_near(place, own);
  const auto offset_of = [&](const Cell& cell) { return minus(moved({}, cell), place); };
  const auto weight_of = [&](const Cell& cell) {
    return std::pow(1 + dot(offset_of(cell), offset_of(cell)), -2);
  };
  QuadraticFit fit;
  for (const Cell& cell : cells) fit.add(QuadraticFit::terms_at(offset_of(cell)), weight_of(cell));
  fit.factor();
  Stencil stencil{.has_fluid = true};
  for (Cell cell : cells) {
    const double weight = weight_of(cell) * fit.solve(QuadraticFit::terms_at(offset_of(cell)))[0];
    for (int a = 0; a < 3; ++a)
      cell[a] = (cell[a] % grid.whole()[a] + grid.whole()[a]) % grid.whole()[a];
    if (const std::optional<Cell> held = grid.partition().owned(cell))
      add_to(stencil, *held, weight);
  }
  return stencil;
}

/// In each column of cells along its main axis, the plane is interpolated between two of them.
PlaneGauge gauge_of(const Plane& plane, const PartDomain& own) {
  const Grid& grid = own.grid;
  const Region region = grid.region(own.boundaries.periodic());
  const int main = main_axis(plane.normal);
  const double slant = std::abs(plane.normal[main]);
  const double side = grid.cell_volume() / grid.spacing;
  const auto height_of = [&](const Cell& cell) {
    return dot(minus(grid.centre(cell), plane.position), plane.normal) / (slant * grid.spacing);
  };
  const auto diffusivity_of = [&](const Cell& cell, int axis) {
    return own.materials ? own.materials->diffusivity_along(axis, grid.numbering().of(cell))
                         : own.transport;
  };
  const auto beyond = [](double height) { return std::clamp(height + 0.5, 0.0, 1.0); };
  const auto near =
      list_over_fluid<Cell>(grid, [&](std::vector<Cell>& list, const Cell& cell, Index) {
        if (std::abs(height_of(cell)) < 1.5) list.push_back(cell);
      });
  PlaneGauge gauge;
  for (const Cell& cell : near) {
    const double height = height_of(cell);
    // Between a face and the centres beside it, these stand for the plane.
    const bool is_last = region.leaves(cell, main, height * plane.normal[main] > 0 ? -1 : 1);
    const double share = is_last ? (std::abs(height) < 0.5 + 1e-9 ? 1 : 0) : 1 - std::abs(height);
    if (share > 0) add_to(gauge.area, cell, share * side / slant);
    double conductance = 0;
    for (int face = 0; face < 2 * grid.dimensions; ++face) {
      const int axis = face / 2;
      Cell next = cell;
      if (!region.walk(next, axis, outward(face))) continue;
      const double rise = outward(face) * plane.normal[axis] / slant;
      conductance += (beyond(height + rise) - beyond(height)) * 2 /
                     (1 / diffusivity_of(cell, axis) + 1 / diffusivity_of(next, axis));
    }
    if (conductance != 0) add_to(gauge.diffusion, cell, conductance * side / grid.spacing);
  }
  gauge.area.has_fluid = grid.ranks().sum(std::ssize(gauge.area.cells)) > 0;
  return gauge;
}

/// The value on a side is extrapolated from its cell and the next one, which may be another rank's.
std::vector<Stencil> surface_stencils(const PartDomain& own) {
  const Grid& grid = own.grid;
  const Region region = grid.region(own.boundaries.periodic());
  std::vector<Stencil> stencils(own.boundaries.accounts.size());
  std::vector<WeightedCell> of_others;
  const auto add = [&](const BoundarySide& side) {
    if (side.account == solid_surface) return;
    Cell next = side.cell;
    const bool has_next = region.walk(next, side.face / 2, -outward(side.face));
    add_to(stencils[side.account], side.cell, has_next ? 1.5 : 1);
    if (!has_next) return;
    const Cell in_domain = grid.partition().in_domain(next);
    grid.partition().owned(in_domain) ? add_to(stencils[side.account], next, -0.5)
                                      : of_others.push_back({in_domain, -0.5, side.account});
  };
  for_each_side(grid, own.boundaries, add);
  for (const auto& [cell, weight, account] :
       grid.ranks().gather(std::span<const WeightedCell>(of_others))) {
    if (const std::optional<Cell> held = grid.partition().owned(cell))
      add_to(stencils[account], *held, weight);
  }
  return stencils;
}

}  // namespace

Gauges gauges_of(const Plan& plan, int part) {
  const PartDomain& own = plan.domain_of(part);
  const bool is_flow = plan.parts[part].is_flow();
  Gauges gauges;
  for (const Probe& probe : plan.setup().output.probes)
    gauges.probes.push_back(is_flow
                                ? extrapolating_stencil(probe.position, own)
                                : stencil_at(probe.position, own.grid, own.boundaries.periodic()));
  for (const Plane& plane : plan.setup().output.planes)
    gauges.planes.push_back(gauge_of(plane, own));
  if (is_flow && plan.setup().has_boundaries(plan.setup().part(part)))
    gauges.surfaces = surface_stencils(own);
  return gauges;
}

}  // namespace advecta::internal
