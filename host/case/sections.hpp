// The readers of the sections of a case file. `dimensions` is zero where the domain is unreadable.
#pragma once

#include "case/case.hpp"
#include "case/entry.hpp"

namespace advecta {

SchemeRequest read_scheme(const Entry& entry, const Model& model);
ScalarCase read_scalar(const Entry& entry, int dimensions);
FlowCase read_flow(const Entry& entry, int dimensions, const std::vector<ScalarCase>& scalars);

}  // namespace advecta
