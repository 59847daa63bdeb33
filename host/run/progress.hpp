// Tells the user how far a run has come.
#pragma once

#include <ostream>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

class Progress {
 public:
  enum class Style {
    silent,
    bar,    ///< one line, redrawn: for a terminal
    lines,  ///< ever more rarely: for a log
  };

  Progress(std::ostream& out, Style style) : out_(out), style_(style) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { finish(); }

  /// `seconds` have passed since `first_step`. `steps` is zero if the end is not known.
  void update(Index first_step, Index step, Index steps, double seconds, double mlups);
  /// Ends the bar's line.
  void finish();

 private:
  std::ostream& out_;
  Style style_;
  double last_shown_ = 0;
  bool bar_open_ = false;
};

}  // namespace advecta::internal
