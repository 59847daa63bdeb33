#include "bulk.cuh"

#include <cstring>

#include "advecta/internal/kernel/collide.hpp"
#include "advecta/internal/kernel/collide_cumulants.hpp"
#include "cell_threads.cuh"

namespace advecta::internal::cuda {

/// Each model has its descriptor at a fixed address, so that its numbers are operands of the
/// instructions. Chosen by an index at run time they would pass through registers, and spill.
template <class Model, class Real>
__constant__ Sweep<Real> resident_sweep;

/// Eight blocks on a multiprocessor leave a thread 64 registers.
template <class Real, bool driven>
constexpr int resident_blocks = std::is_same_v<Real, float> && !driven ? 8 : 1;

/// Memory sets the pace, so one kernel serves every drive, and every case with a solid.
template <class Model, bool driven, class Real, bool by_cumulants = false>
__global__ void __launch_bounds__(block_threads, (resident_blocks<Real, driven>))
    bulk_kernel(int parity, int first_y, int end_y, int first_z) {
  using Lattice = typename Model::Lattice;
  using Update = Collider<Model, driven ? Drive::full : Drive::none, Real, Real>;
  const Sweep<Real>& sweep = resident_sweep<Model, Real>;
  const Layout& layout = sweep.layout;
  const ThreadCell<Lattice> cell(layout, parity, first_y, end_y, first_z);
  const Cell& place = cell.dense.cell;
  if (driven ? !cell.is_fluid(sweep.region) : place[0] >= layout.cells[0] || place[1] >= end_y)
    return;

  const Index index = driven ? cell.index() : 0;
  const auto read = [&](auto i) {
    const Real f =
        driven ? *cell.incoming(sweep.populations, i) : *cell.dense.incoming(sweep.populations, i);
    if constexpr (driven && Model::kind == Kind::flow) {
      if (sweep.flow.arrived != nullptr) sweep.flow.arrived[i * layout.cell_values + index] = f;
    }
    return f;
  };
  const auto write = [&](auto i, Real f) {
    *(driven ? cell.collided(sweep.populations, i) : cell.dense.collided(sweep.populations, i)) = f;
  };
  if constexpr (by_cumulants) {
    CumulantCollider<Model, Real, Real>::collide(sweep, index, read, write);
  } else {
    Update::collide(sweep, Update::weights_of(sweep).data(), index, read, write);
  }
}

namespace {

/// What a model's constant memory holds. A sweep is recognised by its content, so no solver can be
/// handed another's constants, and one that is still resident costs no copy.
template <class Real>
struct Residence {
  int ordinal = -1;
  std::array<unsigned char, sizeof(Sweep<Real>)> bytes{};
  bool operator==(const Residence&) const = default;
};

template <class Model, class Real>
void upload_model(int ordinal, const Sweep<Real>& sweep) {
  static Residence<Real> resident;
  Residence<Real> wanted{ordinal};
  std::memcpy(wanted.bytes.data(), &sweep, sizeof sweep);
  if (resident != wanted) {
    check(cudaMemcpyToSymbolAsync(resident_sweep<Model, Real>, &sweep, sizeof sweep, 0,
                                  cudaMemcpyHostToDevice),
          "uploading constants");
    resident = wanted;
  }
}

template <class Model, class Real>
void launch_model(const Sweep<Real>& sweep, int parity, Range rows, cudaStream_t stream) {
  const bool driven =
      sweep.drive != Drive::none || sweep.region.solid != nullptr || sweep.flow.arrived != nullptr;
  auto* kernel = driven ? bulk_kernel<Model, true, Real> : bulk_kernel<Model, false, Real>;
  if (sweep.flow.cumulants.hold) kernel = bulk_kernel<Model, true, Real, has_cumulants<Model>>;
  launch_on_rows(kernel, sweep.layout, parity, rows, stream);
}

template <class Real>
struct FunctionsOf {
  template <class Model>
  auto operator()(Model /*model*/) const {
    return std::pair(&upload_model<Model, Real>, &launch_model<Model, Real>);
  }
};

template <class Real>
const auto functions = tabulate_models(FunctionsOf<Real>{});

}  // namespace

std::mutex& constant_memory_mutex() {
  static std::mutex mutex;
  return mutex;
}

template <class Real>
void make_resident(int ordinal, const Sweep<Real>& sweep) {
  functions<Real>[sweep.model].first(ordinal, sweep);
}

template <class Real>
void launch_bulk(const Sweep<Real>& sweep, int parity, Range rows, cudaStream_t stream) {
  functions<Real>[sweep.model].second(sweep, parity, rows, stream);
}

template void make_resident(int, const Sweep<float>&);
template void make_resident(int, const Sweep<double>&);
template void launch_bulk(const Sweep<float>&, int, Range, cudaStream_t);
template void launch_bulk(const Sweep<double>&, int, Range, cudaStream_t);

}  // namespace advecta::internal::cuda
