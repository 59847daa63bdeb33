// The terms in which a lattice and its schemes are written down.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#ifdef __CUDACC__
#define ADVECTA_INLINE __host__ __device__ __forceinline__
#else
#define ADVECTA_INLINE inline
#endif

namespace advecta::internal {

using Index = std::int64_t;

template <class T>
using Vector = std::array<T, 3>;

/// The most populations that any lattice has.
inline constexpr int max_populations = 19;

/// A scalar scheme conserves density; a flow scheme conserves density and momentum.
enum class Kind { scalar, flow };

/// Moments of one group share a relaxation rate.
enum class Group {
  density,
  flux,
  energy,
  stress,
  heat_flux,
  heat_flux_2,
  stress_energy,
  energy_square,
  energy_cube,
  skew,
};
inline constexpr std::array group_names{
    "density",     "flux",          "energy",        "stress",      "heat_flux",
    "heat_flux_2", "stress_energy", "energy_square", "energy_cube", "skew"};

/// The free coefficients of the equilibria.
enum class Parameter { alpha, beta, gamma, a, b, c1, d1, d2, d3, q };
inline constexpr std::array parameter_names{"alpha", "beta", "gamma", "a",  "b",
                                            "c1",    "d1",   "d2",    "d3", "q"};

/// An array with one entry for each value of an enumeration.
template <class Key, class T, std::size_t size>
struct EnumArray {
  std::array<T, size> values{};

  constexpr T& operator[](Key key) { return values[static_cast<std::size_t>(key)]; }
  constexpr const T& operator[](Key key) const { return values[static_cast<std::size_t>(key)]; }
};

template <class T>
using PerParameter = EnumArray<Parameter, T, parameter_names.size()>;
template <class T>
using PerGroup = EnumArray<Group, T, group_names.size()>;

/// A parameter that a model has, and the value that gives the textbook weights.
struct UsualValue {
  Parameter parameter;
  double value;
};

/// The rest velocity, then each given velocity followed by its opposite.
template <std::size_t pairs>
constexpr auto with_opposites(const std::array<Vector<int>, pairs>& forward) {
  std::array<Vector<int>, 2 * pairs + 1> all{};
  for (std::size_t i = 0; i < pairs; ++i) {
    all[2 * i + 1] = forward[i];
    all[2 * i + 2] = {-forward[i][0], -forward[i][1], -forward[i][2]};
  }
  return all;
}

constexpr bool is_forward(int population) {
  return population % 2 == 1;
}

constexpr int opposite(int population) {
  if (population == 0) return 0;
  return is_forward(population) ? population + 1 : population - 1;
}

template <class T>
constexpr T dot(const Vector<T>& a, const Vector<T>& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

constexpr Vector<double> scaled(const Vector<double>& v, double factor) {
  return {v[0] * factor, v[1] * factor, v[2] * factor};
}

/// In here, groups and parameters go by their bare names, as in the paper.
namespace lattices {
using enum Group;
using enum Parameter;
}  // namespace lattices

}  // namespace advecta::internal
