#include "expression/profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "advecta/error.hpp"
#include "core/layers.hpp"

namespace advecta::internal {

bool Profile::varies_in_space() const {
  return lookup_ || series_ ||
         (formula_ && (formula_->uses(Variable::x) || formula_->uses(Variable::y) ||
                       formula_->uses(Variable::z)));
}

Profile Profile::times(Lookup factor) const {
  if (constant_)
    return {[factor, number = *constant_](const Vector<double>& at) { return number * factor(at); },
            citation_};
  Profile product = *this;
  product.lookup_ = std::move(factor);
  return product;
}

double Profile::value_at(const Vector<double>& position, double time) const {
  if (series_) return series_(position, time);
  return (formula_ ? (*formula_)(position, time) : 1) * (lookup_ ? lookup_(position) : 1);
}

double Profile::operator()(const Vector<double>& position, double time) const {
  if (constant_) return *constant_;
  const double value = value_at(position, time);
  if (!std::isfinite(value)) {
    throw InputError(fmt::format("{}: the value is {} at x={:g}, y={:g}, z={:g}, t={:g}", citation_,
                                 std::isnan(value) ? "not a number" : "infinite", position[0],
                                 position[1], position[2], time));
  }
  return value;
}

std::optional<double> Profile::if_finite(const Vector<double>& position, double time) const {
  if (constant_) return constant_;
  const double value = value_at(position, time);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::optional<Vector<double>> constant_of(const VectorProfile& profile) {
  Vector<double> values{};
  for (int axis = 0; axis < 3; ++axis) {
    const std::optional<double>& value = profile[axis].constant();
    if (!value) return std::nullopt;
    values[axis] = *value;
  }
  return values;
}

bool is_unsteady(const VectorProfile& profile) {
  return std::ranges::any_of(profile, &Profile::is_unsteady);
}

Field sample(std::span<const Profile> profiles, const Grid& grid, double time, double scale,
             Precision precision) {
  const Index count = std::ssize(profiles);
  Field field = Field::stored_like(grid, static_cast<int>(count), precision);
  if (std::ranges::all_of(profiles, [](const Profile& p) { return p.constant() == 0.0; }))
    return field;
  field.visit([&]<class Real>(std::span<Real> values) {
    parallel_for(row_count(grid.cells), [&](Index row) {
      Vector<double> position = grid.centre(first_cell_of_row(grid.cells, row));
      for_fluid_in_row(grid, row, [&](const Cell& cell, Index n) {
        position[0] = grid.centre(0, cell[0]);
        for (Index k = 0; k < count; ++k)
          values[n * count + k] = static_cast<Real>(scale * profiles[k](position, time));
      });
    });
  });
  return field;
}

}  // namespace advecta::internal
