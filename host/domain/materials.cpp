#include "domain/materials.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "boundary/crossings.hpp"
#include "core/layers.hpp"
#include "expression/interval.hpp"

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

/// `fill(cell, its number, its values)` is called on all threads.
template <class Fill>
Field field_of(const Property& property, const Grid& grid, Precision precision, Fill fill) {
  Field field = Field::stored_like(grid, components_of(property), precision);
  field.visit([&](auto values) {
    for_stored_cells(grid.numbering(), {0, row_count(grid.cells)}, [&](const Cell& cell, Index n) {
      fill(cell, n, values.subspan(n * field.components(), field.components()));
    });
  });
  return field;
}

/// The values that a scalar starts with, is held at, or is bounded by.
ValueRange given_values(const Grid& grid, const ScalarCase& scalar) {
  ValueRange range = scalar.bounds.range;
  if (const auto* gaussian = std::get_if<Gaussian>(&scalar.initial)) {
    range = range + ValueRange::of(0) + ValueRange::of(gaussian->amplitude);
  } else {
    range =
        range +
        range_of(sample(std::get<Profile>(scalar.initial), grid, 0, 1, Precision::float64), grid);
  }
  const auto add_side = [&](const BoundarySide& side) {
    if (const ValueRange pull = side.condition->pull(side.position, 0); std::isfinite(pull.width()))
      range = range + pull;
    const Profile* level = side.condition->level();
    if (level == nullptr || !level->is_unsteady()) return;
    const ValueRange ever =
        enclose(level->formula().value(), std::bind_front(range_in, std::cref(grid)));
    if (std::isfinite(ever.width())) range = range + ever;
  };
  for_each_side(grid, scalar.boundaries, add_side, &Condition::may_be_crossed);
  return grid.ranks().sum(range);
}

/// The most that a formula of the scalars reaches at a place.
double peak_of(const Expression& formula, const Vector<double>& at,
               std::span<const ValueRange> scalars) {
  return enclose(formula,
                 [&](Variable variable) {
                   const auto n = static_cast<int>(variable);
                   return n < 3 ? ValueRange::of(at[n])
                                : scalars[n - static_cast<int>(Variable::first_scalar)];
                 })
      .most;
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
  Grid stored = grid;
  stored.solid = nullptr;
  const Sum sum = sum_over_fluid<Sum>(stored, [&](Sum& so_far, const Cell& cell, Index n) {
    if (cells.diffusivity_along(0, n) == 0) return;
    const bool is_solid = grid.is_solid(dense_index(grid.cells, cell));
    so_far.capacities.include(cells.capacity[n]);
    so_far.counts = so_far.counts + Sums<2>{{1, is_solid ? 1.0 : 0.0}};
    for (int a = 0; a < grid.dimensions; ++a) {
      so_far.diffusivities.include(cells.diffusivity_along(a, n));
      so_far.in_fluid[a] += is_solid ? 0 : cells.diffusivity_along(a, n);
    }
  });
  cells.diffusivities = sum.diffusivities;
  cells.least_capacity = sum.capacities.least;
  cells.count = static_cast<Index>(sum.counts[0]);
  cells.mean_in_fluid = scaled(Vector<double>(sum.in_fluid), 1 / (sum.counts[0] - sum.counts[1]));
  if (sum.counts[1] == 0) return;

  Grid& own = cells.own_grid.emplace(stored);
  if (cells.count == cell_count(grid.whole())) return;
  SolidMask solid(cell_count(grid.cells));
  for (Index n = 0; n < std::ssize(solid); ++n)
    solid[n] = cells.diffusivity_along(0, n) == 0 ? 1 : 0;
  own.solid = std::make_shared<SolidMask>(std::move(solid));
}

