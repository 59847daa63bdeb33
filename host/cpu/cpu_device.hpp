// The CPU back end: vectors within a row, OpenMP threads across rows.
#pragma once

#include "advecta/internal/kernel/device.hpp"
#include "cpu/schedule.hpp"
#include "cpu/simd.hpp"

namespace advecta::internal::cpu {

struct Settings {
  Simd simd = Simd::baseline;
  std::optional<Tiling> tiling;  ///< chosen for the problem unless given
};

template <class Real>
std::unique_ptr<Device<Real>> make_device(const Settings& settings);

}  // namespace advecta::internal::cpu
