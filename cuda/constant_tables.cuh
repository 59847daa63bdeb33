// The MRT parameters of the sweeps, in constant memory.
#pragma once

#include <bitset>
#include <map>
#include <mutex>

#include "bulk.cuh"
#include "cuda_arrays.cuh"

namespace advecta::internal::cuda {

/// All simulations of a process share the constant memory, so each sweep borrows a slot of its own.
class ConstantTables {
 public:
  explicit ConstantTables(CudaArrays& arrays) : arrays_(arrays), stream_(arrays.stream()) {}
  ConstantTables(const ConstantTables&) = delete;
  ConstantTables& operator=(const ConstantTables&) = delete;

  ~ConstantTables() {
    static_cast<void>(cudaStreamSynchronize(stream_));  // kernels may still read the slots
    const std::scoped_lock lock(mutex());
    for (const auto& [collision, loan] : loans_) lent()[loan.slot] = false;
  }

  /// Queues an upload if the table has changed. So it must be called once before a graph is
  /// recorded.
  template <class Real>
  int slot_of(const Sweep<Real>& sweep) {
    const KernelSpec spec = kernel_for(sweep);
    if (spec.collision != Operator::moments || spec.weighting == Weighting::still) return 0;
    const bool is_general =
        sweep.kind == Kind::flow || (!spec.is_on_links() && spec.drive != Drive::none);
    const auto table =
        std::as_bytes(std::span(is_general ? sweep.collision->general : sweep.collision->uniform));
    if (!loans_.contains(sweep.collision)) loans_.emplace(sweep.collision, Loan{borrow()});
    Loan& loan = loans_.at(sweep.collision);
    if (loan.is_on_links != spec.is_on_links() || !std::ranges::equal(loan.table, table)) {
      loan = {loan.slot, spec.is_on_links(), {table.begin(), table.end()}};
      arrays_.upload((loan.is_on_links ? link_tables_on_gpu() : bulk_tables_on_gpu()) + loan.slot,
                     table);
    }
    return loan.slot;
  }

 private:
  struct Loan {
    int slot = 0;
    bool is_on_links = false;
    std::vector<std::byte> table;
  };

  static std::mutex& mutex() {
    static std::mutex instance;
    return instance;
  }

  static std::bitset<table_slots>& lent() {
    static std::bitset<table_slots> instance;
    return instance;
  }

  static int borrow() {
    const std::scoped_lock lock(mutex());
    for (int slot = 0; slot < table_slots; ++slot) {
      if (lent()[slot]) continue;
      lent()[slot] = true;
      return slot;
    }
    throw std::runtime_error("the GPU's constant memory holds at most " +
                             std::to_string(table_slots) +
                             " MRT schemes at a time; run fewer scalars or simulations at once");
  }

  CudaArrays& arrays_;
  cudaStream_t stream_;
  std::map<const void*, Loan> loans_;  ///< by the sweep's collision
};

}  // namespace advecta::internal::cuda
