#include "medium/device_sides.hpp"

namespace advecta::internal {

DeviceSides::DeviceSides(ArrayDevice& device, SideVelocity shape)
    : device_(device),
      shape_(std::move(shape)),
      uppers_(device, shape_.grid(), shape_.grid().dimensions, Precision::float64),
      inflows_(device, shape_.grid(), 1, Precision::float64),
      squares_(device, shape_.grid(), 1, Precision::float64),
      view_(shape_.view()) {
  const Grid& grid = shape_.grid();
  if (grid.solid) view_.region.solid = solid_.assign(device, *grid.solid);
  if (grid.fluid) view_.numbers.words = words_.assign(device, grid.fluid->words);
  view_.open_faces = open_faces_.assign(device, std::span(view_.open_faces, grid.stored_cells()));
  view_.open = open_.assign(device, shape_.open_sides());
  view_.uppers = uppers_.all().twice;
}

void DeviceSides::change(const ArrayTask& task) const {
  device_.run(view_.own_cells.size(), task);
  uppers_.fill_ghosts();
}

DeviceSides::Balance DeviceSides::balance() const {
  device_.run(view_.own_cells.size(),
              BalanceSides{view_, inflows_.all().twice, squares_.all().twice});
  const double speed_square = squares_.extent().total;
  return {speed_square, inflows_.extent().squares};
}

}  // namespace advecta::internal
