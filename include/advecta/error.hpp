// The failures that a caller can mend. Any other exception is a failure while running.
#pragma once

#include <stdexcept>

#define ADVECTA_PUBLIC __attribute__((visibility("default")))

namespace advecta {

/// The case, a file that it names, or an argument is wrong.
class ADVECTA_PUBLIC InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The back end that was asked for cannot run here.
class ADVECTA_PUBLIC BackendUnavailable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A run has stopped on request. If it had taken any steps, a checkpoint holds them.
class ADVECTA_PUBLIC Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace advecta
