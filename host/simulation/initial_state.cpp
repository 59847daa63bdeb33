#include "simulation/initial_state.hpp"

#include <algorithm>

#include "analysis/start_slopes.hpp"

namespace advecta::internal {
namespace {

class InitialRows {
 public:
  InitialRows(const Scheme& scheme, Start start, const InitialFields& fields)
      : scheme_(scheme),
        fields_(fields),
        weights_(scheme.weights(fields.background)),
        cells_(fields.density->cells()),
        values_(cells_[0]),
        slope_(cells_[0]) {
    const Model& model = *scheme.model;
    for (int axis = 0; axis < model.dimensions && start == Start::consistent; ++axis) {
      std::vector<CellValues>& slopes =
          slopes_.emplace_back(start_slopes(scheme, fields.background, axis));
      // The fields hold velocity, not momentum: ∂j = ∂u + V ∂ρ to first order.
      for (int w = 1; w < model.conserved; ++w) {
        for (int i = 0; i < model.size; ++i)
          slopes[0][i] += fields.background[w - 1] * slopes[w][i];
      }
    }
  }

  void operator()(Index row, std::span<double> f) {
    set_equilibrium(row, f);
    for (int axis = 0; axis < std::ssize(slopes_); ++axis) {
      for (int w = 0; w < scheme_.model->conserved; ++w) {
        differentiate(w == 0 ? *fields_.density : *fields_.velocity, std::max(w - 1, 0), row, axis);
        add_outer_product(slopes_[axis][w], slope_, f);
      }
    }
  }

 private:
  void add_outer_product(const CellValues& weights, const std::vector<double>& row,
                         std::span<double> f) const {
    const Index length = std::ssize(row);
    for (Index i = 0; i < scheme_.model->size; ++i) {
      const double weight = weights[i];
      for (Index x = 0; x < length; ++x) f[i * length + x] += weight * row[x];
    }
  }

  void set_equilibrium(Index row, std::span<double> f) {
    const Model& model = *scheme_.model;
    const Index length = cells_[0];
    fields_.density->read_row(row, 0, values_);
    if (fields_.velocity == nullptr) {
      std::ranges::fill(f, 0);
      add_outer_product(weights_, values_, f);
      return;
    }
    const Cell first = first_cell_of_row(cells_, row);
    std::ranges::fill(f, 0);
    for (Index x = 0; x < length; ++x) {
      if (fields_.region.is_solid({static_cast<int>(x), first[1], first[2]})) continue;
      const Vector<double> u = fields_.velocity->vector(
          fields_.velocity->numbering().of({static_cast<int>(x), first[1], first[2]}));
      const double rho = 1 + values_[x];  // only a flow has a use for the momentum
      const CellValues cell = model.populations_of(model.equilibrium(
          scheme_.parameters, values_[x], {rho * u[0], rho * u[1], rho * u[2]}, u));
      for (int i = 0; i < model.size; ++i) f[i * length + x] = cell[i];
    }
  }

  /// Fourth-order differences, into `slope_`.
  void differentiate(const Field& field, int component, Index row, int axis) {
    const Region& region = fields_.region;
    if (region.solid != nullptr || !region.periodic[axis]) {
      field.visit([&](auto values) {
        for (Cell cell = first_cell_of_row(cells_, row); cell[0] < cells_[0]; ++cell[0]) {
          slope_[cell[0]] = derivative(&values[component], field.components(), field.numbering(),
                                       region, cell, axis);
        }
      });
      return;
    }
    // Without walls, whole rows at a time are many times faster.
    std::ranges::fill(slope_, 0);
    for (const int shift : {-2, -1, 1, 2}) {
      const double weight = (std::abs(shift) == 1 ? 8.0 / 12 : -1.0 / 12) * (shift < 0 ? -1 : 1);
      Cell cell = first_cell_of_row(cells_, row);
      cell[axis] = shifted(cell[axis], shift, cells_[axis]);
      field.read_row(Index{cell[2]} * cells_[1] + cell[1], component, values_);
      std::rotate(values_.begin(), values_.begin() + cell[0], values_.end());
      for (int x = 0; x < cells_[0]; ++x) slope_[x] += weight * values_[x];
    }
  }

  Scheme scheme_;
  InitialFields fields_;
  CellValues weights_;
  std::vector<std::vector<CellValues>> slopes_;  ///< by axis and conserved moment
  Vector<int> cells_;
  std::vector<double> values_;
  std::vector<double> slope_;
};

}  // namespace

RowSource initial_populations(const Scheme& scheme, Start start, const InitialFields& fields) {
  return InitialRows(scheme, start, fields);
}

RowSource initial_values_on_links(const Scheme& scheme, Start start, const InitialFields& fields) {
  return [rows = InitialRows(scheme, start, fields), weights = scheme.weights(fields.background),
          length = fields.density->cells()[0]](Index row, std::span<double> f) mutable {
    rows(row, f);
    for (std::size_t i = 0; i * length < f.size(); ++i) {
      for (double& value : f.subspan(i * length, length)) value /= weights[i];
    }
  };
}

}  // namespace advecta::internal
