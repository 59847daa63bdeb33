#include "tuning/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace advecta::internal {
namespace {

/// The wave numbers along an axis that carry energy, thinned out where they lie dense.
std::vector<double> wave_numbers(int cells, double radius, double final_radius) {
  using std::numbers::pi;
  if (cells == 1 || std::isinf(radius)) return {0};
  const double lowest = 2 * pi / cells;
  const double highest = std::min(pi, std::max(lowest, 9 / radius));
  constexpr double most_per_side = 24;
  const double step =
      lowest *
      std::max(1.0, std::floor(std::max(0.5 / final_radius, highest / most_per_side) / lowest));
  const auto last = static_cast<int>(highest / step + 1e-9);
  std::vector<double> numbers;
  for (int n = -last; n <= last; ++n) numbers.push_back(n * step);
  return numbers;
}

struct Candidate {
  Wave wave;
  double importance = 0;
};

/// Systematic sampling: a wave is drawn with probability min(1, importance/threshold).
std::vector<Wave> draw(const std::vector<Candidate>& candidates, int count) {
  double threshold = 1.0 / count;
  for (int round = 0; round < 30; ++round) {
    double expected = 0;
    for (const Candidate& c : candidates) expected += std::min(1.0, c.importance / threshold);
    threshold = std::max(1e-9, threshold * expected / count);
  }
  std::vector<Wave> waves;
  double credit = 0.5;
  for (const Candidate& c : candidates) {
    const double probability = std::min(1.0, c.importance / threshold);
    credit += probability;
    if (credit < 1) continue;
    credit -= 1;
    waves.push_back({c.wave.k, c.wave.weight / probability});
  }
  return waves;
}

}  // namespace

std::vector<Wave> sample_spectrum(const Regime& regime, int count) {
  const double spread = regime.transport * static_cast<double>(regime.steps);
  const Vector<double>& radius = regime.radius;
  Vector<std::vector<double>> numbers;
  for (int axis = 0; axis < 3; ++axis) {
    numbers[axis] = wave_numbers(regime.cells[axis], radius[axis],
                                 std::sqrt(radius[axis] * radius[axis] + 4 * spread));
  }

  // A flow's Gaussian is its stream function, so the velocity's spectrum has a factor k².
  const bool flow = regime.model->kind == Kind::flow;
  std::vector<Candidate> candidates;
  double final_energy = flow ? 0 : 1;
  for (const double kz : numbers[2]) {
    for (const double ky : numbers[1]) {
      for (const double kx : numbers[0]) {
        const Vector<double> k{kx, ky, kz};
        if (k <= Vector<double>{}) continue;  // −k has the same error as k, and k = 0 has none
        double exponent = 0;
        for (int a = 0; a < 3; ++a) exponent += k[a] == 0 ? 0 : std::pow(k[a] * radius[a], 2) / 2;
        const double energy = 2 * std::exp(-exponent) * (flow ? dot(k, k) : 1);
        candidates.push_back({{k, energy}});
        final_energy += energy * std::exp(-2 * spread * dot(k, k));
      }
    }
  }

  // Errors grow like k³ in the waves that survive. A share of the draw goes to those that should
  // have died, in case the scheme keeps them.
  const auto surviving = [&](const Wave& wave) {
    const double k2 = dot(wave.k, wave.k);
    return wave.weight * k2 * k2 * k2 * std::exp(-2 * spread * k2);
  };
  const auto initial = [](const Wave& wave) {
    return wave.weight * std::pow(dot(wave.k, wave.k), 3);
  };
  constexpr double tiny = 1e-300;
  double surviving_sum = tiny;
  double initial_sum = tiny;
  for (const Candidate& c : candidates) {
    surviving_sum += surviving(c.wave);
    initial_sum += initial(c.wave);
  }
  for (Candidate& c : candidates) {
    c.importance = 0.8 * surviving(c.wave) / surviving_sum + 0.2 * initial(c.wave) / initial_sum;
    c.wave.weight /= std::max(final_energy, 1e-30);
  }
  return draw(candidates, count);
}

}  // namespace advecta::internal
