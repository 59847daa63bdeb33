// The named schemes: the closed forms of the paper's section 5 and its appendices 2 and 3.
// ScalarPresets.CancelWhatTheyPromise and FlowPresets.CancelWhatTheyPromise test them.
#pragma once

#include "tuning/search.hpp"

namespace advecta::internal {

/// Values for what neither the preset nor the user fixes.
struct Guess {
  /// σ of the transport group, which then sets α or c1. Zero keeps the usual weights.
  double own_sigma = 0;
  /// σ of the other groups. Zero makes it the transport group's.
  double other_sigma = 0;
  /// σ of those among them whose parity is not the transport group's. Zero makes it `other_sigma`.
  double opposite_sigma = 0;
  /// For a scalar with unusual weights: whether the diagonal links are empty at rest. Otherwise the
  /// weights are a product over the axes.
  bool axes_only = false;
  double magic = 0.25;
};

/// The scheme that `request` asks for, with `guess` for the rest. Throws `InputError` with the
/// reason if there is none.
Scheme build_scheme(const SchemeRequest& request, const Model& model, double transport,
                    const Guess& guess = {});

/// The first stable one among a few guesses, or else the result of a search over the preset's free
/// values. Where that fails too, it is the first guess, and unstable.
Verified choose_preset(const SchemeRequest& request, const Regime& regime);

/// What `request` leaves free to change. Its preset's conditions hold everywhere in the space.
SearchSpace free_space(const SchemeRequest& request, const Regime& regime,
                       std::span<const Parameter> candidates);

}  // namespace advecta::internal
