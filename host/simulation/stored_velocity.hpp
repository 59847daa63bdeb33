// The weights of a scalar's links in a given velocity, at any time.
#pragma once

#include "plan/plan.hpp"
#include "velocity/projection.hpp"

namespace advecta::internal {

class StoredVelocity {
 public:
  /// The plan must outlive this.
  StoredVelocity(const Plan& plan, int part, Precision precision)
      : plan_(plan), part_(part), precision_(precision) {}

  LinkWeights weights_at(const Velocity& velocity, double time);

 private:
  LinkWeights for_unit_capacity(const Velocity& velocity, double time, double scale);
  SideVelocity projected(const Velocity& velocity, double time);

  const Plan& plan_;
  int part_;
  Precision precision_;
  std::unique_ptr<Passages> passages_;
  std::unique_ptr<Projector> projector_;
  std::map<std::size_t, SideVelocity> frames_;  ///< two of a series
};

}  // namespace advecta::internal
