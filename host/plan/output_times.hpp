// The times at which a case asks for frames and for rows of its history.
#pragma once

#include "case/case.hpp"

namespace advecta::internal {

/// A number of steps for `span` that is at least `least`, and lands on all those times if a few
/// more steps can do that.
Index count_for_outputs(const OutputCase& output, double span, Index least);

/// The shortest time between two outputs; infinite if the case gives none.
double shortest_gap(const OutputCase& output);

/// Says which time is missed by the most, if any is by over a thousandth of it.
std::optional<std::string> missed_output(const OutputCase& output, double step);

}  // namespace advecta::internal
