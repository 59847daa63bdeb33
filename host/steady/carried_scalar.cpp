#include "steady/carried_scalar.hpp"

#include "steady/pockets.hpp"

namespace advecta::internal {

CarriedScalar::CarriedScalar(Solver& solver, int index, const Part& part,
                             const Boundaries& boundaries, const FlowCorrection& correction,
                             Precision precision)
    : solver_(solver),
      index_(index),
      part_(part),
      flow_(correction),
      held_(part.grid.stored_cells()),
      count_(static_cast<double>(part.grid.ranks().sum(correction.size()))),
      values_(solver.arrays(), part.grid, 1, precision),
      places_(solver.arrays(), correction.cells()) {
  const Grid& grid = part.grid;
  std::vector<Index> grounded;
  const auto note = [&](const BoundarySide& side) {
    const double rate = side.condition->supply(side.position, 0).value_or(Supply{}).rate;
    if (side.condition->level() == nullptr && rate == 0) return;
    held_[grid.numbering().of(side.cell)] |= 1U << side.face;
    grounded.push_back(dense_index(grid.cells, side.cell));
  };
  for_each_side(grid, boundaries, note, &Condition::may_be_crossed);
  is_grounded_ =
      part.decay > 0 || Pockets(grid, part.periodic, grounded, correction.cells()).count() == 0;
}

void CarriedScalar::linearise(const Field& velocity, double time) {
  sweeps_ = sweeps();
  const auto equation = [&](const Cell& cell) {
    return flow_.transport_equation(cell, velocity, 1 / (1 / time + part_.decay),
                                    part_.scheme.transport(),
                                    held_[part_.grid.numbering().of(cell)]);
  };
  multigrid_.emplace(solver_.arrays(), part_.grid, part_.periodic, equation,
                     Multigrid::Cycle{.over_correction = 1.6F});
  gain_ = multigrid_->new_vector();
  change_ = multigrid_->new_vector();
}

void CarriedScalar::collect_values(const DeviceArray<double>& to) {
  solver_.observe_into(index_, Observable::value, values_);
  solver_.arrays().run(flow_.size(), Collect{places_.data(), values_.all(), to.data()});
}

void CarriedScalar::begin_window() {
  collect_values(gain_);
}

double CarriedScalar::correct(int steps, const int* node_of, double rounding) {
  ArrayDevice& device = solver_.arrays();
  collect_values(change_);
  const double share = 1.0 / steps;
  device.run(flow_.size(),
             Combine{gain_.data(), {{{share, change_.data()}, {-share, gain_.data()}}}});
  multigrid_.value().solve(gain_, change_.data());
  EquilibriumSlopes slopes;
  for (int i = 0; i < part_.scheme.model->size; ++i)
    slopes.of_population[i][0] = part_.form.on_links ? 1 : part_.scheme.weights()[i];
  solver_.set_moments(index_, {node_of, {change_.data()}, true}, slopes);

  const Extent::Sum values = values_.extent();
  const double square = values.squares / count_;
  const double variation = std::sqrt(std::max(0.0, square - std::pow(values.total / count_, 2)));
  const double change = std::sqrt(
      part_.grid.ranks().sum(device.sum(flow_.size(), Extent{change_.data()})).squares / count_);
  widest_ = std::max({widest_, variation, change});
  return change <= rounding * std::sqrt(square) ? 0 : change / std::max(variation, 1e-3 * widest_);
}

}  // namespace advecta::internal
