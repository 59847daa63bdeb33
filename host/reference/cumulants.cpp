#include "reference/cumulants.hpp"

#include <cmath>
#include <numeric>

namespace advecta::internal::reference {
namespace {

using Tensor = Vector<Vector<double>>;

double mass_of(const CellValues& f) {
  return std::accumulate(f.begin(), f.end(), 0.0);
}

/// Of Σ f (c − u)⊗(c − u), without the trace.
Tensor shear_of(const Model& model, const CellValues& f, const Vector<double>& u) {
  Tensor shear{};
  const int n = model.dimensions;
  for (int i = 0; i < model.size; ++i) {
    const Vector<int>& c = model.velocities[i];
    for (int a = 0; a < n; ++a) {
      for (int b = 0; b < n; ++b) {
        shear[a][b] += f[i] * (c[a] - u[a]) * (c[b] - u[b]);
        shear[b][b] -= f[i] * (c[a] - u[a]) * (c[a] - u[a]) / n;
      }
    }
  }
  return shear;
}

double size_of(const Tensor& t) {
  return std::sqrt(2 * (dot(t[0], t[0]) + dot(t[1], t[1]) + dot(t[2], t[2])));
}

/// The mean of a product of components of a Gaussian, by Isserlis's theorem.
double gaussian_moment(std::vector<int> axes, const Vector<double>& mean,
                       const Tensor& covariance) {
  if (axes.empty()) return 1;
  const int last = axes.back();
  axes.pop_back();
  double moment = mean[last] * gaussian_moment(axes, mean, covariance);
  for (int partner = 0; partner < std::ssize(axes); ++partner) {
    std::vector<int> others = axes;
    others.erase(others.begin() + partner);
    moment += covariance[last][axes[partner]] * gaussian_moment(others, mean, covariance);
  }
  return moment;
}

/// Σ f over the links that equal c wherever c is not zero. Along such an axis, (x² ± x)/2 picks
/// them.
double share_towards(const Vector<int>& c, const Vector<double>& mean, const Tensor& covariance) {
  std::vector<std::pair<double, std::vector<int>>> terms{{1, {}}};
  for (int a = 0; a < 3; ++a) {
    for (std::size_t t = 0, count = terms.size(); t < count && c[a] != 0; ++t) {
      terms[t].first /= 2;
      terms[t].second.push_back(a);
      terms.emplace_back(terms[t].first * c[a], std::vector(terms[t].second));
      terms[t].second.push_back(a);
    }
  }
  double share = 0;
  for (const auto& [weight, axes] : terms)
    share += weight * gaussian_moment(axes, mean, covariance);
  return share;
}

}  // namespace

CellValues collide_cumulants(const Part& flow, const CellValues& f, const Vector<double>& push) {
  const Model& model = *flow.scheme.model;
  const double density = mass_of(f);
  Vector<double> u{};
  for (int i = 0; i < model.size; ++i) {
    for (int a = 0; a < 3; ++a) u[a] += f[i] * model.velocities[i][a] / density;
  }
  Tensor covariance = shear_of(model, f, u);

  const double viscosity = flow.scheme.transport();
  const double constant = flow.turbulence ? flow.turbulence->constant : guard_constant;
  double time = 0.5 + 3 * viscosity;
  for (int round = 0; round < 60; ++round) {
    const double eddy = constant * constant * 1.5 * size_of(covariance) / density / time;
    time = 0.5 + 3 * (flow.turbulence ? viscosity + eddy : std::max(viscosity, eddy));
  }
  for (int a = 0; a < 3; ++a) {
    covariance[a] = scaled(covariance[a], (1 - 1 / time) / density);
    covariance[a][a] += 1.0 / 3;
    u[a] += push[a];
  }

  // From the longest links down, each gets its share less that of the longer ones that it counts.
  CellValues collided{};
  for (const int length : {2, 1, 0}) {
    for (int i = 0; i < model.size; ++i) {
      const Vector<int>& c = model.velocities[i];
      if (dot(c, c) != length) continue;
      double own = density * share_towards(c, u, covariance);
      for (int k = 0; k < model.size; ++k)
        own -= dot(c, model.velocities[k]) == length ? collided[k] : 0;
      collided[i] = own;
    }
  }
  return collided;
}

double eddy_theta(const Part& scalar, const CellValues& before, const CellValues& after) {
  const double sigma = scalar.scheme.sigma[Group::flux];
  if (!scalar.turbulence || sigma >= 0.499) return 1;
  CellValues lost{};
  std::ranges::transform(before, after, lost.begin(), std::minus());
  const double strain = 1.5 * size_of(shear_of(*scalar.scheme.model, lost, {})) / mass_of(before);
  const double diffusivity =
      std::pow(scalar.turbulence->constant, 2) * strain / scalar.turbulence->schmidt;
  const auto kept = [](double s) { return (s - 0.5) / (s + 0.5); };
  return kept(sigma + diffusivity / scalar.scheme.transport_factor()) / kept(sigma);
}

}  // namespace advecta::internal::reference
