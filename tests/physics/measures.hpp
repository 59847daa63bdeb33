// Measures of a field's shape and of its error.
#pragma once

#include <complex>
#include <numbers>

#include "support/support.hpp"

namespace advecta::internal::test {

using Amplitude = std::complex<double>;
using std::numbers::pi;

/// Values on a square periodic grid, by rows.
struct Plane {
  int size = 0;
  std::vector<Amplitude> values;

  /// The last component of a 2-D field: a scalar, or the vorticity.
  explicit Plane(const Field& field) : size(field.cells()[0]), values(cell_count(field.cells())) {
    for (Index n = 0; n < std::ssize(values); ++n)
      values[n] = field[(n + 1) * field.components() - 1];
  }

  /// The wave vector of entry `n` after `transform`.
  Vector<double> k(Index n) const {
    const Cell cell = cell_at({size, size, 1}, n);
    return {std::remainder(2 * pi * cell[0] / size, 2 * pi),
            std::remainder(2 * pi * cell[1] / size, 2 * pi), 0};
  }

  /// The unitary Fourier transform; `sign` −1 goes to wave numbers and +1 back.
  void transform(int sign) {
    std::vector<Amplitude> roots(size);
    for (int n = 0; n < size; ++n)
      roots[n] = std::polar(1 / std::sqrt(size), sign * 2 * pi * n / size);
    for (int pass = 0; pass < 2; ++pass) {
      std::vector<Amplitude> turned(values.size());
      for (int n = 0; n < size * size; ++n) {
        for (int x = 0; x < size; ++x)
          turned[n] += values[n % size * size + x] * roots[n / size * x % size];
      }
      values = turned;
    }
  }

  /// |Σ w zᵐ| / Σ w |z|ᵐ for m = `lobes`, with w the squared value and z the complex position from
  /// the centroid. It is zero for any round shape.
  double lobed(int lobes) const {
    const auto position = [&](Index n) {
      const Cell cell = cell_at({size, size, 1}, n);
      return Amplitude(cell[0], cell[1]);
    };
    Amplitude centre = 0;
    double weight = 0;
    for (Index n = 0; n < std::ssize(values); ++n) {
      centre += std::norm(values[n]) * position(n);
      weight += std::norm(values[n]);
    }
    Amplitude sum = 0;
    double norm = 0;
    for (Index n = 0; n < std::ssize(values); ++n) {
      const Amplitude term = std::norm(values[n]) * std::pow(position(n) - centre / weight, lobes);
      sum += term;
      norm += std::abs(term);
    }
    return std::abs(sum) / norm;
  }

  double out_of_round() const { return std::max({lobed(2), lobed(3), lobed(4), lobed(5)}); }
};

/// The relative L2 distance of a field from `exact(position, component)`.
template <class Exact>
double distance_from(Simulation& simulation, const std::string& name, Exact exact) {
  const Field field = simulation.field(name);
  const Grid& grid = simulation.plan().grid();
  double error = 0;
  double norm = 0;
  for (Index i = 0; i < field.size(); ++i) {
    const double expected = exact(grid.centre(cell_at(grid.cells, i / field.components())),
                                  static_cast<int>(i % field.components()));
    error += std::pow(field[i] - expected, 2);
    norm += expected * expected;
  }
  return std::sqrt(error / norm);
}

/// The order of convergence between `error(cells)` and `error(2 · cells)`.
template <class Error>
double order_of(int cells, Error error) {
  const double coarse = error(cells);
  const double fine = error(2 * cells);
  std::cout << fmt::format("error {:.3e} on {} cells, {:.3e} on {}\n", coarse, cells, fine,
                           2 * cells);
  return std::log2(coarse / fine);
}

}  // namespace advecta::internal::test
