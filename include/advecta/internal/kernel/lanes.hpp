// Operations on a `T`, which is one number on the GPU and a vector of cells on the CPU.
//
// A comparison of vectors must go straight into a `?:`. If it is stored, combined with another
// or used on both sides of a branch, GCC compares lane by lane for AVX-512. ADVECTA_WERROR makes
// that an error.
#pragma once

#include <cmath>
#include <cstring>
#include <limits>

#include "advecta/internal/kernel/view.hpp"

namespace advecta::internal {

/// A vector of the compiler's own: the shared collision works on it with ordinary operators.
template <class Real, int bytes>
struct Pack {
  using Type [[gnu::vector_size(bytes)]] = Real;
};

template <class T, class Real>
ADVECTA_INLINE T load(const Real* from) {
  if constexpr (std::is_same_v<T, Real>) {
    return *from;
  } else {
    T value;
    std::memcpy(&value, from, sizeof value);
    return value;
  }
}

template <class T, class Real>
ADVECTA_INLINE void store(Real* to, const T& value) {
  if constexpr (std::is_same_v<T, Real>) {
    *to = value;
  } else {
    std::memcpy(to, &value, sizeof value);
  }
}

template <class T>
ADVECTA_INLINE T lesser(const T& a, const T& b) {
#ifdef __CUDA_ARCH__
  return fmin(a, b);  // one instruction, and not two
#else
  return a < b ? a : b;
#endif
}

template <class T>
ADVECTA_INLINE T greater(const T& a, const T& b) {
#ifdef __CUDA_ARCH__
  return fmax(a, b);
#else
  return a > b ? a : b;
#endif
}

template <class Real, class T>
ADVECTA_INLINE T root_of(const T& square) {
  if constexpr (std::is_same_v<T, Real>) {
    return std::sqrt(square);
  } else {
    std::array<Real, sizeof(T) / sizeof(Real)> lanes;
    store(lanes.data(), square);
    for (Real& lane : lanes) lane = std::sqrt(lane);
    return load<T>(lanes.data());
  }
}

/// Whether any bit of a vector is set.
template <class T>
inline bool has_bits(const T& vector) {
  if constexpr (sizeof(T) == sizeof(std::uint64_t)) {
    return load<std::uint64_t>(&vector) != 0;
  } else {
    using Half = typename Pack<std::uint64_t, sizeof(T) / 2>::Type;
    const auto* bytes = reinterpret_cast<const std::byte*>(&vector);
    return has_bits(load<Half>(bytes) | load<Half>(bytes + sizeof(Half)));
  }
}

/// It goes by the signs, so in a vector −0 counts too.
template <class Real, class T>
ADVECTA_INLINE bool is_any_negative(const T& x) {
  if constexpr (std::is_same_v<T, Real>) {
    return x < 0;
  } else {
    return has_bits(load<WordsOf<Real, T>>(&x) & std::numeric_limits<Word<Real>>::min());
  }
}

}  // namespace advecta::internal
