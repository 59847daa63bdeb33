// A case written back as YAML, with every choice that the program made.
#pragma once

#include "case/case.hpp"

namespace advecta::internal {

/// A scheme as one line of YAML that reads back to the same bits.
std::string scheme_yaml(const Scheme& scheme);
/// Reads that line. Throws `InputError` if it is no scheme of this model.
SchemeRequest parse_scheme(const std::string& yaml, const Model& model);

/// The lines that set a part's scheme, nested as in a case file.
std::string schemes_yaml(const Case& setup, std::span<const Part> parts);

/// The choices of a run that are no part's own.
struct RunChoices {
  double time_step = 1;
  Index steps = 0;
  bool fits_inlets = false;
  Method method = Method::plain;
  /// If so, the flow and the scalars have choices of their own, and none is written.
  bool may_hold_flow = false;
};

std::string resolved_yaml(const Case& setup, std::span<const Part> parts,
                          const RunChoices& choices);

}  // namespace advecta::internal
