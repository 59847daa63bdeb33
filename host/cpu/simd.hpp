// The vector instruction sets that the CPU kernels are compiled for.
#pragma once

#include <array>
#include <vector>

namespace advecta::internal::cpu {

enum class Simd { baseline, avx2, avx512 };
inline constexpr std::array simd_names{"baseline", "avx2", "avx512"};

constexpr int vector_bytes(Simd simd) {
  return 16 << static_cast<int>(simd);
}

/// What this build has and this processor runs, narrowest first.
std::vector<Simd> supported_simd();

/// The widest supported set, unless the environment variable ADVECTA_SIMD names another.
Simd default_simd();

}  // namespace advecta::internal::cpu
