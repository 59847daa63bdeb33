// `no_flux`: no scalar crosses the surface.
#pragma once

#include "boundary/mirror.hpp"

namespace advecta::internal::conditions {

class NoFlux final : public ScalarMirror {
 public:
  int priority() const override { return 10; }
  Passage passage() const override { return Passage::closed; }
};

inline const bool no_flux_is_known = register_condition<NoFlux>("no_flux");

}  // namespace advecta::internal::conditions
