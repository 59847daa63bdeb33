// An array in a device's memory, which the host fills.
#pragma once

#include <span>

#include "advecta/internal/kernel/device.hpp"

namespace advecta::internal {

template <class T>
class DeviceArray {
 public:
  T* data() const { return data_; }

  /// The content is lost if the array has to grow.
  template <class Real>
  T* reserve(Device<Real>& device, Index count) {
    if (count > capacity_) {
      data_ = static_cast<T*>(device.allocate(count * Index{sizeof(T)}));
      capacity_ = count;
    }
    return data_;
  }

  template <class Real>
  T* assign(Device<Real>& device, std::span<const T> values) {
    reserve(device, std::ssize(values));
    update(device, values, {0, std::ssize(values)});
    return data_;
  }

  /// Copies a range of `values` to the same place.
  template <class Real>
  void update(Device<Real>& device, std::span<const T> values, Range range) const {
    if (range.size() > 0)
      device.upload(data_ + range.first, std::as_bytes(values.subspan(range.first, range.size())));
  }

 private:
  T* data_ = nullptr;
  Index capacity_ = 0;
};

}  // namespace advecta::internal
