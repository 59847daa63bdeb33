// A scalar's medium in a device's memory.
#pragma once

#include "medium/medium.hpp"
#include "solver/storage.hpp"

namespace advecta::internal {

template <class Real>
class DeviceMedium {
 public:
  /// `links` is null in a flow. It holds so many `copies` of them. `axes` is the number of
  /// odd rates that a cell has, if any.
  static double bytes_for(const LinkLayout* links, int copies, int axes, const Grid& grid) {
    const int cell_arrays = axes == 0 ? 0 : axes + (axes == 1 ? 2 : 3);
    const double in_links =
        links != nullptr ? static_cast<double>(links->array_size) * links->arrays : 0;
    return sizeof(Real) *
           (in_links * copies + static_cast<double>(grid.stored_cells()) * cell_arrays);
  }

  /// Makes it the medium of the next step, and also of the last one if that had none. Returns where
  /// its links must go.
  Real* start(Storage<Real>& storage, const Medium& medium, MediumView<Real>& view) {
    if (medium.cells && view.capacity == nullptr) upload_cells(storage, *medium.cells, view);
    view.unit = static_cast<Real>(medium.unit);
    if (view.next.values != nullptr && view.last.values == view.next.values) newest_ = 1 - newest_;
    const LinkLayout& layout = medium.layout;
    view.next = {nullptr, layout.pitch, layout.plane_stride, layout.to_flux, layout.to_extra};
    Real* links = links_[newest_].reserve(storage.arrays(), medium.links.size());
    if (!medium.links.empty()) view.next.values = links + layout.origin;
    const auto rounded = [](double x) { return static_cast<Real>(x); };
    std::ranges::transform(medium.at_rest, view.next.at_rest.begin(), rounded);
    std::ranges::transform(medium.curvature, view.next.curvature.begin(), rounded);
    if (view.last.values == nullptr) view.last = view.next;
    return links;
  }

  /// Null if the cells are alike.
  Real* capacity() const { return capacity_; }

 private:
  void upload_cells(Storage<Real>& storage, const MediumCells& cells, MediumView<Real>& view) {
    const auto half_kept = [&](const Field& sigma) -> const Real* {
      return storage.template upload<Real>(sigma,
                                           [](double s) { return (s - 0.5) / (s + 0.5) / 2; });
    };
    view.capacity = capacity_ = storage.template upload<Real>(cells.capacity);
    if (cells.even_sigma.empty()) return;
    view.even_kept = half_kept(cells.even_sigma);
    const Real* odd = half_kept(cells.odd_sigma);
    for (int axis = 0; axis < 3; ++axis)
      view.odd_kept[axis] =
          odd + std::min(axis, cells.odd_sigma.components() - 1) * storage.cell_values();
    view.diagonal_kept = cells.diagonal_sigma.empty() ? odd : half_kept(cells.diagonal_sigma);
    if (!cells.walls.empty()) view.walls = storage.template upload<Word<Real>>(cells.walls);
  }

  std::array<DeviceArray<Real>, 2> links_;
  int newest_ = 0;
  Real* capacity_ = nullptr;
};

}  // namespace advecta::internal