MaterialCells cells_of(const Case& setup, const Grid& grid, const MaterialRequest& request) {
  const bool has_labels =
      !request.diffusivity.of_label.empty() || !request.capacity.of_label.empty();
  const Field labels = has_labels ? setup.geometry.value().labels(grid) : Field();
  MaterialCells cells;
  const std::vector<const Profile*> live = request.diffusivity.live_formulas();
  std::vector<ValueRange> scalars;
  if (!live.empty()) {
    if (components_of(request.diffusivity) > 1)
      throw InputError(request.diffusivity.citation +
                       ": if it names a scalar, it must be the same along all axes");
    cells.live_formula = Field::stored_like(grid, 1, Precision::float32);
    for (const ScalarCase& scalar : setup.scalars) scalars.push_back(given_values(grid, scalar));
  }
  const auto fill_diffusivity = [&, &own = request.diffusivity](const Cell& cell, Index n,
                                                                auto out) {
    const Index place = dense_index(grid.cells, cell);
    const Property::Amounts& amounts = amounts_in(own, grid.is_solid(place), labels, place);
    if (const auto found = std::ranges::find(live, amounts.data()); found != live.end()) {
      cells.live_formula.set(n, static_cast<double>(found - live.begin() + 1));
      const double peak = peak_of((*found)->formula().value(), grid.centre(cell), scalars);
      if (!(peak > 0) || std::isinf(peak))
        refuse_value(own,
                     "give its scalars 'bounds' as a list; their initial and boundary values give "
                     "it no finite size above zero",
                     grid, cell);
      return evaluate(own, {Profile(peak)}, grid, cell, false, out);
    }
    if (!amounts.empty()) return evaluate(own, amounts, grid, cell, grid.is_solid(place), out);
    if (!grid.is_solid(place)) refuse_value(own, "it gives no value for the fluid", grid, cell);
  };
  const auto fill_capacity = [&, &own = request.capacity](const Cell& cell, Index n, auto out) {
    const Index place = dense_index(grid.cells, cell);
    // One number or formula holds in a solid that conducts, too.
    const bool has_phases = !own.solid.empty() || !own.of_label.empty();
    const Property::Amounts& amounts =
        amounts_in(own, grid.is_solid(place) && has_phases, labels, place);
    out[0] = 1;
    if (!amounts.empty() && cells.diffusivity_along(0, n) > 0)
      evaluate(own, amounts, grid, cell, false, out);
  };
  cells.diffusivity = field_of(request.diffusivity, grid, setup.precision, fill_diffusivity);
  cells.capacity = field_of(request.capacity, grid, setup.precision, fill_capacity);
  add_ranges(grid, cells);
  return cells;
}

/// The area of the solid's walls in each cell, over its volume.
Field wall_areas(const Case& setup, const Grid& grid, const ScalarCase& scalar) {
  Field areas = Field::stored_like(grid, 1, Precision::float64);
  const Model& axes = find_model(Kind::scalar, grid.dimensions == 2 ? "D2Q5" : "D3Q7");
  // It is as periodic as what it trades with, so that both see the same walls.
  const auto trades = [](const ScalarCase& other) {
    return other.boundaries.any_condition(&Condition::reaction);
  };
  const auto partner = std::ranges::find_if(setup.scalars, trades);
  const Crossings crossings(axes, (partner != setup.scalars.end() ? *partner : scalar).boundaries,
                            grid);
  for_own_fluid(grid, [&](const Cell& cell, Index n) {
    double area = 0;
    for (int i = 1; i < axes.size; ++i) {
      const Slot slot{dense_index(grid.cells, cell), i};
      if (const auto crossing = crossings.find(slot);
          crossing && crossing->surface == solid_surface)
        area += crossings.true_area(slot, *crossing) / grid.spacing;
    }
    areas.set(n, std::max(area, MaterialCells::no_wall));
  });
  areas.fill_ghosts(grid);
  return areas;
}

MaterialCells still_cells(const Case& setup, const Grid& grid, const ScalarCase& scalar) {
  MaterialRequest request = scalar.material_request.value();
  request.diffusivity.fluid = {Profile(1)};
  MaterialCells cells = cells_of(setup, grid, request);
  cells.diffusivity.rescale(0, 0);
  cells.diffusivities = ValueRange::of(0);
  cells.mean_in_fluid = {};
  if (scalar.is_on_walls) cells.capacity = wall_areas(setup, grid, scalar);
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

bool may_conduct_in_solid(const ScalarCase& scalar) {
  const std::optional<MaterialRequest>& request = scalar.material_request;
  return request && (!request->diffusivity.solid.empty() || !request->diffusivity.of_label.empty());
}

Field drag_of(const Case& setup, const Grid& grid) {
  const Property& given = setup.flow.value().permeability.value();
  const bool has_phases = setup.geometry && setup.geometry->fill_as_given;
  const Field labels = given.of_label.empty() ? Field() : setup.geometry.value().labels(grid);
  const SolidMask was_solid = has_phases ? setup.geometry->fill_as_given(grid) : SolidMask();
  return field_of(given, grid, Precision::float64, [&](const Cell& cell, Index, auto out) {
    const Index place = dense_index(grid.cells, cell);
    const Property::Amounts& amounts =
        amounts_in(given, has_phases && was_solid[place] != 0, labels, place);
    if (amounts.empty() || grid.is_solid(place)) return;
    evaluate(given, amounts, grid, cell, false, out);
    using Real = typename decltype(out)::value_type;
    const double drag = grid.spacing * grid.spacing / out[0];
    out[0] = static_cast<Real>(drag > 1e-30 ? drag : 0);
  });
}

MaterialCells materials_of(const Case& setup, const Grid& grid, const ScalarCase& scalar) {
  if (scalar.is_still()) return still_cells(setup, grid, scalar);
  const MaterialRequest& request = scalar.material_request.value();
  MaterialCells cells = cells_of(setup, grid, request);
  if (cells.own_grid)
    check_conduction(setup, scalar, *cells.own_grid, request.diffusivity.citation);
  return cells;
}

}  // namespace advecta::internal
