#include "simulation/wall_shear.hpp"

#include "boundary/crossings.hpp"
#include "core/quadratic_fit.hpp"
#include "core/vectors.hpp"

namespace advecta::internal {
namespace {

/// A velocity at an offset from a cell, which is in cells.
struct FitPoint {
  Vector<double> offset{};
  Vector<double> velocity{};
};

/// Where the cell's links meet a wall, which may slide. An inlet is none.
std::vector<FitPoint> points_on_walls(const Crossings& crossings, const Model& model,
                                      const PartDomain& flow, Index cell, double time) {
  std::vector<FitPoint> points;
  for (int i = 1; i < model.size; ++i) {
    const std::optional<Crossing> crossing = crossings.find({cell, i});
    if (!crossing || !crossing->condition->holds_flow()) continue;
    const Wall wall = crossings.wall_of({cell, i}, *crossing);
    FitPoint point{moved({}, model.velocities[i], -wall.distance)};
    for (int a = 0; a < 3 && crossing->condition->velocity() != nullptr; ++a)
      point.velocity[a] = (*crossing->condition->velocity())[a](wall.position, time);
    if (crossing->surface == solid_surface ||
        std::abs(dot(point.velocity, flow.boundaries.normal_of(crossing->surface))) <=
            1e-3 * length_of(point.velocity))
      points.push_back(point);
  }
  return points;
}

/// Those within two cells along each axis that a walk reaches without a turn back.
void add_cells_around(const Region& region, const Field& velocity, const Cell& cell, int dimensions,
                      std::vector<FitPoint>& points) {
  const auto place_of = [](const Vector<int>& s) { return 62 + s[0] + 5 * s[1] + 25 * s[2]; };
  std::array<bool, 125> is_reached{};
  std::vector<std::pair<Cell, Vector<int>>> reached{{cell, {}}};
  for (std::size_t k = 0; k < reached.size(); ++k) {
    const auto [from, shift] = reached[k];
    points.push_back({moved({}, shift), velocity.vector(velocity.numbering().of(from))});
    for (int face = 0; face < 2 * dimensions; ++face) {
      Cell next = from;
      Vector<int> further = shift;
      const int along = further[face / 2] += outward(face);
      if (along * outward(face) > 0 && dot(further, further) <= 6 &&
          !is_reached[place_of(further)] && region.walk(next, face / 2, outward(face))) {
        is_reached[place_of(further)] = true;
        reached.emplace_back(next, further);
      }
    }
  }
}

/// √(2 S:S) at a point, of the quadratic through the others.
double strain_rate(std::span<const FitPoint> points, const Vector<double>& at) {
  QuadraticFit fit;
  Vector<QuadraticFit::Terms> sums{};
  for (const FitPoint& point : points) {
    const Vector<double> offset = minus(point.offset, at);
    const QuadraticFit::Terms terms = QuadraticFit::terms_at(offset);
    const double weight = 1 / (1 + dot(offset, offset));
    fit.add(terms, weight);
    for (int a = 0; a < 3; ++a) {
      for (int k = 0; k < QuadraticFit::size; ++k)
        sums[a][k] += weight * point.velocity[a] * terms[k];
    }
  }
  fit.factor();
  for (QuadraticFit::Terms& component : sums) component = fit.solve(component);
  double square = 0;
  for (int a = 0; a < 3; ++a) {
    for (int b = 0; b < 3; ++b) square += std::pow(sums[a][1 + b] + sums[b][1 + a], 2) / 2;
  }
  return std::sqrt(square);
}

}  // namespace

Field wall_shear_stress(const PartDomain& flow, const Field& velocity, double density,
                        double time) {
  const Grid& grid = flow.grid;
  const Model& model = find_model(Kind::flow, grid.dimensions == 2 ? "D2Q9" : "D3Q19");
  const Crossings crossings(model, flow.boundaries, grid);
  const Region region = grid.region(flow.boundaries.periodic());
  const std::vector<Index> cells = crossings.boundary_cells();
  Field stress = velocity.alike(1, velocity.precision());
  parallel_for(std::ssize(cells), [&](Index k) {
    std::vector<FitPoint> points = points_on_walls(crossings, model, flow, cells[k], time);
    if (points.empty()) return;
    const Vector<double> nearest = std::ranges::min(points, {}, [](const FitPoint& point) {
                                     return length_of(point.offset);
                                   }).offset;
    add_cells_around(region, velocity, cell_at(grid.cells, cells[k]), grid.dimensions, points);
    stress.set(grid.number_of(cells[k]),
               density * flow.transport * strain_rate(points, nearest) / grid.spacing);
  });
  stress.fill_ghosts(grid);
  return stress;
}

}  // namespace advecta::internal
