// A solver's arrays on the grid, in a device's memory. The host's code needs to know no more of
// how rows are padded, or of which cells are stored.
#pragma once

#include "advecta/internal/kernel/device.hpp"
#include "solver/array_list.hpp"

namespace advecta::internal {

template <class Real>
class Storage {
 public:
  /// Both must outlive the storage.
  Storage(Device<Real>& device, const Grid& grid);

  /// What the arrays of all these parts will take. It is a double, so that no size overflows.
  static double bytes_for(std::span<const Part> parts, const Grid& grid,
                          const Device<Real>& device);

  /// Allocates the arrays of a part that are not there yet.
  void provide(int index, const Part& part);
  /// A sweep with the part's populations, the solid and nothing else that is an array.
  Sweep<Real> sweep_of(int index, const Part& part) const;
  /// One component of an array. It is null if no part needs the array.
  Real* find(const ArrayKey& key, int component = 0) const;

  void write(const ArrayKey& key, const Field& field);
  /// Of an array with one component. It is zero in the solid of `cells`.
  Field read(const ArrayKey& key, Precision precision, const Grid& cells) const;
  /// New arrays of cells, one after the other, from fields that are stored as the grid is.
  const double* upload(std::span<const Field> fields);

 private:
  struct Array {
    Real* data = nullptr;
    int components = 0;
  };

  Index cell_values() const {
    return grid_.fluid ? grid_.fluid->count() : pitch_ * row_count(grid_.cells);
  }
  const std::uint8_t* upload_solid(const Grid& grid) const;
  const FluidCell* list_fluid_cells(const Part& part) const;
  /// Of the arrays, for use on the host.
  Numbering numbering() const { return {grid_.cells, pitch_, grid_.numbering().words}; }

  Device<Real>& device_;
  const Grid& grid_;
  Index pitch_;
  const std::uint8_t* solid_ = nullptr;
  std::map<int, const std::uint8_t*> own_solids_;  ///< of the parts that have one
  const FluidWord* words_ = nullptr;
  std::map<StreamingKey, const FluidCell*> fluid_cells_;
  std::map<ArrayKey, Array> arrays_;
};

}  // namespace advecta::internal
