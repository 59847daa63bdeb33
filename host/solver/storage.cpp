#include "solver/storage.hpp"

#include "core/closed_links.hpp"
#include "core/layers.hpp"
#include "solver/batches.hpp"
#include "solver/device_array.hpp"
#include "solver/sweep_setup.hpp"

namespace advecta::internal {

template <class Real>
Storage<Real>::Storage(Device<Real>& device, const Grid& grid)
    : device_(device), grid_(grid), pitch_(device.pitch(grid.cells[0])) {
  solid_ = upload_solid(grid);
  if (grid.fluid) words_ = DeviceArray<FluidWord>().assign(device, grid.fluid->words);
}

template <class Real>
const std::uint8_t* Storage<Real>::upload_solid(const Grid& grid) const {
  if (!grid.solid) return nullptr;
  const Index length = grid.cells[0];
  std::uint8_t* solid =
      DeviceArray<std::uint8_t>().reserve(device_, pitch_ * row_count(grid.cells));
  in_batches<std::uint8_t>(
      grid, pitch_,
      [&](Index row, std::uint8_t* out) {  // the padding counts as solid
        std::fill_n(std::copy_n(&(*grid.solid)[row * length], length, out), pitch_ - length, 1);
      },
      [&](Index first_row, std::span<const std::uint8_t> values) {
        device_.upload(solid + first_row * pitch_, std::as_bytes(values));
      });
  return solid;
}

template <class Real>
double Storage<Real>::bytes_for(std::span<const Part> parts, const Grid& grid,
                                const Device<Real>& device) {
  ArrayList all;
  std::map<StreamingKey, int> lists;
  for (int index = 0; index < std::ssize(parts); ++index) {
    all.merge(arrays_of(index, parts[index], device.has_a_thread_for_each_cell()));
    lists[streaming_key(parts[index])] = parts[index].scheme.model->size;
  }
  double bytes = 0;
  for (const auto& [key, components] : all) bytes += components * double{sizeof(Real)};
  if (!grid.fluid)
    return bytes * static_cast<double>(device.pitch(grid.cells[0])) *
           static_cast<double>(row_count(grid.cells));
  for (const auto& [key, size] : lists) bytes += sizeof(FluidCell) + device.sparse_overhead(size);
  return bytes * static_cast<double>(grid.fluid->count());
}

template <class Real>
void Storage<Real>::provide(int index, const Part& part) {
  const Model& model = *part.scheme.model;
  const Layout layout = make_layout(model, grid_, pitch_, sizeof(Real));
  for (const auto& [key, components] :
       arrays_of(index, part, device_.has_a_thread_for_each_cell())) {
    if (arrays_.contains(key)) continue;
    const Index count =
        key.second == Role::populations ? layout.entries : components * cell_values();
    arrays_[key] = {DeviceArray<Real>().reserve(device_, std::max<Index>(count, 1)), components};
  }
  if (const Grid& own = part.cells_in(grid_); &own != &grid_ && !own_solids_.contains(index))
    own_solids_[index] = upload_solid(own);
  if (grid_.fluid && !fluid_cells_.contains(streaming_key(part)))
    fluid_cells_[streaming_key(part)] = list_fluid_cells(part);
}

/// Ghosts, and the numbers that belong to no cell, have only closed links.
template <class Real>
const FluidCell* Storage<Real>::list_fluid_cells(const Part& part) const {
  const Region region = grid_.region(part.periodic);
  std::vector<FluidCell> cells(grid_.fluid->count());
  for_stored_cells(grid_.numbering(), grid_.own_rows(), [&](const Cell& cell, Index n) {
    cells[n] = {cell, closed_links(*part.scheme.model, region, cell)};
  });
  return DeviceArray<FluidCell>().assign(device_, cells);
}

template <class Real>
Sweep<Real> Storage<Real>::sweep_of(int index, const Part& part) const {
  Sweep<Real> sweep = make_sweep<Real>(part, grid_, pitch_);
  sweep.region.solid = own_solids_.contains(index) ? own_solids_.at(index) : solid_;
  sweep.populations = view_of(find({index, Role::populations}), sweep.layout.entries);
  if (grid_.fluid) {
    sweep.layout.fluid = {words_, fluid_cells_.at(streaming_key(part)),
                          grid_.fluid->row_starts.data(), grid_.fluid->band_rows};
  }
  return sweep;
}

template <class Real>
Real* Storage<Real>::find(const ArrayKey& key, int component) const {
  const auto found = arrays_.find(key);
  if (found == arrays_.end() || component >= found->second.components) return nullptr;
  return found->second.data + component * cell_values();
}

template <class Real>
void Storage<Real>::write(const ArrayKey& key, const Field& field) {
  const Numbering numbers = numbering();
  const auto place_of = [&](Index row) {
    return grid_.fluid ? grid_.fluid->row_starts[row] : row * pitch_;
  };
  const Index batch_rows = rows_in_a_batch(grid_, pitch_);
  std::vector<Real> batch;
  for (int component = 0; component < arrays_.at(key).components; ++component) {
    for (Index first = 0; first < row_count(grid_.cells); first += batch_rows) {
      const Index count = std::min(batch_rows, row_count(grid_.cells) - first);
      batch.assign(place_of(first + count) - place_of(first), 0);
      if (batch.empty()) continue;
      parallel_for(count, [&, exact = std::vector<double>(grid_.cells[0])](Index i) mutable {
        field.read_row(first + i, component, exact);
        Real* out = batch.data() + (place_of(first + i) - place_of(first));
        numbers.for_each_in_row(first + i,
                                [&](int x, int k) { out[k] = static_cast<Real>(exact[x]); });
      });
      device_.upload(find(key, component) + place_of(first), std::as_bytes(std::span(batch)));
    }
  }
}

template <class Real>
Field Storage<Real>::read(const ArrayKey& key, Precision precision, const Grid& cells) const {
  std::vector<Real> stored(cell_values());
  if (!stored.empty()) device_.download(std::as_writable_bytes(std::span(stored)), find(key));
  Field field(grid_.cells, 1, precision);
  const std::span<Real> out = field.as<Real>();
  for_stored_cells(numbering(), {0, row_count(grid_.cells)}, [&](const Cell& cell, Index n) {
    const Index place = dense_index(grid_.cells, cell);
    if (!cells.is_solid(place)) out[place] = stored[n];
  });
  return field;
}

template <class Real>
const double* Storage<Real>::upload(std::span<const Field> fields) {
  double* arrays = DeviceArray<double>().reserve(device_, std::ssize(fields) * cell_values());
  std::vector<double> padded(fields.empty() ? 0 : cell_values());
  for (Index i = 0; i < std::ssize(fields) && !padded.empty(); ++i) {
    for_stored_cells(numbering(), {0, row_count(grid_.cells)}, [&](const Cell& cell, Index n) {
      padded[n] = fields[i][grid_.numbering().of(cell)];
    });
    device_.upload(arrays + i * cell_values(), std::as_bytes(std::span(padded)));
  }
  return arrays;
}

template class Storage<float>;
template class Storage<double>;

}  // namespace advecta::internal
