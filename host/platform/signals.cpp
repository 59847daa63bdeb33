#include "platform/signals.hpp"

#include <atomic>

namespace advecta::internal {
namespace {

std::atomic<int> stop_signal = 0;

}  // namespace

StopSignals::StopSignals() {
  stop_signal = 0;
  struct sigaction note {};
  note.sa_handler = [](int number) { stop_signal = number; };
  note.sa_flags = SA_RESTART;
  sigaction(SIGINT, &note, &interrupt_);
  sigaction(SIGTERM, &note, &terminate_);
  sigaction(SIGUSR1, &note, &user_);  // which mpirun passes on, with no SIGKILL after it
}

StopSignals::~StopSignals() {
  // A repeated signal must not cut off the message that says how to resume.
  if (received() != 0) return;
  sigaction(SIGINT, &interrupt_, nullptr);
  sigaction(SIGTERM, &terminate_, nullptr);
  sigaction(SIGUSR1, &user_, nullptr);
}

int StopSignals::received() const {
  return stop_signal;
}

}  // namespace advecta::internal
