// A scalar's stored weights in a device's memory.
#pragma once

#include <algorithm>
#include <utility>

#include "core/layers.hpp"
#include "core/link_weights.hpp"
#include "solver/device_array.hpp"

namespace advecta::internal {

/// A second copy exists only once the weights have changed.
template <class Real>
class DeviceWeights {
 public:
  /// Makes them the weights of the next step, and also of the last one if that had none.
  void set(Device<Real>& device, const Grid& grid, const LinkWeights& weights, Sweep<Real>& sweep) {
    LinkForm<Real>& form = sweep.form;
    if (form.leaving.values != nullptr && !are_changing(form)) newest_ = 1 - newest_;
    form.leaving = grid.fluid ? upload_sparse(device, grid, weights, sweep.layout)
                              : upload_dense(device, weights, sweep.layout);
    const auto rounded = [](double x) { return static_cast<Real>(x); };
    std::ranges::transform(weights.even, form.leaving.even.begin(), rounded);
    std::ranges::transform(weights.curvature, form.leaving.curvature.begin(), rounded);
    if (form.arriving.values == nullptr) form.arriving = form.leaving;
  }

  static bool are_changing(const LinkForm<Real>& form) {
    return form.arriving.values != form.leaving.values;
  }

 private:
  StoredWeights<Real> upload_dense(Device<Real>& device, const LinkWeights& weights,
                                   const Layout& layout) {
    const RimmedBox& box = weights.box;
    const Real* values = copies_[newest_].assign(device, weights.values.as<Real>());
    StoredWeights<Real> stored{values + box.index({}), box.stride(1), box.stride(2)};
    for (int i = 0; i < layout.size; ++i) {
      stored.to_flux[i] = weights.to_flux(i, layout.velocities[i]);
      if (const Vector<int>& c = layout.velocities[i]; dot(c, c) <= 1)
        stored.to_lift.at(i) = weights.to_lift(c);
    }
    return stored;
  }

  /// A cell has no neighbour at a fixed distance, so it gets a copy of all that it reads.
  StoredWeights<Real> upload_sparse(Device<Real>& device, const Grid& grid,
                                    const LinkWeights& weights, const Layout& layout) {
    const int arrays = LinkWeights::sparse_array_count(layout.size, grid.dimensions);
    Real* values = copies_[newest_].reserve(device, arrays * layout.slot_stride);
    const std::span<const Real> dense = weights.values.as<Real>();
    std::vector<Real> array(layout.slot_stride);
    Index used = 0;
    const auto add_array = [&](Index shift) {
      for_stored_cells(grid.numbering(), {0, layout.rows()}, [&](const Cell& cell, Index n) {
        array[n] = dense[weights.box.index(cell) + shift];
      });
      device.upload(values + used, std::as_bytes(std::span(array)));
      return std::exchange(used, used + layout.slot_stride);
    };
    StoredWeights<Real> stored{values};
    for (int i = 0; i < layout.size; ++i) {
      const Vector<int>& c = layout.velocities[i];
      if (i > 0) stored.to_flux[i] = add_array(weights.to_flux(i, c));
      if (dot(c, c) <= 1) stored.to_lift[i] = add_array(weights.to_lift(c));
    }
    return stored;
  }

  std::array<DeviceArray<Real>, 2> copies_;
  int newest_ = 0;
};

}  // namespace advecta::internal
