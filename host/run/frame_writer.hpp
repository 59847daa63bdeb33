// Writes a frame while the next steps run.
#pragma once

#include <future>

#include "io/output_folder.hpp"
#include "simulation/simulation.hpp"

#include "run/held_flow.hpp"

namespace advecta::internal {

/// Only one frame is held at a time. The folder must outlive the writer.
class FrameWriter {
 public:
  /// So must the held flow, which is null if there is none.
  FrameWriter(OutputFolder& folder, const HeldFlow* flow) : folder_(folder), flow_(flow) {}

  /// Does nothing if this step has its frame already, or the case wants no fields.
  /// The frame also gets the fields that `more` gives.
  void start(Simulation& simulation, const std::function<std::vector<NamedField>()>& more);
  /// Whether `finish` would wait for this rank's file.
  bool is_busy() const;
  /// Lists the frame, or passes on the failure to write it.
  void finish();

 private:
  OutputFolder& folder_;
  const HeldFlow* flow_;
  Index step_ = 0;
  std::vector<ArrayType> arrays_;
  std::future<void> writing_;
};

}  // namespace advecta::internal
