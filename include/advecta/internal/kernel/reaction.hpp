// The reactions in one cell, over a part of a step.
//
// Every stage changes all scalars by the same combination of their rates. So any sum of the scalars
// that the rates keep is kept to rounding.
#pragma once

#include "advecta/internal/kernel/program.hpp"
#include "advecta/internal/kernel/view.hpp"

namespace advecta::internal {

using PerScalar = std::array<double, most_named_scalars>;

/// The program's results are the sources of the reacting scalars, in a step.
struct Reaction {
  int reacting = 0;
  int named = 0;  ///< the others come last, and keep their values
  std::array<int, most_named_scalars> parts{};
  PerScalar backgrounds{};
  PerScalar floors{};  ///< zero for a scalar that cannot get negative, or else −∞
  PerScalar scales{};
  double time_step = 1;

  double start = 0;  ///< a time
  double span = 0;   ///< in steps
  double gain = 1;   ///< on the change, as it is stored

  /// The reactions between two collisions are centred on the step, which makes the splitting one of
  /// second order (Strang, 1968). So the first step has only their second half.
  Reaction for_step(double time, bool is_first) const {
    Reaction timed = *this;
    timed.start = is_first ? time : time - time_step / 2;
    timed.span = is_first ? 0.5 : 1;
    return timed;
  }

  /// What a user sees has had the first half. A sample adds half of what is stored.
  Reaction for_view(double time, bool is_first) const {
    Reaction timed = for_step(time, is_first);
    timed.span -= 0.5;
    timed.gain = 2;
    return timed;
  }

  /// The rates of one moment, for steps that have no length.
  Reaction for_instant(double time) const {
    Reaction timed = *this;
    timed.start = time;
    timed.span = 1e-6;
    timed.gain = 1e6;
    return timed;
  }

  /// The rates will be those of values that are larger in one part.
  void nudge(int part, double by) {
    for (int i = 0; i < named; ++i) backgrounds[i] += parts[i] == part ? by : 0;
  }

  ADVECTA_INLINE double seen(int i, double value) const {
    return value < floors[i] ? floors[i] : value;
  }

  /// Whether an explicit rule will do, if its rates differ from the `first` by at most this share.
  /// It has no branch, so that it runs on vectors.
  ADVECTA_INLINE bool is_gentle(int i, double value, double first, double later, double share,
                                double change) const {
    const double allowed =
        share * std::abs(first) + 2e-5 * std::abs(value - backgrounds[i]) + 1e-12 * scales[i];
    return (std::abs(later - first) <= allowed) &
           ((value + change >= floors[i]) | (value < floors[i]));
  }
  /// The stages are those of the classical Runge–Kutta rule. The midpoint rule needs only two.
  ADVECTA_INLINE bool suits_midpoint(int i, double value, double k1, double k2) const {
    return is_gentle(i, value, k1, k2, 0.05, k2);
  }
  ADVECTA_INLINE bool suits_runge_kutta(int i, double value, double k1, double k4,
                                        double change) const {
    return is_gentle(i, value, k1, k4, 0.4, change);
  }
};

/// The slots must hold the cell's places, and the scalars that do not react. There is `room`
/// for so many scalars.
template <std::size_t room>
class ReactingCell {
 public:
  using Values = std::array<double, room>;

  /// `volumes` are one over the capacities, and zero for a scalar that this cell lacks.
  ADVECTA_INLINE ReactingCell(const Reaction& reaction, Code code, Slots& slots,
                              const std::array<double, room>& volumes)
      : reaction_(reaction),
        code_(code),
        slots_(slots),
        volumes_(volumes),
        count_(reaction.reacting) {}

  /// Sets `change` for these values, by the cheapest of three rules that will do.
  ADVECTA_INLINE void react(const Values& values, Values& change) {
    const double span = reaction_.span;
    Values moved{};
    const auto stage = [&](const Values& last, double share, Values& out) {
      for (int i = 0; i < count_; ++i) moved[i] = values[i] + share * last[i];
      rates(moved, share * span, span, out);
    };
    Values first;
    rates(values, 0, span, first);
    stage(first, 0.5, change);
    bool is_done = true;
    for (int i = 0; i < count_; ++i)
      is_done = is_done && reaction_.suits_midpoint(i, values[i], first[i], change[i]);
    if (is_done) return;

    Values third;
    Values fourth;
    stage(change, 0.5, third);
    stage(third, 1, fourth);
    is_done = true;
    for (int i = 0; i < count_; ++i) {
      change[i] = (first[i] + fourth[i] + 2 * (change[i] + third[i])) / 6;
      is_done =
          is_done && reaction_.suits_runge_kutta(i, values[i], first[i], fourth[i], change[i]);
    }
    if (!is_done) react_stiffly(values, change);
  }

