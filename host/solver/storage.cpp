#include "solver/storage.hpp"

#include "solver/batches.hpp"
#include "solver/device_array.hpp"
#include "solver/sweep_setup.hpp"

namespace advecta::internal {

template <class Real>
Storage<Real>::Storage(Device<Real>& device, const Grid& grid)
    : device_(device), grid_(grid), pitch_(device.pitch(grid.cells[0])) {
  if (!grid.solid) return;
  SolidMask padded(padded_cells(), 1);  // the padding counts as solid
  for (Index row = 0; row < row_count(grid.cells); ++row)
    std::copy_n(&(*grid.solid)[row * grid.cells[0]], grid.cells[0], &padded[row * pitch_]);
  solid_ = DeviceArray<std::uint8_t>().assign(device, padded);
}

template <class Real>
double Storage<Real>::bytes_for(std::span<const Part> parts, const Grid& grid,
                                const Device<Real>& device) {
  ArrayList all;
  for (int index = 0; index < std::ssize(parts); ++index)
    all.merge(arrays_of(index, parts[index], device.keeps_arrivals()));
  double values = 0;
  for (const auto& [key, components] : all) values += components;
  return values * sizeof(Real) * static_cast<double>(device.pitch(grid.cells[0])) *
         static_cast<double>(row_count(grid.cells));
}

template <class Real>
void Storage<Real>::provide(int index, const Part& part) {
  for (const auto& [key, components] : arrays_of(index, part, device_.keeps_arrivals())) {
    if (arrays_.contains(key)) continue;
    const Index count =
        key.second == Role::populations
            ? make_layout(*part.scheme.model, grid_.cells, pitch_, sizeof(Real)).entries
            : components * padded_cells();
    arrays_[key] = {DeviceArray<Real>().reserve(device_, count), components};
  }
}

template <class Real>
Sweep<Real> Storage<Real>::sweep_of(int index, const Part& part) const {
  Sweep<Real> sweep = make_sweep<Real>(part, grid_, pitch_);
  sweep.region.solid = solid_;
  sweep.populations = view_of(find({index, Role::populations}), sweep.layout.entries);
  return sweep;
}

template <class Real>
Real* Storage<Real>::find(const ArrayKey& key, int component) const {
  const auto found = arrays_.find(key);
  if (found == arrays_.end() || component >= found->second.components) return nullptr;
  return found->second.data + component * padded_cells();
}

template <class Real>
void Storage<Real>::write(const ArrayKey& key, const Field& field) {
  for (int component = 0; component < arrays_.at(key).components; ++component) {
    in_batches<Real>(
        grid_, pitch_,
        [&, exact = std::vector<double>(grid_.cells[0])](Index row, Real* out) mutable {
          field.read_row(row, component, exact);
          std::ranges::transform(exact, out, [](double x) { return static_cast<Real>(x); });
        },
        [&](Index first_row, std::span<const Real> values) {
          device_.upload(find(key, component) + first_row * pitch_, std::as_bytes(values));
        });
  }
}

template <class Real>
Field Storage<Real>::read(const ArrayKey& key, Precision precision) const {
  std::vector<Real> padded(padded_cells());
  device_.download(std::as_writable_bytes(std::span(padded)), find(key));
  Field field(grid_.cells, 1, precision);
  const std::span<Real> out = field.as<Real>();
  const Index length = grid_.cells[0];
  for (Index n = 0; n < field.size(); ++n)
    out[n] = grid_.is_solid(n) ? 0 : padded[n / length * pitch_ + n % length];
  return field;
}

template class Storage<float>;
template class Storage<double>;

}  // namespace advecta::internal
