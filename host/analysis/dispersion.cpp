#include "analysis/dispersion.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "advecta/internal/kernel/cells.hpp"
#include "analysis/linear_scheme.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

/// Unit vectors over a half circle or a hemisphere, with the lattice's own among them.
std::vector<Vector<double>> sample_directions(int dimensions) {
  using std::numbers::pi;
  std::vector<Vector<double>> directions;
  if (dimensions == 2) {
    for (int n = 0; n < 72; ++n)
      directions.push_back({std::cos(pi * n / 72), std::sin(pi * n / 72), 0});
    return directions;
  }
  // The points on the surface of a cube, one of each opposite pair.
  constexpr int half = 3;
  for (Index n = 0; n < cell_count({7, 7, 7}) / 2; ++n) {
    const Cell c = cell_at({7, 7, 7}, n);
    const Vector<double> v{1.0 * (c[0] - half), 1.0 * (c[1] - half), 1.0 * (c[2] - half)};
    if (std::max({std::abs(v[0]), std::abs(v[1]), std::abs(v[2])}) < half) continue;
    directions.push_back(scaled(v, 1 / std::sqrt(dot(v, v))));
  }
  return directions;
}

}  // namespace

std::vector<Complex> Dispersion::rates(const Vector<double>& direction,
                                       std::span<const double> numbers, Branch branch) const {
  const double speed = dot(velocity_, direction) +
                       (branch == Branch::sound ? std::sqrt(scheme_.sound_speed_square()) : 0);
  const LinearScheme linear(scheme_, velocity_);
  std::vector<Complex> found;
  Complex per_square(-scheme_.transport(), 0);  // of the rate, beyond pure advection
  for (const double k : numbers) {
    const Complex carried(0, -speed * k);
    const Complex expected = carried + per_square * k * k;
    const ComplexVector values = eigenvalues(linear.step(scaled(direction, k)));
    Index nearest = 0;
    (values.array() - std::exp(expected)).abs().minCoeff(&nearest);
    found.push_back(expected + std::log(values[nearest] * std::exp(-expected)));
    per_square = (found.back() - carried) / (k * k);
  }
  return found;
}

LongWave Dispersion::long_wave(const Vector<double>& direction, Branch branch) const {
  // A moment that relaxes slowly narrows the range in which the series holds.
  const double k = 0.03 / std::max(1.0, *std::ranges::max_element(scheme_.sigma.values) / 3);
  const std::array numbers{k, 2 * k, 3 * k};
  const std::vector<Complex> rate = rates(direction, numbers, branch);
  // The first two coefficients of the parabola in k² through three values.
  const auto fit = [&](auto value) {
    const double a = value(0);
    const double b = value(1);
    const double c = value(2);
    return std::pair((15 * a - 6 * b + c) / 10, (-13 * a + 16 * b - 3 * c) / (24 * k * k));
  };
  const auto [speed, dispersion] = fit([&](int i) { return -rate[i].imag() / numbers[i]; });
  const auto [damping, hyper] =
      fit([&](int i) { return -rate[i].real() / std::pow(numbers[i], 2); });
  return {speed, dispersion, damping, hyper};
}

Findings Dispersion::findings() const {
  std::vector<Vector<double>> directions = sample_directions(scheme_.model->dimensions);
  const double speed = std::sqrt(dot(velocity_, velocity_));
  if (speed > 0) directions.push_back(scaled(velocity_, 1 / speed));
  std::vector<LongWave> waves(directions.size());
  parallel_for(std::ssize(waves), [&](Index i) { waves[i] = long_wave(directions[i]); });

  const auto range_of = [&](double LongWave::*member) {
    const auto [least, most] = std::ranges::minmax(waves, {}, member);
    return Findings::Range{least.*member, most.*member};
  };
  Findings result;
  result.diffusivity = range_of(&LongWave::diffusivity);
  result.hyper_diffusivity = range_of(&LongWave::hyper_diffusivity);
  if (scheme_.model->kind == Kind::flow) {
    result.sound = Dispersion(scheme_, {}).long_wave({1, 0, 0}, Branch::sound);
  }
  if (speed == 0) return result;

  result.advection_along = waves.back().dispersion / speed;
  double overlap = 0;
  double norm = 0;
  for (const LongWave& wave : waves) {
    overlap += wave.dispersion * wave.speed;
    norm += wave.speed * wave.speed;
  }
  for (const LongWave& wave : waves) {
    const double misfit = wave.dispersion - overlap / norm * wave.speed;
    result.advection_worst = std::max(result.advection_worst, std::abs(wave.dispersion) / speed);
    result.advection_anisotropy = std::max(result.advection_anisotropy, std::abs(misfit) / speed);
  }
  return result;
}

}  // namespace advecta::internal
