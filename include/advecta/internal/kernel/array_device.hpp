// A device's memory, and its work on plain arrays.
#pragma once

#include <memory>
#include <span>
#include <variant>
#include <vector>

#include "advecta/internal/kernel/link_weights.hpp"

namespace advecta::internal {

using ArrayTask = std::variant<Relax, Multiply, Restrict, Prolong, Collect, Scatter, DenseProduct,
                               Combine, TakeDivergence, AddDarcyFlow, Average, SampleSides,
                               BalanceSides, SubtractGradient, WeighLinks>;

/// A whole array in a device's memory.
struct AnySpan {
  AnyArray values;
  Index size = 0;
};

/// Pointers are the device's, and spans are the host's.
class ArrayDevice {
 public:
  virtual ~ArrayDevice() = default;

  /// Zeroed memory, which lives as long as the result. It must not outlive the device.
  virtual std::shared_ptr<void> allocate(Index bytes) = 0;
  virtual void upload(void* to, std::span<const std::byte> from) = 0;
  virtual void download(std::span<std::byte> to, const void* from) = 0;

  /// Calls `task(i)` for i = 0 … count − 1. It may return before that is done.
  virtual void run(Index count, const ArrayTask& task) = 0;
  /// In an order that is the same in every run.
  virtual InnerProducts::Sum sum(Index count, const InnerProducts& terms) = 0;
  virtual Extent::Sum sum(Index count, const Extent& terms) = 0;
};

/// An array in a device's memory.
template <class T>
class DeviceArray {
 public:
  DeviceArray() = default;
  DeviceArray(ArrayDevice& device, Index count) { reserve(device, count); }
  DeviceArray(ArrayDevice& device, const std::vector<T>& values) { assign(device, values); }

  T* data() const { return static_cast<T*>(memory_.get()); }

  /// The content is lost if the array has to grow.
  T* reserve(ArrayDevice& device, Index count) {
    if (count > capacity_) {
      memory_.reset();
      memory_ = device.allocate(count * Index{sizeof(T)});
      capacity_ = count;
    }
    return data();
  }

  T* assign(ArrayDevice& device, std::span<const T> values) {
    reserve(device, std::ssize(values));
    write(device, 0, values);
    return data();
  }

  void write(ArrayDevice& device, Index first, std::span<const T> values) const {
    if (!values.empty()) device.upload(data() + first, std::as_bytes(values));
  }

  std::vector<T> read(ArrayDevice& device, Index count) const {
    std::vector<T> values(count);
    if (count > 0) device.download(std::as_writable_bytes(std::span(values)), data());
    return values;
  }

 private:
  std::shared_ptr<void> memory_;
  Index capacity_ = 0;
};

}  // namespace advecta::internal
