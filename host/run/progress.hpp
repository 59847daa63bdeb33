// Tells the user how far a run has come.
#pragma once

#include <functional>
#include <string>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

class Progress {
 public:
  struct Display {
    std::function<void(const std::string& text)> write;  ///< empty for no progress
    /// One line that is redrawn, for a terminal. Otherwise lines come ever more rarely, for a log.
    bool is_bar = false;
  };

  Progress() = default;
  explicit Progress(Display display) : display_(std::move(display)) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { finish(); }

  /// `seconds` have passed since `first_step`. `steps` is zero if the end is not known.
  void update(Index first_step, Index step, Index steps, double seconds, double mlups);
  /// Ends the bar's line.
  void finish();

 private:
  Display display_;
  double last_shown_ = 0;
  bool bar_open_ = false;
};

}  // namespace advecta::internal
