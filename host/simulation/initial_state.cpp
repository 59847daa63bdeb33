#include "simulation/initial_state.hpp"

#include <algorithm>

#include "advecta/internal/kernel/sparse.hpp"
#include "analysis/start_slopes.hpp"
#include "simulation/field_slopes.hpp"

namespace advecta::internal {
namespace {

/// The populations are linear in the terms of the equilibrium and in the slopes of the fields. Each
/// of those is an input, with a value for each stored cell of the row.
class InitialRows {
 public:
  /// Each population is divided by its entry in `divisors`.
  InitialRows(const Scheme& scheme, Start start, const InitialFields& fields,
              const CellValues& divisors)
      : model_(*scheme.model),
        fields_(fields),
        length_(fields.density->cells()[0]),
        divisors_(divisors) {
    if (fields.velocity == nullptr) {
      add_input({.term = Term::rho}, scheme.weights(fields.background));
    } else {
      for (int t = 0; t < term_count; ++t)
        add_input({.term = Term{t}},
                  model_.populations_of(model_.equilibrium_of_term(scheme.parameters, Term{t})));
    }
    if (start == Start::consistent) add_slopes(scheme);
  }

  void operator()(Index row, std::span<double> f) {
    places_.clear();
    fields_.density->numbering().for_each_in_row(row, [&](int x, int) { places_.push_back(x); });
    if (places_.empty()) return;
    read_fields(row);
    used_.clear();
    for (Input& input : inputs_) {
      const std::span values(input.values.data(), places_.size());
      if (input.field != nullptr) {
        row_slopes(*input.field, input.component, fields_.region, row, input.axis, values);
      } else {
        form_term(input.term, values);
      }
      if (std::ranges::any_of(values, [](double value) { return value != 0; }))
        used_.push_back(&input);
    }
    for (int i = 0; i < model_.size; ++i) combine(i, f.subspan(i * length_, length_));
  }

 private:
  static constexpr Index block = 16;  ///< so many sums stay in registers

  struct Input {
    Term term{};
    const Field* field = nullptr;  ///< whose slope it is, if it is no term
    int component = 0;
    int axis = 0;
    CellValues weights{};
    std::vector<double> values;
  };

  void add_input(Input input, const CellValues& weights) {
    if (weights == CellValues{}) return;
    for (int i = 0; i < model_.size; ++i) input.weights[i] = weights[i] / divisors_[i];
    input.values.resize(length_ + block);
    inputs_.push_back(std::move(input));
  }

  void add_slopes(const Scheme& scheme) {
    for (int w = 0; w < model_.conserved; ++w) {
      const Field& field = w == 0 ? *fields_.density : *fields_.velocity;
      const int component = std::max(w - 1, 0);
      if (!varies(field, component)) continue;
      for (int axis = 0; axis < model_.dimensions; ++axis) {
        std::vector<CellValues> slopes = start_slopes(scheme, fields_.background, axis);
        // The fields hold velocity, not momentum: ∂j = ∂u + V ∂ρ to first order.
        for (int j = 1; j < model_.conserved; ++j) {
          for (int i = 0; i < model_.size; ++i)
            slopes[0][i] += fields_.background[j - 1] * slopes[j][i];
        }
        add_input({.field = &field, .component = component, .axis = axis}, slopes[w]);
      }
    }
  }

  void read_fields(Index row) {
    const auto read = [&](const Field& field, int component, std::vector<double>& to) {
      to.resize(places_.size());
      const Index stride = field.components();
      field.visit([&](auto values) {
        const auto* first = &values[field.numbering().of_row(row).first * stride + component];
        for (Index k = 0; k < std::ssize(to); ++k) to[k] = first[k * stride];
      });
    };
    read(*fields_.density, 0, density_);
    for (int axis = 0; axis < 3 && fields_.velocity != nullptr; ++axis)
      read(*fields_.velocity, axis, velocity_[axis]);
  }

  void form_term(Term wanted, std::span<double> values) const {
    if (wanted == Term::rho) {
      std::ranges::copy(density_, values.begin());
      return;
    }
    const double at_rest = model_.kind == Kind::flow ? 1 : 0;
    unrolled<term_count>([&](auto index) {
      constexpr Term term{decltype(index)::value};
      if (term != wanted) return;
      for (std::size_t k = 0; k < values.size(); ++k) {
        const Vector<double> u{velocity_[0][k], velocity_[1][k], velocity_[2][k]};
        values[k] = Terms<double>::carried(at_rest + density_[k], u)[term];
      }
    });
  }

  void combine(int i, std::span<double> out) const {
    const Index count = std::ssize(places_);
    for (Index first = 0; first < count; first += block) {
      std::array<double, block> sums{};
      for (const Input* input : used_) {
        const double weight = input->weights[i];
        if (weight == 0) continue;
        const double* values = &input->values[first];
#pragma omp simd
        for (Index k = 0; k < block; ++k) sums[k] += weight * values[k];
      }
      if (count == length_ && first + block <= count) {
        std::ranges::copy(sums, &out[first]);
      } else {
        for (Index k = first; k < std::min(first + block, count); ++k)
          out[places_[k]] = sums[k - first];
      }
    }
  }

  const Model& model_;
  InitialFields fields_;
  Index length_;
  CellValues divisors_;
  std::vector<Input> inputs_;

  // Of the present row.
  std::vector<int> places_;  ///< of its stored cells
  std::vector<double> density_;
  Vector<std::vector<double>> velocity_;
  std::vector<const Input*> used_;  ///< those that are not zero
};

}  // namespace

RowSource initial_populations(const Scheme& scheme, Start start, const InitialFields& fields) {
  CellValues ones{};
  ones.fill(1);
  return InitialRows(scheme, start, fields, ones);
}

RowSource initial_values_on_links(const Scheme& scheme, Start start, const InitialFields& fields) {
  return InitialRows(scheme, start, fields, scheme.weights(fields.background));
}

}  // namespace advecta::internal
