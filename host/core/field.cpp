#include "core/field.hpp"

#include "core/layers.hpp"

namespace advecta::internal {

Field::Field(const Vector<int>& cells, int components, Precision precision)
    : Field(cells, nullptr, components, precision) {}

Field::Field(const Vector<int>& cells, std::shared_ptr<const FluidCells> fluid, int components,
             Precision precision)
    : cells_(cells), fluid_(std::move(fluid)), components_(components) {
  if (precision == Precision::float32) {
    values_ = ZeroedVector<float>(size());
  } else {
    values_ = ZeroedVector<double>(size());
  }
}

Field Field::stored_like(const Grid& grid, int components, Precision precision) {
  return {grid.cells, grid.fluid, components, precision};
}

Field Field::alike(int components, Precision precision) const {
  return {cells_, fluid_, components, precision};
}

Field Field::as_stored(const Grid& grid) && {
  if (!grid.fluid || is_sparse()) return std::move(*this);
  const Field dense = std::move(*this);
  Field sparse = stored_like(grid, dense.components_, dense.precision());
  const Numbering numbers = sparse.numbering();
  const Index size = dense.components_;
  sparse.visit([&]<class Real>(std::span<Real> to) {
    parallel_for(row_count(grid.cells), [&, from = dense.as<Real>()](Index row) {
      const Index first = numbers.of_row(row).first;
      numbers.for_each_in_row(row, [&](int x, int k) {
        for (Index c = 0; c < size; ++c)
          to[(first + k) * size + c] = from[(row * grid.cells[0] + x) * size + c];
      });
    });
  });
  return sparse;
}

Field Field::as_precise(Precision precision) && {
  if (precision == this->precision()) return std::move(*this);
  Field field = alike(components_, precision);
  field.solid_value_ = solid_value_;
  parallel_for(size(), [&](Index i) { field.set(i, (*this)[i]); });
  return field;
}

Field Field::as_dense() && {
  if (!is_sparse()) return std::move(*this);
  Field dense(cells_, components_, precision());
  dense.visit([&](auto values) { copy_rows({0, row_count(cells_)}, values); });
  return dense;
}

template <class Real>
void Field::copy_rows(Range rows, std::span<Real> out) const {
  const Numbering numbers = numbering();
  const Index size = components_;
  if (is_sparse()) std::ranges::fill(out, static_cast<Real>(solid_value_));
  for (Index row = rows.first; row < rows.end; ++row) {
    const Real* from = as<Real>().data() + numbers.of_row(row).first * size;
    Real* to = &out[(row - rows.first) * cells_[0] * size];
    numbers.for_each_in_row(row, [&](int x, int k) {
      for (Index c = 0; c < size; ++c) to[x * size + c] = from[k * size + c];
    });
  }
}

template void Field::copy_rows(Range, std::span<float>) const;
template void Field::copy_rows(Range, std::span<double>) const;

void Field::read_row(Index row, int component, std::span<double> out) const {
  if (is_sparse()) std::fill_n(out.begin(), cells_[0], solid_value_);
  const Index first = numbering().of_row(row).first * components_ + component;
  visit([&](auto values) {
    numbering().for_each_in_row(row,
                                [&](int x, Index k) { out[x] = values[first + k * components_]; });
  });
}

void Field::write_row(Index row, int component, std::span<const double> in) {
  const Index first = numbering().of_row(row).first * components_ + component;
  visit([&]<class Real>(std::span<Real> values) {
    numbering().for_each_in_row(
        row, [&](int x, Index k) { values[first + k * components_] = static_cast<Real>(in[x]); });
  });
}

void Field::fill_ghosts(const Grid& grid) {
  visit([&](auto values) {
    grid.partition().trade_ghosts([&](Range rows) {
      const Range part =
          (fluid_ ? fluid_->of_rows(rows) : rows.times(cells_[0])).times(components_);
      return std::as_writable_bytes(values.subspan(part.first, part.size()));
    });
  });
}

ValueRange range_of(const Field& field, const Grid& grid) {
  return sum_over_fluid<ValueRange>(
      grid, [&](ValueRange& range, const Cell&, Index n) { range.include(field[n]); });
}

void Field::rescale(double factor, double offset) {
  if (factor == 1 && offset == 0) return;
  solid_value_ = factor * solid_value_ + offset;
  visit([&]<class Real>(std::span<Real> values) {
    for (Real& value : values) value = static_cast<Real>(factor * value + offset);
  });
}

}  // namespace advecta::internal
