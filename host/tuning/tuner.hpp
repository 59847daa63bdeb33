// From what a case asks for to the scheme that it runs with.
#pragma once

#include <string>

#include "analysis/stability.hpp"
#include "tuning/regime.hpp"

namespace advecta::internal {

/// How long `auto` may search. The amount of work is fixed, never the time, so the result is the
/// same in every run.
enum class Effort {
  none,           ///< a scheme given outright is not even checked, for tests that plan hundreds
  proportionate,  ///< less for a small case
  thorough,
};

struct Choice {
  Scheme scheme;
  std::string name;  ///< a preset's, or "custom"
  Stability stability;
  /// Where `auto` took a safe scheme rather than a tuned one, this says why.
  std::string fallback;
};

/// Throws `InputError` if the request has no solution. The scheme may be unstable.
Choice choose_scheme(const SchemeRequest& request, const Regime& regime, Effort effort);

/// Whether all weights stay positive in the link form.
bool suits_links(const Scheme& scheme, const Regime& regime);

/// The relative L2 error at the end of the run, from a sample of plane waves.
double predict_error(const Scheme& scheme, const Regime& regime, int waves = 1000);

}  // namespace advecta::internal
