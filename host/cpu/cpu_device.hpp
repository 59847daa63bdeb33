// The CPU back end: vectors within a row, OpenMP threads across rows.
#pragma once

#include "advecta/kernel/device.hpp"
#include "cpu/simd.hpp"

namespace advecta::cpu {

template <class Real>
std::unique_ptr<Device<Real>> make_device(Simd simd);

}  // namespace advecta::cpu
