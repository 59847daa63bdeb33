// SIGINT, SIGTERM and SIGUSR1, as a request to stop.
#pragma once

#include <csignal>

namespace advecta::internal {

/// While one lives, these signals are only noted.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  /// The signal's number, or zero.
  int received() const;

 private:
  struct sigaction interrupt_ {};
  struct sigaction terminate_ {};
  struct sigaction user_ {};
};

}  // namespace advecta::internal
