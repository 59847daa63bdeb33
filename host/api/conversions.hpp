// Between the public types and the engine's.
#pragma once

#include "advecta/advecta.hpp"
#include "simulation/backend.hpp"

namespace advecta::internal {

inline advecta::Field public_field(const Field& field) {
  return field.visit([&](auto values) {
    return advecta::Field{field.cells(), field.components(), {values.begin(), values.end()}};
  });
}

inline const char* backend_name(advecta::Backend backend) {
  return backend_names.at(static_cast<std::size_t>(backend));
}

}  // namespace advecta::internal
