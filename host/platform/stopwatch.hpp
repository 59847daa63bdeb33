// Wall-clock time.
#pragma once

#include <chrono>

namespace advecta::internal {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// Millions of lattice updates a second.
inline double mlups(double updates, double seconds) {
  return seconds > 0 ? updates / seconds / 1e6 : 0;
}

}  // namespace advecta::internal
