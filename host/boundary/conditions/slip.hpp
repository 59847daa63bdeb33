// `slip`: a flow slides along the surface without friction.
#pragma once

#include "boundary/mirror.hpp"

namespace advecta::internal::conditions {

class Slip final : public Mirror<FlowCondition> {
 public:
  int priority() const override { return 10; }
  Passage passage() const override { return Passage::closed; }
};

inline const bool slip_is_known = register_condition<Slip>("slip");

}  // namespace advecta::internal::conditions
