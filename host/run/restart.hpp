// Going on from a checkpoint.
#pragma once

#include "run/run_state.hpp"

namespace advecta::internal {

class Restart {
 public:
  /// Throws `InputError` if the checkpoint is damaged, or is not of this case. Gives the case the
  /// time step and the schemes that the run had.
  Restart(const std::filesystem::path& file, Case& setup);

  const CheckpointReader& checkpoint() const { return checkpoint_; }
  const RunState& state() const { return state_; }
  /// A run's first checkpoint has none: the case itself gives the initial state.
  bool has_arrays() const { return !checkpoint_.header().values_per_cell.empty(); }
  /// Whether the case's output folder holds this very run, which then goes on there.
  bool continues_output() const { return continues_output_; }

  /// Throws `InputError` if the plan ends too soon for the checkpoint, or would lose results.
  void check(const Plan& plan, bool overwrite) const;

 private:
  CheckpointReader checkpoint_;
  RunState state_;
  bool continues_output_ = false;
};

/// Of the case as the user wrote it.
Fingerprint fingerprint_of(const Case& setup, Checksums& known);

}  // namespace advecta::internal
