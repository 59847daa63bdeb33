// Where a velocity from a file enters and leaves the box.
#pragma once

#include "diagnostics/json.hpp"
#include "domain/domain.hpp"

namespace advecta::internal {

/// The connected parts of the faces that the stream crosses one way, from the strongest on. Each
/// has its "face", "center", "area", and its "rate" inwards.
Json stream_patches(const Case& setup, const ScalarCase& scalar);

}  // namespace advecta::internal
