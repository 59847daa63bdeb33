// Choosing a back end, and making its solver.
#pragma once

#include <memory>
#include <string>

#include "advecta/internal/kernel/device.hpp"
#include "core/solver.hpp"
#include "cpu/cpu_device.hpp"
#include "cuda_backend.hpp"

namespace advecta::internal {

class Backend {
 public:
  enum class Type { cuda, cpu, reference };

  /// `name` is auto, cuda, cpu or reference. Throws `BackendUnavailable` if it cannot run here.
  /// The ranks must outlive it. Those of a machine take its GPUs in turn.
  explicit Backend(const std::string& name, Ranks& ranks = Ranks::alone());
  explicit Backend(const cpu::Settings& settings) : cpu_(settings) {}

  Type type() const { return type_; }
  const std::string& name() const { return name_; }
  Ranks& ranks() const { return *ranks_; }
  /// Why `auto` took the CPU on a machine with an NVIDIA driver. Otherwise it is empty.
  const std::string& fallback() const { return fallback_; }
  /// What was free on the GPU when it was chosen.
  Index free_gpu_bytes() const { return free_gpu_bytes_; }
  const cuda::Gpu& gpu() const { return gpu_; }
  int ranks_on_gpu() const { return ranks_on_gpu_; }
  /// What it computes in when a case asks for `wanted`.
  Precision precision(Precision wanted) const {
    return type_ == Type::reference ? Precision::float64 : wanted;
  }
  /// The name, with the GPU or the vector instructions and threads.
  std::string description() const;

  std::unique_ptr<Solver> make_solver(const Problem& problem) const;

  /// The reference back end has the CPU's, for the set-up.
  template <class Real>
  std::unique_ptr<Device<Real>> make_device() const;

 private:
  void choose(const std::string& name);
  /// Returns the reason if there is none to take.
  std::string take_gpu(const cuda::Survey& survey, Ranks::Place on_machine);

  Ranks* ranks_ = &Ranks::alone();
  Type type_ = Type::cpu;
  std::string name_ = "cpu";
  cpu::Settings cpu_;
  int ordinal_ = 0;
  cuda::Gpu gpu_;
  Index free_gpu_bytes_ = 0;
  int ranks_on_gpu_ = 1;
  std::string fallback_;
};

inline constexpr std::array backend_names{"auto", "cuda", "cpu", "reference"};

}  // namespace advecta::internal
