// The moment matrix M of a lattice, and its sparse factors, derived at compile time.
//
//     M = radial · harmonic · mirror_z · mirror_y · mirror_x
//
// A mirror replaces two populations that are reflections of each other by their sum and their
// difference. `harmonic` forms, within each shell |c|² = r, the combinations 1, x, x² − y² and so
// on. `radial` weighs the shells. The rows of M are orthogonal, so M⁻¹ = Mᵀ diag(1/norm) and the
// way back uses the same factors, transposed.
#pragma once

#include <numeric>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

template <std::size_t size>
using IntMatrix = std::array<std::array<int, size>, size>;

template <std::size_t size>
constexpr IntMatrix<size> product(const IntMatrix<size>& a, const IntMatrix<size>& b) {
  IntMatrix<size> result{};
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t k = 0; k < size; ++k) {
      for (std::size_t j = 0; j < size && a[i][k] != 0; ++j) result[i][j] += a[i][k] * b[k][j];
    }
  }
  return result;
}

template <std::size_t size>
constexpr IntMatrix<size> transposed(const IntMatrix<size>& a) {
  IntMatrix<size> result{};
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) result[j][i] = a[i][j];
  }
  return result;
}

template <std::size_t size>
constexpr bool is_diagonal_and_regular(const IntMatrix<size>& a) {
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      if ((a[i][j] != 0) != (i == j)) return false;
    }
  }
  return true;
}

/// `a` with zeros in the columns whose label is not `kept`.
template <std::size_t size>
constexpr IntMatrix<size> only_columns(IntMatrix<size> a, const std::array<int, size>& labels,
                                       int kept) {
  for (std::array<int, size>& row : a) {
    for (std::size_t j = 0; j < size; ++j) row[j] = labels[j] == kept ? row[j] : 0;
  }
  return a;
}

namespace derive {

/// A label for each population, from its velocity.
template <class Lattice, class Label>
constexpr auto label_populations(Label label) {
  std::array<int, Lattice::size> labels{};
  for (int i = 0; i < Lattice::size; ++i) labels[i] = label(Lattice::velocities[i]);
  return labels;
}

/// The label of each row of `a`, which is that of the columns in which it is not zero.
template <std::size_t size>
constexpr auto label_rows(const IntMatrix<size>& a, const std::array<int, size>& column_labels) {
  std::array<int, size> labels{};
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) labels[i] = a[i][j] != 0 ? column_labels[j] : labels[i];
  }
  return labels;
}

constexpr int parity_of(const Vector<int>& c) {
  return (c[0] < 0 ? 1 : 0) + (c[1] < 0 ? 2 : 0) + (c[2] < 0 ? 4 : 0);
}

/// For the first population of an orbit, the highest parity in it; −1 for the others.
constexpr int last_parity_of(const Vector<int>& c) {
  return parity_of(c) == 0 ? parity_of({-c[0], -c[1], -c[2]}) : -1;
}

/// The population among the mirror images of `c` that has no negative component.
template <class Lattice>
constexpr int orbit_of(Vector<int> c) {
  for (int& component : c) component = component < 0 ? -component : component;
  int first = 0;
  while (Lattice::velocities[first] != c) ++first;
  return first;
}

template <class Lattice>
constexpr auto moments() {
  IntMatrix<Lattice::size> columns{};
  for (int i = 0; i < Lattice::size; ++i) {
    const Vector<int> c = Lattice::velocities[i];
    columns[i] = Lattice::polynomials(c[0], c[1], c[2]);
  }
  return transposed(columns);
}

/// The sum lands where the velocity along `axis` is positive, the difference where it is negative.
template <class Lattice>
constexpr auto mirror(int axis) {
  IntMatrix<Lattice::size> result{};
  for (int i = 0; i < Lattice::size; ++i) {
    Vector<int> image = Lattice::velocities[i];
    image[axis] = -image[axis];
    for (int j = 0; j < Lattice::size; ++j) result[i][j] = Lattice::velocities[j] == image ? 1 : 0;
    result[i][i] = image[axis] > 0 ? -1 : 1;
  }
  return result;
}

template <std::size_t size>
struct ShellFactors {
  IntMatrix<size> radial{};
  IntMatrix<size> harmonic{};
};

/// `rows` acts on the mirrored populations. Each row's part on one shell is a multiple of a
/// pattern that several rows share; the patterns are the rows of `harmonic`.
template <class Lattice>
constexpr auto factor_by_shell(const IntMatrix<Lattice::size>& rows,
                               const IntMatrix<Lattice::size>& orbit_size) {
  constexpr int largest_shell = 4;
  ShellFactors<Lattice::size> factors;
  int patterns = 0;
  for (int k = 0; k < Lattice::size; ++k) {
    for (int shell = 0; shell <= largest_shell; ++shell) {
      std::array<int, Lattice::size> pattern{};
      int scale = 0;
      for (int i = 0; i < Lattice::size; ++i) {
        if (dot(Lattice::velocities[i], Lattice::velocities[i]) != shell) continue;
        pattern[i] = rows[k][i] / orbit_size[i][i];
        const bool negative = (scale == 0 ? pattern[i] : scale) < 0;
        scale = std::gcd(scale, pattern[i]) * (negative ? -1 : 1);
      }
      if (scale == 0) continue;
      for (int& entry : pattern) entry /= scale;
      int known = 0;
      while (known < patterns && factors.harmonic[known] != pattern) ++known;
      if (known == patterns) factors.harmonic[patterns++] = pattern;
      factors.radial[k][known] = scale;
    }
  }
  return factors;
}

}  // namespace derive

template <class Lattice>
struct MomentMatrix {
  static constexpr auto full = derive::moments<Lattice>();
  static constexpr auto norms = product(full, transposed(full));
  static_assert(is_diagonal_and_regular(norms), "the moment polynomials must be orthogonal");

  static constexpr auto mirror_x = derive::mirror<Lattice>(0);
  static constexpr auto mirror_y = derive::mirror<Lattice>(1);
  static constexpr auto mirror_z = derive::mirror<Lattice>(2);
  static constexpr auto mirrors = product(mirror_z, product(mirror_y, mirror_x));
  /// Mirroring twice multiplies a population by the number of its reflections.
  static constexpr auto orbit_size = product(mirrors, mirrors);
  static_assert(is_diagonal_and_regular(orbit_size), "the velocities must be mirror-symmetric");

  static constexpr auto shells =
      derive::factor_by_shell<Lattice>(product(full, mirrors), orbit_size);
  static constexpr auto radial = shells.radial;
  static constexpr auto harmonic = shells.harmonic;
  static_assert(product(radial, product(harmonic, mirrors)) == full,
                "each moment must be a harmonic times a polynomial in r");

  /// The rows of harmonic · mirrors are orthogonal too.
  static constexpr auto harmonic_norms =
      product(harmonic, product(orbit_size, transposed(harmonic)));

  /// The mirrors mix only the populations of one orbit. The other factors mix only the values of
  /// one parity: odd or even along each of the three axes.
  static constexpr auto orbit = derive::label_populations<Lattice>(derive::orbit_of<Lattice>);
  static constexpr auto parity = derive::label_populations<Lattice>(derive::parity_of);
  static constexpr auto last_parity = derive::label_populations<Lattice>(derive::last_parity_of);
  static constexpr auto pattern_parity = derive::label_rows(harmonic, parity);
  static constexpr auto moment_parity = derive::label_rows(radial, pattern_parity);
};

}  // namespace advecta::internal
