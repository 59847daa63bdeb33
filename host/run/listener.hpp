// How a run reaches its user: the program, a C++ caller or Python.
#pragma once

#include "core/notice.hpp"
#include "parallel/stop_request.hpp"
#include "run/progress.hpp"

namespace advecta::internal {

struct Listener {
  /// What the run is doing.
  Notice news = [](const std::string&) {};
  /// What the user should hear even of a quiet run.
  Notice remark = [](const std::string&) {};
  Notice warning = [](const std::string&) {};
  Progress::Display display;
  StopRequest* stop = nullptr;  ///< if it is null, SIGINT and SIGTERM stop the run
};

}  // namespace advecta::internal
