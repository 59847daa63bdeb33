// Arithmetic on points and directions.
#pragma once

#include <cmath>

#include "advecta/internal/kernel/cells.hpp"

namespace advecta::internal {

/// a + factor · b
template <class T>
Vector<double> moved(const Vector<double>& a, const Vector<T>& b, double factor = 1) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

inline Vector<double> minus(const Vector<double>& a, const Vector<double>& b) {
  return moved(a, b, -1);
}

inline Vector<double> cross(const Vector<double>& a, const Vector<double>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline double length_of(const Vector<double>& a) {
  return std::hypot(a[0], a[1], a[2]);
}

inline Vector<double> direction_of(const Vector<double>& a) {
  return scaled(a, 1 / length_of(a));
}

/// The axis along which a vector is longest.
inline int main_axis(const Vector<double>& a) {
  const int first = std::abs(a[1]) > std::abs(a[0]) ? 1 : 0;
  return std::abs(a[2]) > std::abs(a[first]) ? 2 : first;
}

}  // namespace advecta::internal
