// VTK reports errors by printing them. This keeps them, so that they can become our own.
#pragma once

#include <vtkLogger.h>
#include <vtkNew.h>
#include <vtkOutputWindow.h>
#include <vtkSmartPointer.h>
#include <vtkStringOutputWindow.h>

#include <mutex>
#include <string>

#include "advecta/error.hpp"

namespace advecta::internal {

class VtkMessages {
 public:
  VtkMessages() {
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    vtkOutputWindow::SetInstance(window_);
  }
  VtkMessages(const VtkMessages&) = delete;
  VtkMessages& operator=(const VtkMessages&) = delete;
  ~VtkMessages() { vtkOutputWindow::SetInstance(previous_); }

  /// The first error or warning, without the place in VTK's source; empty if there was none.
  std::string first() const {
    std::string text = window_->GetOutput();
    text.erase(0, text.find('\n') + 1);
    text = text.substr(0, text.find('\n'));
    const std::size_t object = text.find("): ");
    return object == std::string::npos ? text : text.substr(object + 3);
  }

  void throw_if_any() const {
    if (!first().empty()) throw InputError("it is cut short or damaged: " + first());
  }

 private:
  // VTK has one window for all threads.
  static inline std::recursive_mutex window_mutex;
  std::scoped_lock<std::recursive_mutex> lock_{window_mutex};
  vtkSmartPointer<vtkOutputWindow> previous_ = vtkOutputWindow::GetInstance();
  vtkNew<vtkStringOutputWindow> window_;
};

}  // namespace advecta::internal
