#include "boundary/boundaries.hpp"

#include "core/vectors.hpp"

namespace advecta::internal {

int Boundaries::surface_at(int face, const Vector<double>& centre,
                           const Vector<double>& middle) const {
  if (face != solid_surface && !closed_by_solid[face]) return face;
  if (solid->openings.empty()) return solid_surface;
  const auto hit = solid->shape->hit({centre, moved(middle, minus(middle, centre))});
  return solid_surface + 1 + (hit ? hit->opening : -1);
}

std::vector<Profile> Boundaries::unsteady_inputs() const {
  std::vector<Profile> inputs;
  for (const std::vector<Patch>& patches : surfaces) {
    for (const Patch& patch : patches)
      std::ranges::copy_if(patch.condition->inputs(), std::back_inserter(inputs),
                           &Profile::is_unsteady);
  }
  return inputs;
}

void for_each_side(const Grid& grid, const Boundaries& boundaries,
                   const std::function<void(const BoundarySide&)>& visit,
                   const std::function<bool(const Condition&)>& wanted) {
  if (!grid.solid && !boundaries.has_faces()) return;
  const Region region = grid.region(boundaries.periodic());
  bool wants_solid = !wanted;
  for (int surface = solid_surface; surface < std::ssize(boundaries.surfaces); ++surface)
    wants_solid = wants_solid || boundaries.any_on(surface, wanted);
  const int length = grid.cells[0];
  const SolidMask open(length, 0);
  const SolidMask closed(length, 1);
  const auto solid_of_row = [&](const Cell& first) {
    return grid.solid ? &(*grid.solid)[dense_index(grid.cells, first)] : open.data();
  };
  const auto list_row = [&](Index row, std::vector<BoundarySide>& sides) {
    sides.clear();
    Cell cell = first_cell_of_row(grid.cells, row);
    const std::uint8_t* here = solid_of_row(cell);
    std::array beside{open.data(), open.data(), open.data(), open.data()};
    for (int face = 2; face < 2 * grid.dimensions; ++face) {
      const int step = face % 2 == 0 ? -1 : 1;
      Cell next = cell;
      next[face / 2] = shifted(cell[face / 2], step, grid.cells[face / 2]);
      beside[face - 2] = region.leaves(cell, face / 2, step) ? closed.data()
                         : wants_solid                       ? solid_of_row(next)
                                                             : open.data();
    }
    const bool only_ends =
        std::ranges::count(beside, open.data()) == 4 && (!grid.solid || !wants_solid);
    for (int x = 0; x < length; x += only_ends ? std::max(1, length - 1) : 1) {
      if (here[x] != 0) continue;
      if (0 < x && x + 1 < length &&
          (here[x - 1] | here[x + 1] | beside[0][x] | beside[1][x] | beside[2][x] | beside[3][x]) ==
              0)
        continue;
      cell[0] = x;
      for (int face = 0; face < 2 * grid.dimensions; ++face) {
        const int step = face % 2 == 0 ? -1 : 1;
        if (Cell next = cell; region.walk(next, face / 2, step)) continue;
        Vector<double> position = grid.centre(cell);
        position[face / 2] += step * grid.spacing / 2;
        const int surface =
            boundaries.surface_at(region.leaves(cell, face / 2, step) ? face : solid_surface,
                                  grid.centre(cell), position);
        const Patch& patch = boundaries.patch_at(surface, position);
        sides.push_back({cell, face, surface, position, patch.condition.get(), patch.account});
      }
    }
  };
  const Range rows = grid.own_rows();
  std::vector<std::vector<BoundarySide>> batch(std::min<Index>(rows.size(), 1024));
  for (Index first = rows.first; first < rows.end; first += std::ssize(batch)) {
    batch.resize(std::min(std::ssize(batch), rows.end - first));
    parallel_for(std::ssize(batch), [&](Index i) { list_row(first + i, batch[i]); });
    for (const std::vector<BoundarySide>& sides : batch)
      std::ranges::for_each(sides, std::cref(visit));
  }
}

}  // namespace advecta::internal
