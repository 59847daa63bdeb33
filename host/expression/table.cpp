#include "expression/table.hpp"

#include <algorithm>

namespace advecta::internal {
namespace {

constexpr int block_points = 512;

ValueRange range_without_repeats(const TableView& curve, double from, double to) {
  ValueRange range =
      ValueRange::of(curve.without_repeats(from)) + ValueRange::of(curve.without_repeats(to));
  const double* values = curve.numbers + curve.points;
  const double* blocks = values + curve.points;
  for (int n = curve.piece_of(from) + 1, end = curve.piece_of(to) + 1; n < end;) {
    const bool is_block = n % block_points == 0 && n + block_points <= end;
    const double* block = blocks + Index{2} * (n / block_points);
    range = range + (is_block ? ValueRange{block[0], block[1]} : ValueRange::of(values[n]));
    n += is_block ? block_points : 1;
  }
  return range;
}

}  // namespace

Table::Table(std::vector<double> arguments, std::span<const double> values, bool is_periodic)
    : numbers_(std::move(arguments)) {
  numbers_.insert(numbers_.end(), values.begin(), values.end());
  for (std::size_t first = 0; first + block_points <= values.size(); first += block_points) {
    const auto [least, most] = std::ranges::minmax(values.subspan(first, block_points));
    numbers_.insert(numbers_.end(), {least, most});
  }
  curve_ = {numbers_.data(), static_cast<int>(values.size()), is_periodic};
}

ValueRange range_of_curve(const TableView& curve, const ValueRange& arguments) {
  if (!curve.is_periodic) return range_without_repeats(curve, arguments.least, arguments.most);
  const double first = curve.numbers[0];
  const double last = curve.numbers[curve.points - 1];
  if (!(arguments.width() < last - first)) return range_without_repeats(curve, first, last);
  const double from = curve.wrapped(arguments.least);
  const double to = curve.wrapped(arguments.most);
  return from <= to
             ? range_without_repeats(curve, from, to)
             : range_without_repeats(curve, from, last) + range_without_repeats(curve, first, to);
}

void add_corners(const TableView& curve, const ValueRange& arguments, std::size_t most,
                 std::vector<double>& corners) {
  const double* at = curve.numbers;
  double shift = arguments.least - curve.wrapped(arguments.least);
  for (int n = curve.piece_of(arguments.least - shift);
       at[n] + shift < arguments.most && most-- > 0;) {
    if (at[n] + shift > arguments.least) corners.push_back(at[n] + shift);
    if (++n < curve.points) continue;
    if (!curve.is_periodic) return;
    shift += at[curve.points - 1] - at[0];
    n = 1;
  }
}

}  // namespace advecta::internal
