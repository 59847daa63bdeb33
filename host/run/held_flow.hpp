// A flow that has settled, and takes no more steps while the scalars go on.
#pragma once

#include "run/listener.hpp"
#include "run/run_state.hpp"

namespace advecta::internal {

/// Its fields are in the user's units, and stored as the grid is.
class HeldFlow {
 public:
  /// Of a simulation whose first part is the flow, and its state. `warnings` are those of its run.
  HeldFlow(Simulation& simulation, const RunState& state, bool is_steady,
           std::vector<std::string> warnings);

  /// From the last arrays of a checkpoint. The domain has the flow.
  HeldFlow(const Domain& domain, const CheckpointReader& checkpoint, Json results);

  /// Runs a domain that has only the flow, until it is steady.
  static HeldFlow settle(const Domain& domain, const Backend& backend, bool force,
                         const Listener& listener);

  /// What carries the scalars. The domain has the flow.
  Velocity velocity(const Domain& domain, ArrayDevice& device) const;

  /// Nothing unless a flow has a field of this name.
  std::optional<Field> field(const std::string& name, const Case& setup) const;

  /// Its columns of the history under "row", and its part of the summary under the summary's keys.
  const Json& results() const { return results_; }

  /// What a checkpoint holds.
  std::array<const Field*, 3> arrays() const {
    return {&upper_speeds_, velocity_.get(), &pressure_};
  }

 private:
  PartDomain flow_;
  Grid grid_;
  Vector<bool> periodic_;
  Field upper_speeds_;
  std::shared_ptr<const Field> velocity_;
  Field pressure_;
  Json results_;
};

}  // namespace advecta::internal
