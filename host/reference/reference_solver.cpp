#include "reference/reference_solver.hpp"

#include <algorithm>
#include <map>

namespace advecta::reference {
namespace {

struct State {
  Part part;
  std::vector<CellValues> f;  ///< before the collision
  std::map<Input, Field> inputs;
};

CellValues times(const std::vector<CellValues>& matrix, const CellValues& x) {
  CellValues y{};
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) y[i] += matrix[i][j] * x[j];
  }
  return y;
}

class ReferenceSolver final : public Solver {
 public:
  explicit ReferenceSolver(const Problem& problem)
      : cells_(problem.cells), count_(cell_count(cells_)), momentum_(count_), buoyant_(count_) {
    for (const Part& part : problem.parts) {
      states_.push_back({part, std::vector<CellValues>(count_), {}});
    }
  }

  void load(int part, const RowSource& source) override {
    State& state = states_[part];
    const int size = state.part.scheme.model->size;
    const Index nx = cells_[0];
    const CellValues rest = state.part.is_flow() ? state.part.scheme.weights() : CellValues{};
    std::vector<double> values(size * nx);
    for (Index row = 0; row < row_count(cells_); ++row) {
      source(row, values);
      for (Index x = 0; x < nx; ++x) {
        for (int i = 0; i < size; ++i) state.f[row * nx + x][i] = rest[i] + values[i * nx + x];
      }
    }
  }

  void set_input(int part, Input input, const Field& field) override {
    states_[part].inputs[input] = field;
    if (input != Input::buoyant_scalar) return;
    for (Index n = 0; n < count_; ++n) buoyant_[n] = field[n];
  }

  void advance(Index steps) override {
    for (Index step = 0; step < steps; ++step) {
      for (int part = 0; part < std::ssize(states_); ++part) {
        collide(part);
        stream(states_[part]);
      }
    }
  }

  void wait() override {}

  Field observe(int part, Observable what) override {
    Field field(cells_, what == Observable::value ? 1 : 3, Precision::float64);
    const std::span<double> out = field.as<double>();
    if (what == Observable::vorticity) {
      const Field u = observe(part, Observable::velocity);
      for (Index n = 0; n < count_; ++n) {
        for (int a = 0; a < 3; ++a) {
          const int b = (a + 1) % 3;
          const int c = (a + 2) % 3;
          out[3 * n + a] = slope(u, c, n, b) - slope(u, b, n, c);
        }
      }
      return field;
    }
    for (Index n = 0; n < count_; ++n) {
      const Sample<double> here = sample(states_[part], n);
      if (what == Observable::value) out[n] = here.value;
      if (what == Observable::velocity) std::ranges::copy(here.velocity, &out[3 * n]);
    }
    return field;
  }

  Statistics statistics(int part) override {
    Statistics sum;
    for (Index n = 0; n < count_; ++n) sum = sum + Statistics::of(sample(states_[part], n));
    return sum;
  }

 private:
  Index neighbour(Index n, const Vector<int>& shift) const {
    Cell cell = cell_at(cells_, n);
    for (int a = 0; a < 3; ++a) cell[a] = (cell[a] + shift[a] + 2 * cells_[a]) % cells_[a];
    return dense_index(cells_, cell);
  }

  double slope(const Field& u, int component, Index n, int axis) const {
    const auto at = [&](int distance) {
      Vector<int> shift{};
      shift[axis] = distance;
      return u[3 * neighbour(n, shift) + component];
    };
    return (at(-2) - 8 * at(-1) + 8 * at(1) - at(2)) / 12;
  }

  static double source(const State& state, Index n) {
    return state.part.has_source_field ? state.inputs.at(Input::source)[n] : state.part.source;
  }

  Vector<double> carrying_velocity(const State& state, Index n) const {
    if (state.part.carrier == Carrier::flow) return momentum_[n];
    if (state.part.carrier == Carrier::field) return state.inputs.at(Input::velocity).vector(n);
    return state.part.velocity;
  }

  Vector<double> push(const Part& part, Index n) const {
    Vector<double> total = part.force;
    for (int a = 0; a < 3 && part.buoyancy; ++a) {
      total[a] += part.buoyancy->acceleration[a] * (buoyant_[n] - part.buoyancy->reference);
    }
    return total;
  }

  /// What the user sees lies half a step of source or force beyond the moments.
  Sample<double> sample(const State& state, Index n) const {
    const Model& model = *state.part.scheme.model;
    const CellValues m = times(model.matrix, state.f[n]);
    if (!state.part.is_flow()) return {(m[0] + source(state, n) / 2) / (1 + state.part.decay / 2)};
    Sample<double> here{m[0] - 1};
    for (int a = 0; a < model.dimensions; ++a) {
      here.velocity[a] = m[1 + a] / m[0] + push(state.part, n)[a] / 2;
    }
    return here;
  }

  void collide(int part) {
    State& state = states_[part];
    const Scheme& scheme = state.part.scheme;
    const Model& model = *scheme.model;
    const std::optional<Buoyancy>& buoyancy = states_.front().part.buoyancy;
    for (Index n = 0; n < count_; ++n) {
      CellValues m = times(model.matrix, state.f[n]);
      const Sample<double> here = sample(state, n);

      // The equilibrium before and after the step's source or force.
      CellValues before;
      CellValues after;
      if (state.part.is_flow()) {
        Vector<double> u_before{};
        Vector<double> u_after{};
        for (int a = 0; a < model.dimensions; ++a) {
          u_before[a] = m[1 + a] / m[0];
          u_after[a] = u_before[a] + push(state.part, n)[a];
          momentum_[n][a] = m[0] * here.velocity[a];
        }
        before = scheme.equilibrium_moments(m[0], u_before);
        after = scheme.equilibrium_moments(m[0], u_after);
      } else {
        const double made = source(state, n) - state.part.decay * here.value;
        before = scheme.equilibrium_moments(m[0], carrying_velocity(state, n));
        after = scheme.equilibrium_moments(m[0] + made, carrying_velocity(state, n));
        if (buoyancy && buoyancy->part == part) buoyant_[n] = here.value;
      }

      for (int k = 0; k < model.size; ++k) {
        m[k] += scheme.rate(k) * (before[k] - m[k]) + (after[k] - before[k]);
      }
      state.f[n] = times(model.inverse, m);
    }
  }

  void stream(State& state) const {
    const Model& model = *state.part.scheme.model;
    std::vector<CellValues> next(count_);
    for (Index n = 0; n < count_; ++n) {
      for (int i = 0; i < model.size; ++i) next[neighbour(n, model.velocities[i])][i] = state.f[n][i];
    }
    state.f = std::move(next);
  }

  Vector<int> cells_;
  Index count_;
  std::vector<State> states_;
  std::vector<Vector<double>> momentum_;
  std::vector<double> buoyant_;
};

}  // namespace

std::unique_ptr<Solver> make_solver(const Problem& problem) {
  return std::make_unique<ReferenceSolver>(problem);
}

}  // namespace advecta::reference
