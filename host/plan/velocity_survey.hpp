// What velocities a case meets.
#pragma once

#include "case/case.hpp"

namespace advecta::internal {

/// The flow's velocity at the start, times `scale`.
Field initial_velocity(const FlowCase& flow, const Grid& grid, double scale, Precision precision);

class VelocitySurvey {
 public:
  void add(const Vector<double>& velocity);
  /// The fluid cells only.
  void add(const Field& velocity, const Grid& grid);
  /// Adds rest, and `speed` along an axis and along each kind of diagonal.
  void add_all_directions(double speed, int dimensions);
  void rescale(double factor);
  friend VelocitySurvey operator+(VelocitySurvey a, const VelocitySurvey& b);

  Vector<double> mean() const;
  double rms_speed() const;
  double top_speed() const;
  /// Whether the velocities differ from their mean by less than a fifth of it.
  bool is_nearly_uniform() const;

  /// A few that stand for all as far as stability goes: the slowest, and those that reach furthest
  /// along an axis, a face diagonal and a body diagonal.
  std::vector<Vector<double>> extremes() const;

 private:
  void consider(const Vector<double>& velocity);

  static constexpr int measures = 5;
  std::array<double, measures> records_{};
  std::array<Vector<double>, measures> holders_{};
  bool has_records_ = false;
  Vector<double> sum_{};
  double square_sum_ = 0;
  double count_ = 0;
};

struct Divergence {
  double relative = 0;  ///< its root mean square, over that of the gradient
  double largest = 0;   ///< per cell of length
};

/// From the cells whose neighbours are all fluid, since walls make steps in a sampled velocity.
Divergence measure_divergence(const Field& velocity, const Grid& grid,
                              const Vector<bool>& periodic);

}  // namespace advecta::internal
