// The oracle's state, and what can be read from it.
#pragma once

#include <map>

#include "reference/link_form.hpp"

namespace advecta::internal::reference {

struct State {
  Part part;
  std::vector<CellValues> f;  ///< before the collision
  std::map<Input, Field> inputs;
  Links links;
  std::vector<double> donors;
  // The link form, in which `f` holds h.
  ValueRange bounds;
  std::shared_ptr<const Medium> last;
  std::shared_ptr<const Medium> next;
  std::vector<Gain<double>> gains;
  Moment::OfPart now;
  Links given_links;  ///< at a phase of zero
  SettlingCells settling;

  ValueRange present_bounds() const { return {bounds.least - now.fall, bounds.most + now.rise}; }
};

/// The interface gives a flow's populations less these.
inline CellValues at_rest(const Part& part) {
  return part.is_flow() ? part.scheme.weights() : CellValues{};
}

class Cells {
 protected:
  explicit Cells(const Problem& problem)
      : grid_(problem.grid),
        cells_(grid_.cells),
        count_(cell_count(cells_)),
        momentum_(count_),
        buoyant_(count_) {
    for (const Part& part : problem.parts)
      states_.push_back({part, std::vector<CellValues>(count_), {}, {}, {}, part.form.bounds()});
  }

  bool lacks(const State& state, Index n) const { return state.part.grid.is_solid(n); }

  /// From a flow's populations in a cell. `are_leaving` says on which side of its collision.
  CellValues weights_from_flow(const State& state, Index n, CellValues flow,
                               bool are_leaving) const {
    const Part& part = state.part;
    const Medium& medium = *state.next;
    if (!medium.cells) return flow;
    const Field& closed = medium.cells->walls;
    const auto walls = static_cast<std::uint32_t>(closed.empty() ? 0 : closed[n]);
    const CellValues rest = states_.front().part.scheme.weights();
    for (int i = 0; i < part.scheme.model->size; ++i) {
      const bool is_walled = (walls >> (are_leaving ? opposite(i) : i)) % 2 == 1;
      flow[i] = medium.unit * rest[i] + (is_walled ? 0 : flow[i] - rest[i]);
    }
    return flow;
  }

  /// The rest population makes up the capacity of a material. `flow` is needed if it carries the
  /// scalar.
  CellValues with_capacity(const State& state, Index n, CellValues weights,
                           const CellValues& flow) const {
    if (!state.next->cells) return weights;
    weights[0] = state.next->cells->capacity[grid_.number_of(n)] -
                 std::reduce(weights.begin() + 1, weights.end());
    if (state.part.carrier == Carrier::flow && !grid_.is_solid(n))
      weights[0] += std::reduce(flow.begin(), flow.end()) - 1;
    return weights;
  }

  /// Of the next step, before the flow has taken it. It leaves out what materials add.
  Weighted arrived(const State& state, Index n) const {
    if (state.part.carrier == Carrier::flow)
      return {state.f[n], weights_from_flow(state, n, states_.front().f[n], false)};
    return {state.f[n], stored_weights(*state.last, *state.part.scheme.model, cell_at(cells_, n),
                                       state.now.last_gain, false)};
  }

  CellValues leaving(const State& state, Index n) const {
    if (state.part.carrier == Carrier::flow)
      return weights_from_flow(state, n, flow_left_[n], true);
    return stored_weights(*state.last, *state.part.scheme.model, cell_at(cells_, n),
                          state.now.last_gain, true);
  }

  Sample<double> sample_of(const State& state, Index n, const Weighted& cell) const {
    if (pass_ || state.part.value_is_at_rest) return {cell.h[0], {}, cell.capacity()};
    const double amount = (cell.amount() + source_in(state, n) / 2) / (1 + state.part.decay / 2);
    return {amount / cell.capacity(), {}, cell.capacity()};
  }

  Index neighbour(Index n, const Vector<int>& shift) const {
    Cell cell = cell_at(cells_, n);
    for (int a = 0; a < 3; ++a) cell[a] = (cell[a] + shift[a] + 2 * cells_[a]) % cells_[a];
    return dense_index(cells_, cell);
  }

