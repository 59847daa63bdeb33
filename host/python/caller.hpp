// A call from Python into the engine, during which other Python threads go on.
#pragma once

#include <nanobind/nanobind.h>

#include <exception>

#include "run/listener.hpp"

namespace advecta::internal::python {

namespace nb = nanobind;

/// Text that is not valid UTF-8, such as a file name, is replaced rather than refused.
nb::str to_python(std::string_view text);

/// An exception in Python, such as that of Ctrl-C, must not cut through a step. It becomes a
/// request to stop, and is raised when the engine has returned.
class Caller {
 public:
  /// `console` is an `advecta._console.Console`. Zero threads stand for the default.
  Caller(nb::object console, int threads);

  void call(const std::function<void(const Listener&)>& work);

 private:
  /// Runs Python code from within the engine.
  void in_python(const std::function<void()>& code);
  Notice method(const char* name);
  Listener listener();

  nb::object console_;
  int threads_;
  StopRequest stop_;
  std::exception_ptr raised_;
};

}  // namespace advecta::internal::python
