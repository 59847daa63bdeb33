// A solver's arrays on the grid, in a device's memory. The host's code needs to know no more of
// how rows are padded, or of which cells are stored.
#pragma once

#include "advecta/internal/kernel/device.hpp"
#include "core/layers.hpp"
#include "solver/array_list.hpp"
#include "solver/batches.hpp"

namespace advecta::internal {

template <class Real>
class Storage {
 public:
  /// Both must outlive the storage.
  Storage(Device<Real>& device, const Grid& grid);

  /// What the arrays of all these parts will take. It is a double, so that no size overflows.
  static double bytes_for(std::span<const Part> parts, const Grid& grid,
                          const Device<Real>& device);

  /// Works out the collision of a part, and allocates its arrays that are not there yet.
  void provide(int index, const Part& part);
  /// A sweep with the part's populations, the solid and nothing else that is an array.
  Sweep<Real> sweep_of(const Problem& problem, int index) const;

  /// One component of an array. It is null if no part needs the array.
  Real* find(const ArrayKey& key, int component = 0) const;
  AnySpan span_of(const ArrayKey& key) const {
    return {arrays_.at(key).data, arrays_.at(key).components * cell_values()};
  }
  void write(const ArrayKey& key, const Field& field);
  /// Of an array with one component. It is zero in the solid of `cells`.
  Field read(const ArrayKey& key, Precision precision, const Grid& cells) const;

  /// A new array of cells for each component of a field, one after the other. They hold
  /// `convert(value)`, and live as long as the storage.
  template <class T, class Convert = std::identity>
  T* upload(const Field& field, Convert convert = {}) {
    T* data = allocate<T>(field.components() * cell_values());
    for (int component = 0; component < field.components(); ++component)
      write(field, component, data + component * cell_values(), convert);
    return data;
  }

  template <class T>
  T* allocate(Index count) {
    return static_cast<T*>(
        owned_.emplace_back(arrays().allocate(std::max<Index>(count, 1) * Index{sizeof(T)})).get());
  }

  template <class T>
  const T* copy_of(const std::vector<T>& values) {
    T* data = allocate<T>(std::ssize(values));
    if (!values.empty()) arrays().upload(data, std::as_bytes(std::span(values)));
    return data;
  }

  /// Fills an array of cells.
  template <class T, class Convert = std::identity>
  void write(const Field& field, int component, T* to, Convert convert = {}) {
    write_rows(to, [&, numbers = numbering(), exact = std::vector<double>(grid_.cells[0])](
                       Index row, T* out) mutable {
      field.read_row(row, component, exact);
      numbers.for_each_in_row(row,
                              [&](int x, int k) { out[k] = static_cast<T>(convert(exact[x])); });
    });
  }

  ArrayDevice& arrays() const { return device_.arrays(); }
  Index cell_values() const {
    return grid_.fluid ? grid_.fluid->count() : pitch_ * row_count(grid_.cells);
  }
  /// Of the arrays, for use on the host.
  Numbering numbering() const { return {grid_.cells, pitch_, grid_.numbering().words}; }

 private:
  struct Array {
    Real* data = nullptr;
    int components = 0;
  };

  /// Has `fill(row, out)` set the stored cells of each row, in batches and on all threads.
  template <class T, class Fill>
  void write_rows(T* to, const Fill& fill) {
    const auto place_of = [&](Index row) {
      return grid_.fluid ? grid_.fluid->row_starts[row] : row * pitch_;
    };
    const Index batch_rows = rows_in_a_batch(grid_, pitch_);
    std::vector<T> batch;
    for (Index first = 0; first < row_count(grid_.cells); first += batch_rows) {
      const Index count = std::min(batch_rows, row_count(grid_.cells) - first);
      batch.assign(place_of(first + count) - place_of(first), T{});
      if (batch.empty()) continue;
      parallel_for(count, [&, own = fill](Index i) mutable {
        own(first + i, batch.data() + (place_of(first + i) - place_of(first)));
      });
      arrays().upload(to + place_of(first), std::as_bytes(std::span(batch)));
    }
  }

  const std::uint8_t* solid_of(const Grid& grid);
  const FluidCell* list_fluid_cells(const Part& part);

  Device<Real>& device_;
  const Grid& grid_;
  Index pitch_;
  std::vector<std::shared_ptr<void>> owned_;
  std::map<const SolidMask*, const std::uint8_t*> solids_;
  const FluidWord* words_ = nullptr;
  std::map<StreamingKey, const FluidCell*> fluid_cells_;
  std::map<ArrayKey, Array> arrays_;
  std::map<int, Collision<Real>> collisions_;  ///< by part
};

}  // namespace advecta::internal
