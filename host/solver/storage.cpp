#include "solver/storage.hpp"

#include "core/closed_links.hpp"
#include "solver/sweep_setup.hpp"

namespace advecta::internal {

template <class Real>
Storage<Real>::Storage(Device<Real>& device, const Grid& grid)
    : device_(device), grid_(grid), pitch_(device.pitch(grid.cells[0])) {
  if (grid.fluid) words_ = copy_of(grid.fluid->words);
}

template <class Real>
const std::uint8_t* Storage<Real>::solid_of(const Grid& grid) {
  if (!grid.solid) return nullptr;
  const Index length = grid.cells[0];
  auto* solid = allocate<std::uint8_t>(pitch_ * row_count(grid.cells));
  in_batches<std::uint8_t>(
      grid, pitch_,
      [&](Index row, std::uint8_t* out) {  // the padding counts as solid
        std::fill_n(std::copy_n(&(*grid.solid)[row * length], length, out), pitch_ - length, 1);
      },
      [&](Index first_row, std::span<const std::uint8_t> values) {
        arrays().upload(solid + first_row * pitch_, std::as_bytes(values));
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
  const double solid = grid.solid ? static_cast<double>(cell_count(grid.cells)) : 0;
  double bytes = 0;
  for (const auto& [key, components] : all) bytes += components * double{sizeof(Real)};
  if (!grid.fluid)
    return solid + bytes * static_cast<double>(device.pitch(grid.cells[0])) *
                       static_cast<double>(row_count(grid.cells));
  for (const auto& [key, size] : lists) bytes += sizeof(FluidCell) + device.sparse_overhead(size);
  return solid + bytes * static_cast<double>(grid.fluid->count());
}

template <class Real>
void Storage<Real>::provide(int index, const Part& part) {
  const Model& model = *part.scheme.model;
  collisions_[index] = make_collision<Real>(part);
  const Layout layout = make_layout(model, grid_, pitch_, sizeof(Real));
  for (const auto& [key, components] :
       arrays_of(index, part, device_.has_a_thread_for_each_cell())) {
    if (arrays_.contains(key)) continue;
    const Index count =
        key.second == Role::populations ? layout.entries : components * cell_values();
    arrays_[key] = {allocate<Real>(count), components};
  }
  if (!solids_.contains(part.grid.solid.get()))
    solids_[part.grid.solid.get()] = solid_of(part.grid);
  if (grid_.fluid && !fluid_cells_.contains(streaming_key(part)))
    fluid_cells_[streaming_key(part)] = list_fluid_cells(part);
}

/// Ghosts, and the numbers that belong to no cell, have only closed links.
template <class Real>
const FluidCell* Storage<Real>::list_fluid_cells(const Part& part) {
  const Region region = grid_.region(part.periodic);
  auto* cells = allocate<FluidCell>(cell_values());
  write_rows(cells, [&](Index row, FluidCell* out) {
    if (!grid_.own_rows().contains(row)) return;
    for_fluid_in_row(grid_, row, [&](const Cell& cell, Index) {
      *out++ = {cell, closed_links(*part.scheme.model, region, cell)};
    });
  });
  return cells;
}

template <class Real>
Sweep<Real> Storage<Real>::sweep_of(const Problem& problem, int index) const {
  const Part& part = problem.parts[index];
  Sweep<Real> sweep = make_sweep<Real>(problem, index, pitch_);
  sweep.collision = &collisions_.at(index);
  sweep.region.solid = solids_.at(part.grid.solid.get());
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
  for (int component = 0; component < arrays_.at(key).components; ++component)
    write(field, component, find(key, component));
}

template <class Real>
Field Storage<Real>::read(const ArrayKey& key, Precision precision, const Grid& cells) const {
  std::vector<Real> stored(cell_values());
  if (!stored.empty()) arrays().download(std::as_writable_bytes(std::span(stored)), find(key));
  Field field = Field::stored_like(grid_, 1, precision);
  for_own_fluid(cells, [&, out = field.as<Real>(), numbers = numbering()](
                           const Cell& cell, Index n) { out[n] = stored[numbers.of(cell)]; });
  field.fill_ghosts(grid_);
  return field;
}

template class Storage<float>;
template class Storage<double>;

}  // namespace advecta::internal
