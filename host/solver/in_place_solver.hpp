// The solver of the CPU and CUDA back ends: it lays a problem out in a device's memory.
#pragma once

#include <memory>

#include "advecta/internal/kernel/device.hpp"
#include "core/solver.hpp"

namespace advecta::internal {

template <class Real>
std::unique_ptr<Solver> make_in_place_solver(const Problem& problem,
                                             std::unique_ptr<Device<Real>> device);

}  // namespace advecta::internal
