// A scalar's stored weights in a device's memory.
#pragma once

#include <algorithm>

#include "core/link_weights.hpp"
#include "solver/device_array.hpp"

namespace advecta::internal {

/// A second copy exists only once the weights have changed.
template <class Real>
class DeviceWeights {
 public:
  /// Makes them the weights of the next step, and also of the last one if that had none.
  void set(Device<Real>& device, const LinkWeights& weights, Sweep<Real>& sweep) {
    LinkForm<Real>& form = sweep.form;
    if (form.leaving.values != nullptr && !are_changing(form)) newest_ = 1 - newest_;
    const RimmedBox& box = weights.box;
    const Real* values = copies_[newest_].assign(device, weights.values.as<Real>());
    form.leaving = {values + box.index({}), box.stride(1), box.stride(2)};
    for (int i = 0; i < sweep.layout.size; ++i) {
      form.leaving.to_flux[i] = weights.to_flux(i, sweep.layout.velocities[i]);
      form.leaving.to_lift[i] = weights.to_lift(sweep.layout.velocities[i]);
    }
    const auto rounded = [](double x) { return static_cast<Real>(x); };
    std::ranges::transform(weights.even, form.leaving.even.begin(), rounded);
    std::ranges::transform(weights.curvature, form.leaving.curvature.begin(), rounded);
    if (form.arriving.values == nullptr) form.arriving = form.leaving;
  }

  static bool are_changing(const LinkForm<Real>& form) {
    return form.arriving.values != form.leaving.values;
  }

 private:
  std::array<DeviceArray<Real>, 2> copies_;
  int newest_ = 0;
};

}  // namespace advecta::internal
