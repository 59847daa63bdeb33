// The module advecta._core. Users meet only the Python code that wraps it.
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <omp.h>

#include "advecta/error.hpp"
#include "python/caller.hpp"
#include "results/stored_run.hpp"
#include "run/run_case.hpp"
#include "run/silent_run.hpp"
#include "study/properties.hpp"
#include "study/refine.hpp"

namespace advecta::internal::python {
namespace {

using Path = std::filesystem::path;
using Array = nb::ndarray<nb::numpy>;

/// Indexed [x, y, z, component], without the axes that it does not need. The values are not copied.
Array to_numpy(Field field, int dimensions) {
  auto* kept = new Field(std::move(field));
  const nb::capsule owner(kept, [](void* own) noexcept { delete static_cast<Field*>(own); });
  std::vector<std::size_t> shape;
  std::vector<std::int64_t> strides;
  for (int a = 0; a < dimensions; ++a) {
    strides.push_back(a == 0 ? kept->components() : strides.back() * kept->cells()[a - 1]);
    shape.push_back(kept->cells()[a]);
  }
  if (kept->components() > 1) {
    shape.push_back(kept->components());
    strides.push_back(1);
  }
  return kept->visit([&]<class Real>(std::span<Real> values) {
    return Array(values.data(), shape.size(), shape.data(), owner, strides.data(),
                 nb::dtype<Real>());
  });
}

/// Returns the folder.
Path run(const CaseSource& source, const std::string& backend, const Path& output, bool overwrite,
         bool force, const std::optional<Path>& restart, nb::object console, int threads) {
  const RunRequest request{output, overwrite, force, restart};
  Path folder;
  Caller(std::move(console), threads).call([&](const Listener& listener) {
    Case setup = source.read(listener.stop);
    folder = request.directory(setup);
    run_case(std::move(setup), Backend(backend), request, listener);
  });
  return folder;
}

/// Both return JSON.
std::string properties(const CaseSource& source, std::optional<double> peclet, const Path& page,
                       const std::string& backend, nb::object console, int threads) {
  Json results;
  Caller(std::move(console), threads).call([&](const Listener& listener) {
    results = scan_properties(source, {peclet, page}, Backend(backend), listener);
  });
  return to_text(results);
}

std::string refine(const CaseSource& source, const std::vector<double>& spacings,
                   const std::string& backend, nb::object console, int threads) {
  Json results;
  Caller(std::move(console), threads).call([&](const Listener& listener) {
    results = refine_case(source, spacings, Backend(backend), listener);
  });
  return to_text(results);
}

class SteppedCase {
 public:
  SteppedCase(const CaseSource& source, const std::string& backend, bool force, nb::object console,
              int threads)
      : threads_(threads) {
    Caller(std::move(console), threads).call([&](const Listener& listener) {
      backend_ = std::make_unique<Backend>(backend);
      Plan plan =
          plan_to_run(source.read(listener.stop), *backend_, force, listener, {.by_hand = true});
      const Abandonable nothing_is_written(listener.stop);
      simulation_ = std::make_unique<Simulation>(std::move(plan), *backend_);
      run_ = std::make_unique<SilentRun>(*simulation_);
    });
  }

  void step(Index count, nb::object console) {
    Caller(std::move(console), threads_).call([&](const Listener& listener) {
      run_->advance_to(simulation_->step() + count, *listener.stop, listener.display);
      // Its figures change as the run goes on, so it is given once.
      const std::vector<std::string> warnings = run_->warnings();
      if (warnings.size() > simulation_->plan().warnings.size() &&
          !std::exchange(has_warned_, true))
        listener.warning(warnings.back());
    });
  }

  Array field(const std::string& name, nb::object console) {
    Field values;
    Caller(std::move(console), threads_).call([&](const Listener&) {
      values = simulation_->field(name);
    });
    return to_numpy(std::move(values), simulation_->plan().grid().dimensions);
  }

  Index steps() const { return simulation_->step(); }
  double time() const { return simulation_->time(); }
  nb::str backend() const { return to_python(backend_->name()); }

 private:
  int threads_;
  bool has_warned_ = false;
  std::unique_ptr<Backend> backend_;
  std::unique_ptr<Simulation> simulation_;
  std::unique_ptr<SilentRun> run_;
};

/// `advecta._errors` makes the exceptions, so that they are plain Python classes.
void translate(const std::exception_ptr& failure, void* /*payload*/) {
  const auto raise = [](const char* kind, const std::exception& error) {
    const nb::object exception =
        nb::module_::import_("advecta._errors").attr("from_engine")(kind, to_python(error.what()));
    PyErr_SetObject(exception.type().ptr(), exception.ptr());
  };
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    raise("input", error);
  } catch (const BackendUnavailable& error) {
    raise("backend", error);
  } catch (const std::runtime_error& error) {
    raise("run", error);
  }
}

void bind_case(nb::module_& module) {
  using Bytes = nb::ndarray<const std::uint8_t, nb::ndim<1>, nb::c_contig>;
  nb::class_<CaseSource>(module, "CaseSource")
      .def(nb::init<>())
      .def("set_file", [](CaseSource& self, const Path& file) { self.file_or_text = file; })
      .def("set_text", [](CaseSource& self, const std::string& text) { self.file_or_text = text; })
      .def("override",
           [](CaseSource& self, const std::string& line) { self.overrides.push_back(line); })
      .def("hold", [](CaseSource& self, const Bytes& npy) {
        return hold_array({reinterpret_cast<const char*>(npy.data()), npy.size()}, self.arrays);
      });
}

void bind_results(nb::module_& module) {
  nb::class_<StoredRun>(module, "StoredRun")
      .def(nb::init<const Path&>())
      .def("directory", &StoredRun::directory)
      .def("summary", [](const StoredRun& self) { return to_text(self.summary()); })
      .def("history",
           [](const StoredRun& self) {
             nb::dict columns;
             for (const auto& [name, values] : self.history()) columns[to_python(name)] = values;
             return columns;
           })
      .def("field", [](const StoredRun& self, const std::string& name, nb::object console) {
        Field values;
        Caller(std::move(console), 0).call([&](const Listener& listener) {
          const Abandonable nothing_is_written(listener.stop);
          values = self.last_field(name);
        });
        return to_numpy(std::move(values), self.outline().cells.size() == 2 ? 2 : 3);
      });
}

void bind(nb::module_& module) {
  using namespace nb::literals;
  nb::set_leak_warnings(false);  // a notebook keeps its results to the very end
  nb::register_exception_translator(translate);
  module.attr("version") = ADVECTA_VERSION;
  bind_case(module);
  bind_results(module);
  module.def("run", run, "source"_a, "backend"_a, "output"_a, "overwrite"_a, "force"_a,
             "restart"_a.none(), "console"_a, "threads"_a);
  module.def("properties", properties, "source"_a, "peclet"_a.none(), "page"_a, "backend"_a,
             "console"_a, "threads"_a);
  module.def("refine", refine);
  module.def("end_threads", [] { omp_pause_resource_all(omp_pause_soft); });
  nb::class_<SteppedCase>(module, "SteppedCase")
      .def(nb::init<const CaseSource&, const std::string&, bool, nb::object, int>())
      .def("step", &SteppedCase::step)
      .def("field", &SteppedCase::field)
      .def("steps", &SteppedCase::steps)
      .def("time", &SteppedCase::time)
      .def("backend", &SteppedCase::backend);
}

}  // namespace
}  // namespace advecta::internal::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  advecta::internal::python::bind(module);
}
