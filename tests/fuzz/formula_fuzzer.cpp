// Any text is an `InputError`, or a formula that keeps its value when it is split for a device.
#include "advecta/error.hpp"
#include "expression/formula.hpp"
#include "support/formula_check.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace advecta::internal;
  std::optional<Expression> formula;
  try {
    formula = parse_formula(std::string(data, data + size), "", {{{"k", 2.5}}, {}}).formula();
  } catch (const advecta::InputError&) {
  }
  if (!formula) return 0;
  const Vector<double> at{0.3, -1.7, 2.6};
  if (!test::is_same(test::value_on_a_device(*formula, at, 4), (*formula)(at, 4))) std::abort();
  test::range_around(*formula, at, 4, 1);
  ClockFinder(Dependence::affine).add(*formula);
  return 0;
}
