// The oracle: two arrays, dense matrices and double precision, whatever the case asks for.
#pragma once

#include <memory>

#include "core/solver.hpp"

namespace advecta::internal::reference {

std::unique_ptr<Solver> make_solver(const Problem& problem);

}  // namespace advecta::internal::reference
