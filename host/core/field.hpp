// Values on the grid, on the host.
#pragma once

#include <span>
#include <variant>

#include "core/grid.hpp"
#include "core/value_range.hpp"
#include "core/zeroed_vector.hpp"

namespace advecta::internal {

enum class Precision { float32, float64 };
inline constexpr std::array precision_names{"float32", "float64"};

inline int bytes_of(Precision precision) {
  return precision == Precision::float32 ? 4 : 8;
}

/// `components` values for each cell, x fastest. It is as precise as the run, since a large
/// float32 run has no room for doubles. A sparse field holds only the fluid cells.
class Field {
 public:
  Field() = default;
  Field(const Vector<int>& cells, int components, Precision precision);
  /// Sparse if the grid's storage is.
  static Field stored_like(const Grid& grid, int components, Precision precision);
  /// On the same cells as this one.
  Field alike(int components, Precision precision) const;

  /// The same values, stored as the grid asks. A sparse field is zero in the solid.
  Field as_stored(const Grid& grid) &&;
  Field as_dense() &&;
  Field as_precise(Precision precision) &&;
  bool is_sparse() const { return fluid_ != nullptr; }
  /// Where a cell's values lie, in units of `components`.
  Numbering numbering() const {
    return {cells_, cells_[0], fluid_ ? fluid_->words.data() : nullptr};
  }
  /// What a sparse field shows in the solid.
  void set_solid_value(double value) { solid_value_ = value; }

  const Vector<int>& cells() const { return cells_; }
  int components() const { return components_; }
  Precision precision() const {
    return values_.index() == 0 ? Precision::float32 : Precision::float64;
  }
  Index size() const { return (fluid_ ? fluid_->count() : cell_count(cells_)) * components_; }
  bool empty() const { return components_ == 0; }

  /// Calls `visitor` with a span of floats or of doubles.
  template <class Visitor>
  decltype(auto) visit(Visitor visitor) {
    return std::visit([&](auto& values) { return visitor(std::span{values}); }, values_);
  }
  template <class Visitor>
  decltype(auto) visit(Visitor visitor) const {
    return std::visit([&](const auto& values) { return visitor(std::span{values}); }, values_);
  }

  template <class Real>
  std::span<Real> as() {
    return std::get<ZeroedVector<Real>>(values_);
  }

  template <class Real>
  std::span<const Real> as() const {
    return std::get<ZeroedVector<Real>>(values_);
  }

  double operator[](Index i) const {
    return visit([i](auto values) -> double { return values[i]; });
  }
  void set(Index i, double value) {
    visit([=]<class Real>(std::span<Real> values) { values[i] = static_cast<Real>(value); });
  }

  Vector<double> vector(Index cell) const {
    return {(*this)[3 * cell], (*this)[3 * cell + 1], (*this)[3 * cell + 2]};
  }

  // These take all the cells of a row, also of a sparse field.
  void read_row(Index row, int component, std::span<double> out) const;
  void write_row(Index row, int component, std::span<const double> in);

  /// The values of whole rows, as a dense field would hold them.
  template <class Real>
  void copy_rows(Range rows, std::span<Real> out) const;

  /// Overwrites the ghosts with what their owners have.
  void fill_ghosts(const Grid& grid);

  /// value ← factor · value + offset
  void rescale(double factor, double offset = 0);

 private:
  Field(const Vector<int>& cells, std::shared_ptr<const FluidCells> fluid, int components,
        Precision precision);

  Vector<int> cells_{};
  std::shared_ptr<const FluidCells> fluid_;
  double solid_value_ = 0;
  int components_ = 0;
  std::variant<ZeroedVector<float>, ZeroedVector<double>> values_;
};

/// Over the fluid cells of all ranks. The field is stored as the grid is.
ValueRange range_of(const Field& field, const Grid& grid);

}  // namespace advecta::internal
