// Let ∂ stand for the three derivatives. A smooth solution has moments N(∂) W, and one step
// multiplies W by G(∂). Collision C and streaming T(∂) = M exp(−c·∂) M⁻¹ give
//
//     N G = T C N,
//
// which is solved order by order in ∂: the conserved rows give G, the others N. The equation is
// ∂W/∂t = log(G) W.
#include "analysis/equivalent_equation.hpp"

#include <algorithm>

#include "advecta/internal/lattice/models.hpp"
#include "analysis/linearise.hpp"

namespace advecta::internal {
namespace {

/// Entry n is homogeneous of degree n in ∂.
using Series = std::vector<PolynomialMatrix>;

PolynomialMatrix zeros(std::size_t rows, std::size_t columns) {
  return {rows, std::vector<Polynomial>(columns)};
}

/// sum += factor · a · b
void add_product(PolynomialMatrix& sum, const PolynomialMatrix& a, const PolynomialMatrix& b,
                 const Polynomial& factor = 1) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t k = 0; k < b.size(); ++k) {
      if (a[i][k].is_zero()) continue;
      const Polynomial left = factor * a[i][k];
      for (std::size_t j = 0; j < b[k].size(); ++j) sum[i][j] += left * b[k][j];
    }
  }
}

/// ∂m_eq/∂W, from the same functions that the kernels call.
PolynomialMatrix equilibrium_jacobian(const ExactScheme& scheme) {
  using Exact = const Vector<Polynomial>&;
  static const auto equilibria = tabulate_models([]<class Definition>(Definition) {
    return +[](const PerParameter<Polynomial>& p, const Polynomial& rho, Exact j, Exact u) {
      const auto moments = equilibrium_moments<Definition>(p, rho, j, u);
      return std::vector<Polynomial>(moments.begin(), moments.end());
    };
  });
  const Model& model = *scheme.model;
  PolynomialMatrix jacobian = zeros(model.size, model.conserved);
  for (int w = 0; w < model.conserved; ++w) {
    const std::vector<Polynomial> column = equilibrium_derivative(
        [&](const Polynomial& rho, Exact j, Exact u) {
          return equilibria[model.index](scheme.parameters, rho, j, u);
        },
        model.kind, scheme.velocity, w);
    for (int k = 0; k < model.size; ++k) jacobian[k][w] = column[k];
  }
  return jacobian;
}

Series streaming(const Model& model, int order) {
  Series series(order + 1, zeros(model.size, model.size));
  for (int i = 0; i < model.size; ++i) {
    Polynomial shift;
    for (int a = 0; a < 3; ++a)
      shift += -model.velocities[i][a] * Polynomial(Symbol::derivative(a));
    Polynomial term = 1;  // (−c·∂)ⁿ / n!
    for (int n = 1; n <= order; ++n) {
      term = term * shift / n;
      for (int k = 0; k < model.size; ++k) {
        for (int l = 0; l < model.size; ++l) {
          const double weight = model.matrix[k][i] * model.matrix[l][i];
          if (weight != 0)
            series[n][k][l] += Polynomial(weight) / Polynomial(model.norms[l]) * term;
        }
      }
    }
  }
  return series;
}

/// G − 1.
Series amplification(const ExactScheme& scheme, int order) {
  const Model& model = *scheme.model;
  const Series stream = streaming(model, order);
  const Polynomial half = Polynomial(1) / 2;
  Series moments{equilibrium_jacobian(scheme)};
  Series collided = moments;
  Series growth{zeros(model.conserved, model.conserved)};
  for (int n = 1; n <= order; ++n) {
    // The last order needs only the conserved rows.
    const int rows = n == order ? model.conserved : model.size;
    PolynomialMatrix drive = zeros(rows, model.conserved);
    for (int m = 1; m <= n; ++m) {
      add_product(drive, {stream[m].begin(), stream[m].begin() + rows}, collided[n - m]);
    }
    growth.emplace_back(drive.begin(), drive.begin() + model.conserved);
    if (n == order) break;

    // What is left is s N at this order, and 1/s = σ + 1/2, (1 − s)/s = σ − 1/2.
    for (int m = 1; m <= n; ++m) add_product(drive, moments[n - m], growth[m], -1);
    moments.push_back(drive);
    collided.push_back(drive);
    for (int k = model.conserved; k < model.size; ++k) {
      for (int w = 0; w < model.conserved; ++w) {
        moments[n][k][w] = (scheme.sigma[model.groups[k]] + half) * drive[k][w];
        collided[n][k][w] = moments[n][k][w] - drive[k][w];
      }
    }
  }
  return growth;
}

/// log(1 + x) = x − x²/2 + x³/3 − …
Series logarithm(const Series& x) {
  const auto order = static_cast<int>(x.size()) - 1;
  const PolynomialMatrix& zero = x.front();
  Series sum = x;
  Series power = x;
  for (int p = 2; p <= order; ++p) {
    Series next(order + 1, zero);
    for (int n = p; n <= order; ++n) {
      for (int m = 1; m <= n - p + 1; ++m) add_product(next[n], power[n - m], x[m]);
      for (std::size_t i = 0; i < zero.size(); ++i) {
        for (std::size_t j = 0; j < zero.size(); ++j)
          sum[n][i][j] += next[n][i][j] / (p % 2 == 0 ? -p : p);
      }
    }
    power = std::move(next);
  }
  return sum;
}

}  // namespace

ExactScheme::ExactScheme(const Model& of) : model(&of) {
  for (const UsualValue& usual : of.usual) {
    parameters[usual.parameter] = Polynomial(Symbol::of(usual.parameter));
  }
  for (const Group group : of.relaxed_groups) sigma[group] = Polynomial(Symbol::sigma(group));
  for (int axis = 0; axis < of.dimensions; ++axis)
    velocity[axis] = Polynomial(Symbol::velocity(axis));
}

ExactScheme::ExactScheme(const Scheme& scheme, const Vector<double>& background)
    : model(scheme.model) {
  const auto exact = [](double value) { return Polynomial(value); };
  std::ranges::transform(scheme.parameters.values, parameters.values.begin(), exact);
  std::ranges::transform(scheme.sigma.values, sigma.values.begin(), exact);
  std::ranges::transform(background, velocity.begin(), exact);
}

std::vector<EquationTerm> equivalent_equation(const ExactScheme& scheme, int order) {
  const Series rate = logarithm(amplification(scheme, order));
  std::vector<EquationTerm> terms;
  for (int n = 1; n <= order; ++n) {
    for (int x = n; x >= 0; --x) {
      for (int y = n - x; y >= 0; --y) {
        EquationTerm term{{x, y, n - x - y}, rate[n]};
        bool zero = true;
        for (std::vector<Polynomial>& row : term.coefficient) {
          for (Polynomial& entry : row) {
            for (int a = 0; a < 3; ++a)
              entry = entry.coefficient(Symbol::derivative(a), term.derivative[a]);
            zero = zero && entry.is_zero();
          }
        }
        if (!zero) terms.push_back(std::move(term));
      }
    }
  }
  return terms;
}

}  // namespace advecta::internal
