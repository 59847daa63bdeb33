#include "expression/profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "advecta/error.hpp"
#include "parallel/threads.hpp"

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
  Field field(grid.cells, static_cast<int>(profiles.size()), precision);
  parallel_for(row_count(grid.cells),
               [&, own = std::vector(profiles.begin(), profiles.end()),
                values = std::vector<double>(grid.cells[0])](Index row) mutable {
                 Vector<double> position = grid.centre(first_cell_of_row(grid.cells, row));
                 for (int component = 0; component < field.components(); ++component) {
                   const std::optional<double> constant = own[component].constant();
                   if (constant == 0.0) continue;
                   for (int x = 0; x < grid.cells[0]; ++x) {
                     if (grid.is_solid(row * grid.cells[0] + x)) {
                       values[x] = 0;
                     } else if (constant) {
                       values[x] = scale * *constant;
                     } else {
                       position[0] = grid.centre(0, x);
                       values[x] = scale * own[component](position, time);
                     }
                   }
                   field.write_row(row, component, values);
                 }
               });
  return field;
}

}  // namespace advecta::internal