  double slope(const Region& region, const Field& u, int component, Index n, int axis) const {
    std::map<int, double> at{{0, u[3 * n + component]}};  // by distance, as far as the fluid goes
    for (const int step : {-1, 1}) {
      Cell cell = cell_at(cells_, n);
      for (int distance = 1; distance <= 2 && region.walk(cell, axis, step); ++distance) {
        at[step * distance] = u[3 * dense_index(cells_, cell) + component];
      }
    }
    if (at.size() == 5) return (at[-2] - 8 * at[-1] + 8 * at[1] - at[2]) / 12;
    if (at.contains(-1) && at.contains(1)) return (at[1] - at[-1]) / 2;
    const int side = at.contains(1) ? 1 : -1;
    if (at.size() == 3) return side * (-3 * at[0] + 4 * at[side] - at[2 * side]) / 2;
    return at.size() == 2 ? side * (at[side] - at[0]) : 0;
  }

  static double source_in(const State& state, Index n) {
    return state.part.has_source_field ? state.inputs.at(Input::source)[n] : state.part.source;
  }

  Vector<double> carrying_velocity(const State& state, Index n) const {
    if (state.part.form.on_links) {
      const std::vector<CellValues>& moments = state.part.scheme.model->matrix;
      const CellValues in = times(moments, arrived(state, n).weights);
      const CellValues out =
          state.part.carrier == Carrier::flow ? in : times(moments, leaving(state, n));
      Vector<double> mean{};
      for (int a = 0; a < grid_.dimensions; ++a) mean[a] = (in[1 + a] + out[1 + a]) / 2;
      return mean;
    }
    if (state.part.carrier == Carrier::flow) return momentum_[n];
    if (state.part.carrier == Carrier::field)
      return scaled(state.inputs.at(Input::velocity).vector(n), state.now.gain);
    return state.part.velocity;
  }

  Vector<double> push(const Part& part, Index n) const {
    Vector<double> total =
        part.has_force_field ? states_.front().inputs.at(Input::force).vector(n) : part.force;
    for (int a = 0; a < 3 && part.buoyancy; ++a) {
      total[a] += part.buoyancy->acceleration[a] * (buoyant_[n] - part.buoyancy->reference);
    }
    return total;
  }

  static double inertia(const Part& flow, double density) {
    return flow.is_incompressible ? 1 : density;
  }

  /// What the user sees lies half a step of source or force beyond the moments.
  Sample<double> sample(const State& state, Index n) const {
    if (lacks(state, n)) return {};
    if (state.part.form.on_links)
      return sample_of(
          state, n,
          {state.f[n], with_capacity(state, n, arrived(state, n).weights, states_.front().f[n])});
    const Model& model = *state.part.scheme.model;
    const CellValues m = times(model.matrix, state.f[n]);
    if (!state.part.is_flow())
      return {(m[0] + source_in(state, n) / 2) / (1 + state.part.decay / 2)};
    Sample<double> here{m[0] - 1};
    for (int a = 0; a < model.dimensions; ++a) {
      here.velocity[a] = m[1 + a] / inertia(state.part, m[0]) + push(state.part, n)[a] / 2;
    }
    return here;
  }

  FlowMoments flow_moments(Index n) const {
    const Model& model = *states_.front().part.scheme.model;
    const CellValues m = times(model.matrix, states_.front().f[n]);
    return {m[0] - 1, m[1], m[2], model.dimensions == 3 ? m[3] : 0};
  }

  Grid grid_;
  Vector<int> cells_;
  Index count_;
  std::vector<State> states_;
  std::optional<Pass> pass_;
  std::vector<Vector<double>> momentum_;
  std::vector<double> buoyant_;
  /// The flow's populations before and after its last collision.
  std::vector<CellValues> flow_arrived_;
  std::vector<CellValues> flow_left_;
};

}  // namespace advecta::internal::reference
