// Reading and setting the moments of a flow in a strip of cells.
#pragma once

#include "advecta/internal/kernel/flow_nodes.hpp"
#include "cpu/kernels.hpp"

namespace advecta::internal::cpu {

template <class Real>
void add_moments(const Layout& layout, const Strip<Real>& strip, const FlowNodes& sums);

template <class Real>
void set_moments(const Layout& layout, const Strip<Real>& strip, const FlowNodes& wanted,
                 const EquilibriumSlopes& slopes);

}  // namespace advecta::internal::cpu
