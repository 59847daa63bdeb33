#include "plan/velocity_survey.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/layers.hpp"

namespace advecta::internal {
namespace {

/// The same for all velocities that the lattice's symmetries map onto each other.
Vector<double> canonical(const Vector<double>& v) {
  const double a = std::abs(v[0]);
  const double b = std::abs(v[1]);
  const double c = std::abs(v[2]);
  return {std::max({a, b, c}), std::clamp(c, std::min(a, b), std::max(a, b)), std::min({a, b, c})};
}

}  // namespace

Field initial_velocity(const FlowCase& flow, const Grid& grid, double scale, Precision precision) {
  Field field = sample(flow.velocity, grid, 0, scale, precision);
  for (const Vortex& vortex : flow.vortices) {
    const VortexOnGrid swirl(vortex, grid);
    field.visit([&]<class Real>(std::span<Real> values) {
      for_own_fluid(grid, [&](const Cell& cell, Index n) {
        const Vector<double> u = swirl.velocity(cell);
        for (int a = 0; a < 3; ++a) values[3 * n + a] += static_cast<Real>(scale * u[a]);
      });
    });
  }
  if (!flow.vortices.empty()) field.fill_ghosts(grid);
  return field;
}

void VelocitySurvey::consider(const Vector<double>& velocity) {
  const Vector<double> c = canonical(velocity);
  const std::array<double, measures> scores{dot(c, c), c[0], c[0] + c[1], c[0] + c[1] + c[2],
                                            -dot(c, c)};
  const bool first = !std::exchange(has_records_, true);
  for (int m = 0; m < measures; ++m) {
    if (!first && scores[m] <= records_[m]) continue;
    records_[m] = scores[m];
    holders_[m] = velocity;
  }
}

void VelocitySurvey::add(const Vector<double>& velocity) {
  consider(velocity);
  for (int a = 0; a < 3; ++a) sum_[a] += velocity[a];
  square_sum_ += dot(velocity, velocity);
  ++count_;
}

void VelocitySurvey::add(const Field& velocity, const Grid& grid) {
  *this =
      *this + sum_over_fluid<VelocitySurvey>(grid, [&](VelocitySurvey& sum, const Cell&, Index n) {
        sum.add(velocity.vector(n));
      });
}

VelocitySurvey operator+(VelocitySurvey a, const VelocitySurvey& b) {
  if (!b.has_records_) return a;
  for (const Vector<double>& velocity : b.holders_) a.consider(velocity);
  for (int axis = 0; axis < 3; ++axis) a.sum_[axis] += b.sum_[axis];
  a.square_sum_ += b.square_sum_;
  a.count_ += b.count_;
  return a;
}

void VelocitySurvey::add_all_directions(double speed, int dimensions) {
  // They weigh as much as all the samples so far.
  const double weight = std::max(count_, 1.0);
  for (int axes = 0; axes <= dimensions; ++axes) {
    Vector<double> velocity{};
    std::fill_n(velocity.begin(), axes, speed / std::sqrt(std::max(axes, 1)));
    consider(velocity);
  }
  square_sum_ += weight * speed * speed / 2;
  count_ += weight;
}

void VelocitySurvey::rescale(double factor) {
  const auto holders = holders_;
  has_records_ = false;
  for (const Vector<double>& velocity : holders) consider(scaled(velocity, factor));
  sum_ = scaled(sum_, factor);
  square_sum_ *= factor * factor;
}

Vector<double> VelocitySurvey::mean() const {
  return scaled(sum_, 1 / count_);
}

double VelocitySurvey::rms_speed() const {
  return std::sqrt(square_sum_ / count_);
}

double VelocitySurvey::top_speed() const {
  return std::sqrt(records_[0]);
}

bool VelocitySurvey::is_nearly_uniform() const {
  const double mean_square = dot(mean(), mean());
  return square_sum_ / count_ - mean_square <= 0.04 * mean_square;
}

std::vector<Vector<double>> VelocitySurvey::extremes() const {
  std::vector<Vector<double>> distinct;
  for (const Vector<double>& velocity : holders_) {
    const auto is_near = [&](const Vector<double>& other) {
      Vector<double> gap = canonical(velocity);
      for (int a = 0; a < 3; ++a) gap[a] -= canonical(other)[a];
      return std::sqrt(dot(gap, gap)) <= 0.05 * top_speed();
    };
    if (std::ranges::none_of(distinct, is_near)) distinct.push_back(velocity);
  }
  return distinct;
}

Divergence measure_divergence(const Field& velocity, const Grid& grid,
                              const Vector<bool>& periodic) {
  struct Sum {
    double divergence_square = 0;
    double gradient_square = 0;
    double largest = 0;
    Sum operator+(const Sum& b) const {
      return {divergence_square + b.divergence_square, gradient_square + b.gradient_square,
              std::max(largest, b.largest)};
    }
  };
  const Region region = grid.region(periodic);
  const Numbering numbers = grid.numbering();
  const Sum all = velocity.visit([&](auto u) {
    return sum_over_fluid<Sum>(grid, [&](Sum& sum, const Cell& cell, Index) {
      double divergence = 0;
      double gradient = 0;
      for (int axis = 0; axis < grid.dimensions; ++axis) {
        if (grid.cells[axis] == 1) continue;
        std::array beside{cell, cell};
        if (!region.walk(beside[0], axis, 1) || !region.walk(beside[1], axis, -1)) return;
        const Index ahead = 3 * numbers.of(beside[0]);
        const Index behind = 3 * numbers.of(beside[1]);
        const auto slope = [&](int c) {
          return (static_cast<double>(u[ahead + c]) - u[behind + c]) / 2;
        };
        for (int c = 0; c < grid.dimensions; ++c) gradient += slope(c) * slope(c);
        divergence += slope(axis);
      }
      sum = sum + Sum{divergence * divergence, gradient, std::abs(divergence)};
    });
  });
  return {all.gradient_square > 0 ? std::sqrt(all.divergence_square / all.gradient_square) : 0,
          all.largest};
}

}  // namespace advecta::internal
