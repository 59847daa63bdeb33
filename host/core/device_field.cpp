#include "core/device_field.hpp"

#include <list>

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
  upload(device, all(), values);
}

AnyArray DeviceField::from(Index first) const {
  if (precision_ == Precision::float32) return static_cast<float*>(memory_.get()) + first;
  return static_cast<double*>(memory_.get()) + first;
}

Extent::Sum DeviceField::extent() const {
  return grid_->ranks().sum(device_->sum(own_size(), Extent{own()}));
}

/// Only the layers at the cuts pass through the host.
void DeviceField::fill_ghosts() const {
  std::list<std::pair<std::byte*, std::vector<std::byte>>> layers;
  grid_->partition().trade_ghosts([&](Range rows) {
    const Range bytes = (grid_->fluid ? grid_->fluid->of_rows(rows) : rows.times(grid_->cells[0]))
                            .times(Index{components_} * bytes_of(precision_));
    auto& [place, values] = layers.emplace_back(
        static_cast<std::byte*>(memory_.get()) + bytes.first, std::vector<std::byte>(bytes.size()));
    device_->download(values, place);
    return std::span(values);
  });
  for (const auto& [place, values] : layers) device_->upload(place, values);
}

Field DeviceField::on_host() const {
  Field field = Field::stored_like(*grid_, components_, precision_);
  if (field.size() > 0)  // NOLINT(*-size-empty)
    field.visit([&](auto out) { device_->download(std::as_writable_bytes(out), memory_.get()); });
  field.fill_ghosts(*grid_);
  return field;
}

}  // namespace advecta::internal
