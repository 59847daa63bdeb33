#include "python/caller.hpp"

#include "platform/cores.hpp"
#include "run/runner.hpp"

namespace advecta::internal::python {
namespace {

/// Other libraries in the process may share our OpenMP, so its setting is put back.
class ThreadCount {
 public:
  explicit ThreadCount(int threads) {
    omp_set_num_threads(threads > 0 ? threads : default_threads());
  }
  ThreadCount(const ThreadCount&) = delete;
  ThreadCount& operator=(const ThreadCount&) = delete;
  ~ThreadCount() { omp_set_num_threads(before_); }

 private:
  int before_ = omp_get_max_threads();
};

}  // namespace

nb::str to_python(std::string_view text) {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

Caller::Caller(nb::object console, int threads)
    : console_(std::move(console)), threads_(threads), stop_([this] {
        in_python([] {
          if (PyErr_CheckSignals() != 0) throw nb::python_error();
        });
        return false;
      }) {}

void Caller::in_python(const std::function<void()>& code) {
  const nb::gil_scoped_acquire lock;
  try {
    code();
  } catch (const nb::python_error&) {
    if (!raised_) raised_ = std::current_exception();
    stop_.make();
  }
}

Notice Caller::method(const char* name) {
  return [this, name](const std::string& text) {
    in_python([&] { console_.attr(name)(to_python(text)); });
  };
}

Listener Caller::listener() {
  return {method("news"),
          method("remark"),
          method("warn"),
          {method("progress"), nb::cast<bool>(console_.attr("redraws"))},
          &stop_};
}

void Caller::call(const std::function<void(const Listener&)>& work) {
  const Listener ears = listener();
  try {
    const nb::gil_scoped_release unlocked;
    const ThreadCount threads(threads_);
    work(ears);
  } catch (const Interrupted& stop) {
    method("stopped")(stop.message);
  } catch (const Abandoned&) {
    // `raised_` has the reason.
  }
  if (raised_) std::rethrow_exception(raised_);
}

}  // namespace advecta::internal::python
