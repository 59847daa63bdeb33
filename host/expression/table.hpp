// The numbers of a measured curve.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "advecta/internal/kernel/table_view.hpp"
#include "core/value_range.hpp"

namespace advecta::internal {

/// A formula refers to its `curve`, so it must outlive all that use it.
class Table {
 public:
  /// There must be two points or more, with rising arguments.
  Table(std::vector<double> arguments, std::span<const double> values, bool is_periodic);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  const TableView& curve() const { return curve_; }

 private:
  /// After those of the curve come the least and the greatest value of each block of points.
  std::vector<double> numbers_;
  TableView curve_;
};

/// The values that the curve of a `Table` takes for these arguments.
ValueRange range_of_curve(const TableView& curve, const ValueRange& arguments);

/// Adds the arguments of its points that lie strictly within a range, but no more than `most`.
void add_corners(const TableView& curve, const ValueRange& arguments, std::size_t most,
                 std::vector<double>& corners);

}  // namespace advecta::internal
