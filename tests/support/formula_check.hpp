// The ways to take a formula apart, against its plain value. The tests and the fuzzer share this.
#pragma once

#include "expression/clock.hpp"
#include "expression/interval.hpp"
#include "expression/split.hpp"

namespace advecta::internal::test {

/// As a device works it out.
inline double value_on_a_device(const Expression& formula, const Vector<double>& at, double time) {
  const SplitProgram program = split({{formula}});
  Slots slots{};
  slots[slot::time] = time;
  for (std::size_t i = 0; i < program.places.size(); ++i)
    slots[slot::places + i] = program.places[i](at, NAN);
  for (std::size_t i = 0; i < program.clocks.size(); ++i)
    slots[slot::clocks + i] = program.clocks[i]({NAN, NAN, NAN}, time);
  run({program.code.data(), static_cast<int>(program.code.size())}, slots);
  return slots[slot::results];
}

inline bool is_same(double a, double b) {
  return a == b || (std::isnan(a) && std::isnan(b));
}

/// Over a box of this size around the position and the time.
inline ValueRange range_around(const Expression& formula, const Vector<double>& at, double time,
                               double size) {
  return enclose(formula, [&](Variable variable) {
    const double centre = variable == Variable::t ? time : at[static_cast<int>(variable)];
    return ValueRange{centre - size, centre + size};
  });
}

}  // namespace advecta::internal::test
