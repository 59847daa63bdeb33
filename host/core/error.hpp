// The failures that have an exit code of their own. Any other exception is a failure while running.
#pragma once

#include <stdexcept>

namespace advecta {

/// The case, a file that it names, or the command line is wrong.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The back end that was asked for cannot run here.
class BackendUnavailable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace advecta
