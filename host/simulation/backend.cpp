#include "simulation/backend.hpp"

#include <fmt/format.h>
#include <omp.h>

#include "advecta/error.hpp"

#include "reference/reference_solver.hpp"
#include "solver/in_place_solver.hpp"

namespace advecta::internal {

Backend::Backend(const std::string& name, Ranks::Place on_machine) {
  if (name == "reference") {
    type_ = Type::reference;
    name_ = name;
    return;
  }
  if (name != "cpu") {
    const cuda::Survey survey = cuda::survey();
    if (name != "auto" && name != "cuda" && name != cuda::backend_name()) {
      throw InputError(fmt::format("there is no back end '{}'; choose from: {}", name,
                                   fmt::join(backend_names, ", ")));
    }
    if (!survey.gpus.empty()) {
      type_ = Type::cuda;
      name_ = cuda::backend_name();
      ordinal_ = on_machine.rank % static_cast<int>(survey.gpus.size());
      gpu_ = survey.gpus[ordinal_];
      return;
    }
    if (name != "auto")
      throw BackendUnavailable("the cuda back end is not available: " + survey.why_none);
  }
  cpu_.simd = cpu::default_simd();
}

std::string Backend::description() const {
  if (type_ == Type::reference) return name_;
  if (type_ == Type::cuda) return fmt::format("{} ({})", name_, gpu_.name);
  const int threads = omp_get_max_threads();
  return fmt::format("cpu ({}, {} thread{})",
                     cpu::simd_names.at(static_cast<std::size_t>(cpu_.simd)), threads,
                     threads == 1 ? "" : "s");
}

template <class Real>
std::unique_ptr<Device<Real>> Backend::make_device() const {
  return type_ == Type::cuda ? cuda::make_device<Real>(ordinal_) : cpu::make_device<Real>(cpu_);
}

template std::unique_ptr<Device<float>> Backend::make_device() const;
template std::unique_ptr<Device<double>> Backend::make_device() const;

std::unique_ptr<Solver> Backend::make_solver(const Problem& problem) const {
  if (type_ == Type::reference) return reference::make_solver(problem);
  return problem.precision == Precision::float32
             ? make_in_place_solver(problem, make_device<float>())
             : make_in_place_solver(problem, make_device<double>());
}

}  // namespace advecta::internal
