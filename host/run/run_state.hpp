// All that a checkpoint holds besides its arrays.
#pragma once

#include "case/fingerprint.hpp"
#include "diagnostics/history.hpp"
#include "diagnostics/json.hpp"
#include "diagnostics/mixing.hpp"
#include "diagnostics/porous_medium.hpp"
#include "diagnostics/steady.hpp"

namespace advecta::internal {

struct RunState {
  Index step = 0;
  /// Of the case as the user wrote it, and as the output's case.yaml has it.
  Fingerprint given_case;
  Fingerprint written_case;
  /// These choices depend on the length of the run, so a longer one must not make them again.
  double time_step = 1;
  Method method = Method::plain;
  std::vector<std::string> schemes;   ///< as YAML, by part
  std::vector<std::string> lattices;  ///< by part; none in version 1, where the case gave them
  std::vector<ScalarForm> forms;      ///< by part

  bool follows_release_1 = false;
  bool reads_files_literally = true;
  bool follows_release_2 = true;
  bool fits_inlets = false;  ///< whether the initial velocity of the flow was made to
  bool is_incompressible = false;

  bool may_shorten_step = false;
  std::vector<std::string> earlier_tries;  ///< their messages
  double density_peak = 0;
  Work work;             ///< up to `step`
  std::string fallback;  ///< why plain steps took over from rounds, if they did
  OutputMark output;
  History history;
  EarlierProperties earlier;
  std::vector<double> imbalances;  ///< by part, of the step that led to `step`; or none
  /// Of `step`. Fluxes cannot be had from the populations.
  std::vector<PartRecord> records;
  std::optional<SteadyWatch::State> steady;
  bool awaits_steady_flow = false;  ///< if so, that is all that `steady` watches
  std::vector<Mixing> mixing;       ///< by part; or none
  /// `HeldFlow::results`, if the flow is held. It is then none of the parts.
  Json held_flow;

  void note_method(const Simulation& simulation, const Work& earlier) {
    work = {earlier.steps + simulation.work().steps, earlier.sweeps + simulation.work().sweeps};
    method = simulation.method();
    if (!simulation.fallback().empty()) fallback = simulation.fallback();
  }
  /// Plain steps that only judge what rounds have found do not count.
  Method method_of_flow() const {
    return work.sweeps > 0 && fallback.empty() ? Method::steady : Method::plain;
  }
};

std::string describe(const RunState& state);
/// Throws `InputError` if the checkpoint's description makes no sense.
RunState read_run_state(const CheckpointReader& checkpoint);

}  // namespace advecta::internal
