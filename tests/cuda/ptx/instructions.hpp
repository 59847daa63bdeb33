// What the instructions do, but for those that change the flow of control.
#pragma once

#include "module.hpp"
#include "warp.hpp"

namespace ptx {

/// The registers of a statement's operands. Numbers and symbols have registers too.
using Operands = std::vector<std::vector<int>>;

/// Throws for an instruction or a modifier that it does not know.
Action action_of(const Statement& statement, const Operands& operands);

}  // namespace ptx
