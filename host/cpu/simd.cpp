#include "cpu/simd.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdlib>
#include <string_view>

#include "advecta/error.hpp"

namespace advecta::internal::cpu {

std::vector<Simd> supported_simd() {
  std::vector<Simd> sets{Simd::baseline};
#ifdef ADVECTA_HAS_AVX
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) sets.push_back(Simd::avx2);
  if (__builtin_cpu_supports("avx512f")) sets.push_back(Simd::avx512);
#endif
  return sets;
}

Simd default_simd() {
  const std::vector<Simd> sets = supported_simd();
  const char* wanted = std::getenv("ADVECTA_SIMD");
  if (wanted == nullptr || *wanted == '\0') return sets.back();
  std::vector<std::string_view> names;
  for (const Simd simd : sets) {
    if (names.emplace_back(simd_names.at(static_cast<std::size_t>(simd))) == wanted) return simd;
  }
  throw BackendUnavailable(fmt::format("ADVECTA_SIMD is '{}', but this processor offers: {}",
                                       wanted, fmt::join(names, ", ")));
}

}  // namespace advecta::internal::cpu