  /// ROS2 of Verwer, Spee, Blom and Hundsdorfer (1999), in as many substeps as it needs. It damps a
  /// fast decay without a change of sign.
  ADVECTA_CALLED void react_stiffly(const Values& values, Values& change) {
    constexpr int most_tries = 2000;
    Values now{};
    Values next;
    for (int i = 0; i < count_; ++i) change[i] = 0;
    double done = 0;
    double length = reaction_.span;
    for (int tries = 1; done < reaction_.span; ++tries) {
      const bool is_last = length >= reaction_.span - done || tries == most_tries;
      if (is_last) length = reaction_.span - done;
      for (int i = 0; i < count_; ++i) now[i] = values[i] + change[i];
      const double error = substep(now, done, length, next);
      // A rate that is no number stays so, and shows as a divergence.
      if (error <= 1 || tries == most_tries || (std::isnan(error) && length < 1e-9)) {
        for (int i = 0; i < count_; ++i) change[i] += next[i];
        done = is_last || std::isnan(error) ? reaction_.span : done + length;
      }
      length *= error < 0.04 ? 4.5 : error < 81 ? 0.9 / std::sqrt(error) : 0.1;
    }
  }

 private:
  using Matrix = std::array<Values, room>;

  /// The change in `length` steps, at the rates of a moment that lies `done` steps into the span.
  ADVECTA_INLINE void rates(const Values& values, double done, double length, Values& out) {
    ADVECTA_KEEP_LOOP
    for (int i = 0; i < count_; ++i) slots_[slot::scalars + i] = reaction_.seen(i, values[i]);
    slots_[slot::time] = reaction_.start + done * reaction_.time_step;
    run(code_, slots_);
    ADVECTA_KEEP_LOOP
    for (int i = 0; i < count_; ++i)
      out[i] = volumes_[i] == 0 ? 0 : slots_[slot::results + i] * (volumes_[i] * length);
  }

  /// Returns its error over what is allowed.
  ADVECTA_INLINE double substep(const Values& values, double done, double length, Values& change) {
    Values first;
    Values second;
    Values moved{};
    Matrix matrix;
    rates(values, done, length, first);
    factor(values, done, length, first, matrix);
    solve(matrix, first);
    for (int i = 0; i < count_; ++i) moved[i] = values[i] + first[i];
    rates(moved, done + length, length, second);
    for (int i = 0; i < count_; ++i) second[i] -= 2 * first[i];
    solve(matrix, second);
    double error = 0;
    for (int i = 0; i < count_; ++i) {
      change[i] = 1.5 * first[i] + 0.5 * second[i];
      const double size = std::abs(values[i] - reaction_.backgrounds[i]) + std::abs(change[i]);
      double share = std::abs(first[i] + second[i]) / (2e-3 * size + 2e-6 * reaction_.scales[i]);
      const double floor = reaction_.floors[i];
      if (values[i] + change[i] <
              (values[i] < floor ? values[i] : floor) - 1e-14 * reaction_.scales[i] &&
          share < 4)
        share = 4;
      if (share > error || std::isnan(share)) error = share;
    }
    return error;
  }

  /// The LU factors of 1 − γ J. The method keeps its order for any J, so rough differences serve,
  /// and a bad pivot only costs a shorter substep.
  ADVECTA_INLINE void factor(const Values& values, double done, double length, const Values& here,
                             Matrix& m) {
    constexpr double gamma = 1.7071067811865475;  // 1 + 1/√2
    Values moved{};
    Values there;
    for (int j = 0; j < count_; ++j) {
      for (int i = 0; i < count_; ++i) moved[i] = reaction_.seen(i, values[i]);
      const double shift =
          1e-4 * std::abs(values[j] - reaction_.backgrounds[j]) + 1e-7 * reaction_.scales[j];
      moved[j] += shift;
      rates(moved, done, length, there);
      for (int i = 0; i < count_; ++i)
        m[i][j] = (i == j ? 1 : 0) - gamma * (there[i] - here[i]) / shift;
    }
    for (int j = 0; j < count_; ++j) {
      for (int i = j + 1; i < count_; ++i) {
        m[i][j] /= m[j][j];
        ADVECTA_KEEP_LOOP
        for (int k = j + 1; k < count_; ++k) m[i][k] -= m[i][j] * m[j][k];
      }
    }
  }

  ADVECTA_INLINE void solve(const Matrix& m, Values& x) const {
    for (int i = 0; i < count_; ++i) {
      ADVECTA_KEEP_LOOP
      for (int j = 0; j < i; ++j) x[i] -= m[i][j] * x[j];
    }
    for (int i = count_ - 1; i >= 0; --i) {
      ADVECTA_KEEP_LOOP
      for (int j = i + 1; j < count_; ++j) x[i] -= m[i][j] * x[j];
      x[i] /= m[i][i];
    }
  }

  const Reaction& reaction_;
  Code code_;
  Slots& slots_;
  const Values& volumes_;
  int count_;
};

}  // namespace advecta::internal
