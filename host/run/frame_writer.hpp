// Writes a frame while the next steps run.
#pragma once

#include <future>

#include "io/output_folder.hpp"
#include "simulation/simulation.hpp"

namespace advecta::internal {

/// Only one frame is held at a time. The folder must outlive the writer.
class FrameWriter {
 public:
  explicit FrameWriter(OutputFolder& folder) : folder_(folder) {}

  /// Does nothing if this step has its frame already, or the case wants no fields.
  void start(Simulation& simulation);
  /// Whether `finish` would wait for this rank's file.
  bool is_busy() const;
  /// Lists the frame, or passes on the failure to write it.
  void finish();

 private:
  OutputFolder& folder_;
  Index step_ = 0;
  std::vector<ArrayType> arrays_;
  std::future<void> writing_;
};

}  // namespace advecta::internal
