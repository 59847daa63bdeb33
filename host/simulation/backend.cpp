#include "simulation/backend.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <omp.h>

#include "advecta/error.hpp"

#include "reference/reference_solver.hpp"
#include "solver/in_place_solver.hpp"

namespace advecta::internal {

Backend::Backend(const std::string& name, Ranks& ranks) : ranks_(&ranks) {
  choose(name);
  // The ranks must lay out their rows alike, so all take the narrowest vectors that any has.
  cpu_.simd = std::ranges::min(ranks.each(cpu_.simd));
  ranks_on_gpu_ = static_cast<int>(std::ranges::count(ranks.each(gpu_.identity), gpu_.identity));
}

void Backend::choose(const std::string& name) {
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
    const std::string why_not = take_gpu(survey, ranks_->on_machine());
    if (why_not.empty()) return;
    if (name != "auto") throw BackendUnavailable("the cuda back end is not available: " + why_not);
    if (survey.has_driver) fallback_ = "the run takes the CPU, because " + why_not;
  }
  cpu_.simd = cpu::default_simd();
}

std::string Backend::take_gpu(const cuda::Survey& survey, Ranks::Place on_machine) {
  std::vector<int> usable;
  for (int ordinal = 0; ordinal < std::ssize(survey.gpus); ++ordinal) {
    if (survey.gpus[ordinal].why_unusable.empty()) usable.push_back(ordinal);
  }
  if (usable.empty()) return survey.why_none;
  ordinal_ = usable[on_machine.rank % usable.size()];
  try {
    free_gpu_bytes_ = cuda::open_gpu(ordinal_);
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  type_ = Type::cuda;
  name_ = cuda::backend_name();
  gpu_ = survey.gpus[ordinal_];
  return {};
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
