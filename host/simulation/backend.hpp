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
  /// The ranks of a machine take its GPUs in turn.
  explicit Backend(const std::string& name, Ranks::Place on_machine = {});
  explicit Backend(const cpu::Settings& settings) : cpu_(settings) {}

  Type type() const { return type_; }
  const std::string& name() const { return name_; }
  const cuda::Gpu& gpu() const { return gpu_; }
  /// What it computes in when a case asks for `wanted`.
  Precision precision(Precision wanted) const {
    return type_ == Type::reference ? Precision::float64 : wanted;
  }
  /// The name, with the GPU or the vector instructions and threads.
  std::string description() const;

  std::unique_ptr<Solver> make_solver(const Problem& problem) const;

  /// The reference back end has none.
  template <class Real>
  std::unique_ptr<Device<Real>> make_device() const;

 private:
  Type type_ = Type::cpu;
  std::string name_ = "cpu";
  cpu::Settings cpu_;
  int ordinal_ = 0;
  cuda::Gpu gpu_;
};

inline constexpr std::array backend_names{"auto", "cuda", "cpu", "reference"};

}  // namespace advecta::internal
