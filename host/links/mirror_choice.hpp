// How a mirror acts in the link form, given what the fluid does there.
#pragma once

#include "boundary/site.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

struct MirrorChoice {
  Action action = Action::reflect;
  Slot source;
  /// Whether the weights make no difference, so that the value of the source simply arrives.
  bool is_copy = false;
};

/// Under stored weights. `image` is what a mirror sends along the link. `openings` are among the
/// scalar's own patches.
inline MirrorChoice choose_mirror(const Site& site, const Slot& image, const Openings& openings) {
  return {Action::repel, image,
          !openings.at(site.crossing.surface, *site.crossing.condition).is_open()};
}

/// Under the weights of a flow, which has the crossings `flow` and the `openings`. On a link that
/// `borrows`, the flow moves fluid to or from the rest population.
inline MirrorChoice choose_mirror(const Site& site, const Slot& image, const Crossings& flow,
                                  const Openings& openings, bool borrows) {
  const Crossing here = flow.find(site.slot).value();
  const Condition& condition = *here.condition;
  // Two links can trade only if the flow treats both alike.
  Slot source = image;
  const Condition& other = *flow.find({source.cell, opposite(source.population)}).value().condition;
  if (&other != &condition &&
      (other.passage() != Passage::closed || condition.passage() != Passage::closed))
    source = site.reverse();
  const bool is_paired = source != site.reverse();

  if (openings.at(here.surface, condition).is_open()) return {Action::repel, source};
  if (borrows) return {Action::slide, source};
  if (condition.passage() == Passage::closed) {
    const bool bounces = !condition.is_mirror() || flow.mirror_source(site.slot) == site.reverse();
    return {is_paired || bounces ? Action::reflect : Action::slide, source, !is_paired && bounces};
  }
  // What a moving wall adds to the links cancels within a pair, and if it is uniform, within a
  // cell. Only the latter holds in a corner.
  const VectorProfile* velocity = condition.velocity();
  const bool varies =
      velocity != nullptr && !constant_of(*velocity) && here.surface != solid_surface;
  return {is_paired && varies ? Action::reflect : Action::slide, source};
}

}  // namespace advecta::internal
