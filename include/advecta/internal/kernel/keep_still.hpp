// The step of a scalar that stays in its cell. Its one population is its value.
#pragma once

#include "advecta/internal/kernel/drive.hpp"

namespace advecta::internal {

/// In a pass, as in settle_in_pairs.hpp, it takes a step of Newton's method on its own source.
template <class T, class Real>
ADVECTA_INLINE T keep_still(const Sweep<Real>& sweep, Index cell, const T& value) {
  const T capacity = load<T>(sweep.form.medium.capacity + cell);
  if (sweep.kernel.collision != Operator::settling) {
    const T made = production(sweep.scalar, value, cell, T{1 / capacity});
    if (sweep.scalar.value_out != nullptr)
      store(sweep.scalar.value_out + cell, T{value + Real{0.5} * made});
    return value + made;
  }
  const Settling<Real>& settling = sweep.form.settling;
  const auto or_zero = [&](const Real* array) {
    return array != nullptr ? load<T>(array + cell) : T{};
  };
  const T sent = load<T>(settling.sent + cell);
  const Real loss = sweep.scalar.decay + settling.rate;
  const T gain = sweep.scalar.source + or_zero(sweep.scalar.source_field) +
                 capacity * (or_zero(settling.added) - loss * sent);
  store(settling.gain + cell, T{settling.adds_gain ? gain + load<T>(settling.gain + cell) : gain});
  const T held = loss * capacity + or_zero(settling.stiffness);
  const T next = sent + (settling.share * (held > 0 ? gain / held : T{}) + or_zero(settling.shift));
  store(settling.sent + cell, next);
  return next;
}

}  // namespace advecta::internal
