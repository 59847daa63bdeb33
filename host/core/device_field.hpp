// Values on the grid, in a device's memory.
#pragma once

#include "advecta/internal/kernel/array_device.hpp"
#include "core/field.hpp"

namespace advecta::internal {

/// A field of the host, as an array of `host_arrays()`.
inline AnySpan span_of(Field& field) {
  return {field.visit([](auto values) { return AnyArray(values.data()); }), field.size()};
}

/// The array must have the field's size and precision.
inline void upload(ArrayDevice& device, AnyArray to, const Field& field) {
  field.visit([&](auto values) {
    to.visit([&](void* first) { device.upload(first, std::as_bytes(values)); });
  });
}

/// Its values lie as those of a `Field` that is stored as the grid is. Only those of the rank's own
/// rows count.
class DeviceField {
 public:
  /// Zeros. The device and the grid must outlive it.
  DeviceField(ArrayDevice& device, const Grid& grid, int components, Precision precision);
  DeviceField(ArrayDevice& device, const Grid& grid, const Field& values);

  int components() const { return components_; }
  AnyArray all() const { return from(0); }
  /// Where the values of the rank's own rows begin, and how many they are.
  AnyArray own() const { return from(own_.first); }
  Index own_size() const { return own_.size(); }

  /// Over all ranks.
  Extent::Sum extent() const;
  Field on_host() const;
  /// Overwrites the ghosts with what their owners have.
  void fill_ghosts() const;

 private:
  AnyArray from(Index first) const;

  ArrayDevice* device_;
  const Grid* grid_;
  int components_;
  Precision precision_;
  Range own_;
  std::shared_ptr<void> memory_;
};

}  // namespace advecta::internal
