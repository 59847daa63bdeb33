#include "analysis/stability.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "advecta/internal/kernel/cells.hpp"
#include "analysis/linear_scheme.hpp"
#include "analysis/minimise.hpp"
#include "analysis/split_matrix.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

using std::numbers::pi;

Vector<double> into_zone(Vector<double> k) {
  for (double& component : k) component = std::remainder(component, 2 * pi);
  return k;
}

double growth(const Mode& mode) {
  return (mode.radius - 1) / damping_scale(mode.k);
}

/// A periodic grid over the zone. Points that a symmetry of the scheme and the velocity maps onto
/// each other are computed once.
class ZoneGrid {
 public:
  ZoneGrid(const Scheme& scheme, const Vector<double>& velocity, int points)
      : shape_{points, points, scheme.model->dimensions == 3 ? points : 1},
        velocity_(velocity),
        cubic_(scheme.parameters[Parameter::d2] == 0) {}

  Index size() const { return cell_count(shape_); }
  double spacing() const { return 2 * pi / shape_[0]; }

  Vector<double> k(Index n) const {
    const Cell cell = cell_at(shape_, n);
    return into_zone({cell[0] * spacing(), cell[1] * spacing(), cell[2] * spacing()});
  }

  /// The first of the points equivalent to `n`.
  Index representative(Index n) const {
    const Cell cell = cell_at(shape_, n);
    Index first = n;
    Vector<int> axes{0, 1, 2};
    do {
      for (int flips = 0; flips < 8; ++flips) {
        Cell image{};
        Cell reversed{};
        bool symmetry = cubic_ || (flips == 0 && axes == Vector<int>{0, 1, 2});
        for (int a = 0; a < 3; ++a) {
          const int sign = (flips >> a) % 2 == 0 ? 1 : -1;
          symmetry =
              symmetry && shape_[axes[a]] == shape_[a] && sign * velocity_[axes[a]] == velocity_[a];
          image[a] = (shape_[axes[a]] + sign * cell[axes[a]]) % shape_[a];
          reversed[a] = (shape_[a] - image[a]) % shape_[a];
        }
        if (!symmetry) continue;
        first = std::min({first, dense_index(shape_, image), dense_index(shape_, reversed)});
      }
    } while (std::ranges::next_permutation(axes).found);
    return first;
  }

  Index neighbour(Index n, int axis, int shift) const {
    Cell cell = cell_at(shape_, n);
    cell[axis] = shifted(cell[axis], shift, shape_[axis]);
    return dense_index(shape_, cell);
  }

 private:
  Vector<int> shape_;
  Vector<double> velocity_;
  bool cubic_;
};

/// The grid's local maxima of growth, and the long waves that fall between its points.
std::vector<Mode> survey_zone(const LinearScheme& linear, const Vector<double>& velocity,
                              const ZoneGrid& grid) {
  std::vector<Index> representative(grid.size());
  std::vector<Index> distinct;
  for (Index n = 1; n < grid.size(); ++n) {
    representative[n] = grid.representative(n);
    if (representative[n] == n) distinct.push_back(n);
  }
  std::vector<Mode> modes(grid.size());
  parallel_for(std::ssize(distinct), [&](Index i) {
    const Vector<double> k = grid.k(distinct[i]);
    modes[distinct[i]] = {k, velocity, estimate_spectral_radius(linear.step(k))};
  });

  std::vector<Mode> peaks;
  for (const Index n : distinct) {
    bool peak = true;
    for (int side = 0; side < 6; ++side) {
      const Index other = representative[grid.neighbour(n, side / 2, side % 2 == 0 ? 1 : -1)];
      peak = peak && (other == 0 || growth(modes[other]) <= growth(modes[n]));
    }
    if (peak) peaks.push_back(modes[n]);
  }

  std::vector<Mode> long_waves;
  for (int n = 0; n < 13; ++n) {
    const Cell c = cell_at({3, 3, 3}, n);
    if (linear.model->dimensions == 2 && c[2] != 1) continue;
    for (const double length : {0.04, 0.4 * grid.spacing()}) {
      const Vector<double> k{length * (c[0] - 1), length * (c[1] - 1), length * (c[2] - 1)};
      long_waves.push_back({k, velocity, linear.spectral_radius(k)});
    }
  }
  peaks.push_back(*std::ranges::max_element(long_waves, {}, growth));
  return peaks;
}

