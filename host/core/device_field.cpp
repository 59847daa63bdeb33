#include "core/device_field.hpp"

namespace advecta::internal {

DeviceField::DeviceField(ArrayDevice& device, const Grid& grid, int components, Precision precision)
    : device_(&device),
      grid_(&grid),
      components_(components),
      precision_(precision),
      own_(Range{grid.numbering().of_row(grid.own_rows().first).first,
                 grid.numbering().of_row(grid.own_rows().end - 1).end}
               .times(components)),
      memory_(device.allocate(std::max<Index>(grid.stored_cells(), 1) * components *
                              bytes_of(precision))) {}

DeviceField::DeviceField(ArrayDevice& device, const Grid& grid, const Field& values)
    : DeviceField(device, grid, values.components(), values.precision()) {
  if (values.size() > 0)  // NOLINT(*-size-empty): a rank with no fluid is not `empty()`
    values.visit([&](auto numbers) { device.upload(memory_.get(), std::as_bytes(numbers)); });
}

AnyArray DeviceField::from(Index first) const {
  if (precision_ == Precision::float32) return static_cast<float*>(memory_.get()) + first;
  return static_cast<double*>(memory_.get()) + first;
}

Extent::Sum DeviceField::extent() const {
  return grid_->ranks().sum(device_->sum(own_size(), Extent{own()}));
}

Field DeviceField::on_host() const {
  Field field = Field::stored_like(*grid_, components_, precision_);
  if (field.size() > 0)  // NOLINT(*-size-empty)
    field.visit([&](auto out) { device_->download(std::as_writable_bytes(out), memory_.get()); });
  field.fill_ghosts(*grid_);
  return field;
}

}  // namespace advecta::internal
