#include "core/field.hpp"

namespace advecta::internal {

Field::Field(const Vector<int>& cells, int components, Precision precision)
    : cells_(cells), components_(components) {
  if (precision == Precision::float32) {
    values_ = std::vector<float>(size());
  } else {
    values_ = std::vector<double>(size());
  }
}

void Field::read_row(Index row, int component, std::span<double> out) const {
  visit([&](auto values) {
    const auto* first = &values[row * cells_[0] * components_ + component];
    for (Index x = 0; x < cells_[0]; ++x) out[x] = first[x * components_];
  });
}

void Field::write_row(Index row, int component, std::span<const double> in) {
  visit([&]<class Real>(std::span<Real> values) {
    Real* first = &values[row * cells_[0] * components_ + component];
    for (Index x = 0; x < cells_[0]; ++x) first[x * components_] = static_cast<Real>(in[x]);
  });
}

void Field::rescale(double factor, double offset) {
  if (factor == 1 && offset == 0) return;
  visit([&]<class Real>(std::span<Real> values) {
    for (Real& value : values) value = static_cast<Real>(factor * value + offset);
  });
}

}  // namespace advecta::internal