/// Moves a mode uphill in `height`, staying clear of k = 0. Estimates of the radius may guide it,
/// but the result has the true one.
template <class Height>
Mode climb(const Scheme& scheme, Mode best, double step, Height height, bool estimates) {
  const LinearScheme linear(scheme, best.velocity);
  const int dimensions = scheme.model->dimensions;
  const std::vector<double> start(best.k.begin(), best.k.begin() + dimensions);
  minimise_by_simplex(start, step, 20 * dimensions, [&](std::span<const double> x) {
    const Vector<double> k = into_zone({x[0], x[1], dimensions == 3 ? x[2] : 0});
    if (dot(k, k) < 1e-3) return 1e3;
    const Mode mode{
        k, best.velocity,
        estimates ? estimate_spectral_radius(linear.step(k)) : linear.spectral_radius(k)};
    if (height(mode) > height(best)) best = mode;
    return -height(mode);
  });
  best.radius = linear.spectral_radius(best.k);
  return best;
}

}  // namespace

double spectral_radius(const Scheme& scheme, const Vector<double>& velocity,
                       const Vector<double>& k) {
  return LinearScheme(scheme, velocity).spectral_radius(k);
}

double damping_scale(const Vector<double>& k) {
  return dot(k, k) / (1 + dot(k, k));
}

std::vector<double> contraction_margins(const Scheme& scheme, const Vector<double>& velocity) {
  const Model& model = *scheme.model;
  const CellValues mean = scheme.equilibrium_moments(1, velocity);
  const CellValues w = model.populations_of(mean);
  const int count = model.size - 1;
  RealMatrix form(count, count);
  for (int k = 1; k <= count; ++k) {
    for (int l = 1; l <= k; ++l) {
      double covariance = -mean[k] * mean[l];
      for (int i = 0; i < model.size; ++i)
        covariance += w[i] * model.matrix[k][i] * model.matrix[l][i];
      const double sigma_k = scheme.sigma[model.groups[k]];
      const double sigma_l = scheme.sigma[model.groups[l]];
      // (1 − λk λl) / √((1 − λk²)(1 − λl²)) is the ratio of the two means of σk and σl.
      form(k - 1, l - 1) = covariance * (sigma_k + sigma_l) / 2 * model.size /
                           std::sqrt(sigma_k * sigma_l * model.norms[k] * model.norms[l]);
    }
  }
  const Eigen::SelfAdjointEigenSolver<RealMatrix> solver(form, Eigen::EigenvaluesOnly);
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

Stability check_stability(const Scheme& scheme, std::span<const Vector<double>> velocities,
                          double fineness) {
  const double points =
      scheme.model->dimensions == 3 ? 14 * std::cbrt(fineness) : 48 * std::sqrt(fineness);
  Stability result{{{}, velocities.front()}, {}, true};
  double spacing = 0;
  for (const Vector<double>& velocity : velocities) {
    if (scheme.model->kind == Kind::scalar && contraction_margins(scheme, velocity)[0] >= -1e-13) {
      continue;
    }
    result.proven = false;
    const ZoneGrid grid(scheme, velocity, 2 * static_cast<int>(std::lround(points / 2)));
    spacing = grid.spacing();
    const std::vector<Mode> peaks = survey_zone(LinearScheme(scheme, velocity), velocity, grid);
    result.peaks.insert(result.peaks.end(), peaks.begin(), peaks.end());
  }
  if (result.proven) return result;

  std::vector<Mode>& peaks = result.peaks;
  std::ranges::stable_sort(peaks, std::greater{}, growth);
  peaks.resize(std::min(peaks.size(), static_cast<std::size_t>(12 * std::sqrt(fineness))));
  parallel_for(std::ssize(peaks),
               [&](Index i) { peaks[i] = climb(scheme, peaks[i], spacing / 2, growth, true); });
  std::ranges::stable_sort(peaks, std::greater{}, growth);

  const Mode& highest = *std::ranges::max_element(peaks, {}, &Mode::radius);
  if (highest.grows()) {
    result.worst = climb(
        scheme, highest, spacing / 4, [](const Mode& m) { return m.radius; }, false);
  }
  return result;
}

bool any_grows(const Scheme& scheme, std::span<const Mode> modes) {
  return std::ranges::any_of(modes, [&](Mode mode) {
    mode.radius = spectral_radius(scheme, mode.velocity, mode.k);
    return mode.grows();
  });
}

}  // namespace advecta::internal
