#include "plan/materials.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "core/layers.hpp"

namespace advecta::internal {
namespace {

const Property::Amounts& amounts_in(const Property& property, bool is_solid, const Field& labels,
                                    Index cell) {
  if (!labels.empty()) {
    const auto found = property.of_label.find(labels.as<float>()[cell]);
    if (found != property.of_label.end()) return found->second;
  }
  return is_solid ? property.solid : property.fluid;
}

int components_of(const Property& property) {
  std::size_t most = std::max({property.fluid.size(), property.solid.size(), std::size_t{1}});
  for (const auto& [label, amounts] : property.of_label) most = std::max(most, amounts.size());
  return static_cast<int>(most);
}

[[noreturn]] void refuse_value(const Property& property, const std::string& what, const Grid& grid,
                               const Cell& cell) {
  const Vector<double> at = grid.centre(cell);
  throw InputError(fmt::format("{}: {} at x={:g}, y={:g}, z={:g}", property.citation, what, at[0],
                               at[1], at[2]));
}

/// `fill(own copy of the property, cell, its dense index, its values)` is called on all threads.
template <class Fill>
Field field_of(const Property& property, const Case& setup, Fill fill) {
  const Grid& grid = setup.grid;
  Field field(grid.cells, components_of(property), setup.precision);
  field.visit([&](auto values) {
    parallel_for(row_count(grid.cells), [&, own = property](Index row) {
      for (Cell cell = first_cell_of_row(grid.cells, row); cell[0] < grid.cells[0]; ++cell[0]) {
        const Index n = dense_index(grid.cells, cell);
        fill(own, cell, n, values.subspan(n * field.components(), field.components()));
      }
    });
  });
  return field;
}

template <class Real>
void evaluate(const Property& property, const Property::Amounts& amounts, const Grid& grid,
              const Cell& cell, bool may_be_zero, std::span<Real> out) {
  for (std::size_t a = 0; a < out.size(); ++a) {
    const double value = amounts[std::min(a, amounts.size() - 1)](grid.centre(cell), 0);
    out[a] = static_cast<Real>(value);
    if (value == 0 && may_be_zero && (a == 0 || out[0] == 0)) continue;
    if (!(value > 0) || out[0] == 0)
      refuse_value(
          property,
          fmt::format("it must be greater than zero, and is {:g}", std::min<double>(value, out[0])),
          grid, cell);
    if (!std::isnormal(out[a]))
      refuse_value(property, fmt::format("{:g} does not fit the precision", value), grid, cell);
  }
}

void add_ranges(const Grid& grid, MaterialCells& cells) {
  struct Sum {
    ValueRange diffusivities;
    ValueRange capacities;
    Sums<3> in_fluid{};
    Sums<2> counts{};  ///< of all its cells, and of those in the solid
    Sum operator+(const Sum& b) const {
      return {diffusivities + b.diffusivities, capacities + b.capacities, in_fluid + b.in_fluid,
              counts + b.counts};
    }
  };
  const Sum sum = sum_over_cells<Sum>(grid, [&](Sum& so_far, const Cell&, Index n) {
    if (cells.diffusivity_along(0, n) == 0) return;
    so_far.capacities.include(cells.capacity[n]);
    so_far.counts = so_far.counts + Sums<2>{{1, grid.is_solid(n) ? 1.0 : 0.0}};
    for (int a = 0; a < grid.dimensions; ++a) {
      so_far.diffusivities.include(cells.diffusivity_along(a, n));
      so_far.in_fluid[a] += grid.is_solid(n) ? 0 : cells.diffusivity_along(a, n);
    }
  });
  cells.diffusivities = sum.diffusivities;
  cells.least_capacity = sum.capacities.least;
  cells.count = static_cast<Index>(sum.counts[0]);
  cells.mean_in_fluid = scaled(Vector<double>(sum.in_fluid), 1 / (sum.counts[0] - sum.counts[1]));
  if (sum.counts[1] == 0) return;

  Grid& own = cells.own_grid.emplace(grid);
  own.solid = nullptr;
  if (cells.count == cell_count(grid.whole())) return;
  SolidMask solid(cell_count(grid.cells));
  for (Index n = 0; n < std::ssize(solid); ++n)
    solid[n] = cells.diffusivity_along(0, n) == 0 ? 1 : 0;
  own.solid = std::make_shared<SolidMask>(std::move(solid));
}

MaterialCells cells_of(const Case& setup, const MaterialRequest& request) {
  const Grid& grid = setup.grid;
  const bool has_labels =
      !request.diffusivity.of_label.empty() || !request.capacity.of_label.empty();
  const Field labels = has_labels ? setup.geometry.value().labels(grid) : Field();
  MaterialCells cells;
  cells.diffusivity = field_of(
      request.diffusivity, setup, [&](const Property& own, const Cell& cell, Index n, auto out) {
        const Property::Amounts& amounts = amounts_in(own, grid.is_solid(n), labels, n);
        if (!amounts.empty()) return evaluate(own, amounts, grid, cell, grid.is_solid(n), out);
        if (!grid.is_solid(n)) refuse_value(own, "it gives no value for the fluid", grid, cell);
      });
  cells.capacity = field_of(request.capacity, setup,
                            [&](const Property& own, const Cell& cell, Index n, auto out) {
                              // One number or formula holds in a solid that conducts, too.
                              const bool has_phases = !own.solid.empty() || !own.of_label.empty();
                              const Property::Amounts& amounts =
                                  amounts_in(own, grid.is_solid(n) && has_phases, labels, n);
                              out[0] = 1;
                              if (!amounts.empty() && cells.diffusivity_along(0, n) > 0)
                                evaluate(own, amounts, grid, cell, false, out);
                            });
  add_ranges(grid, cells);
  return cells;
}

void check_conduction(const Case& setup, const ScalarCase& scalar, const Grid& own,
                      const std::string& citation) {
  const auto refuse = [&](const std::string& why) {
    throw InputError(fmt::format("{}: the solid cannot conduct, because {}", citation, why));
  };
  if (!setup.geometry.value().solid->openings.empty())
    refuse("the mesh has openings; use the faces of the box in their place");
  if (!own.solid && !scalar.boundaries.surfaces[solid_surface].front().citation.empty())
    refuse("the scalar has a condition on its surface; leave out boundaries.solid");
  if (scalar.velocity.is_from_flow() &&
      setup.part(0).boundaries.any_on(solid_surface, std::not_fn(&Condition::has_friction)))
    refuse("the flow does not rest on all of it; it needs 'solid: wall'");
}

}  // namespace

void fill_materials(Case& setup) {
  for (ScalarCase& scalar : setup.scalars) {
    if (!scalar.material_request) continue;
    const MaterialRequest& request = *scalar.material_request;
    scalar.materials = std::make_shared<MaterialCells>(cells_of(setup, request));
    scalar.transport = scalar.materials->diffusivities.most;
    if (const std::optional<Grid>& own = scalar.materials->own_grid)
      check_conduction(setup, scalar, *own, request.diffusivity.citation);
  }
}

bool has_conducting_solid(const Case& setup) {
  return std::ranges::any_of(
      setup.scalars, [](const ScalarCase& s) { return s.materials && s.materials->own_grid; });
}

}  // namespace advecta::internal
