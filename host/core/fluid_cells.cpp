#include "core/fluid_cells.hpp"

#include "parallel/threads.hpp"

namespace advecta::internal {

FluidCells::FluidCells(const Vector<int>& cells, std::span<const std::uint8_t> solid, bool is_flat)
    : band_rows(is_flat ? 1 : 32), row_starts(row_count(cells) + 1) {
  const Index in_row = Numbering{cells}.words_in_row();
  words.resize(row_count(cells) * in_row);
  parallel_for(row_count(cells), [&](Index row) {
    for (Index w = 0; w < in_row; ++w) {
      const Index first = w * FluidWord::cells;
      std::uint32_t bits = 0;
      for (Index x = first; x < std::min<Index>(first + FluidWord::cells, cells[0]); ++x)
        bits |= (solid[row * cells[0] + x] == 0 ? 1U : 0U) << (x - first);
      words[row * in_row + w].fluid = bits;
    }
  });

  Index next = 0;
  for (Index row = 0; row < row_count(cells); ++row) {
    for (FluidWord& word : std::span(words).subspan(row * in_row, in_row)) {
      word.first = static_cast<std::uint32_t>(next);
      next += count_bits(word.fluid);
    }
    const Index rows_done = row % cells[1] + 1;
    if (rows_done % band_rows == 0 || rows_done == cells[1])
      next = (next + vector_cells - 1) / vector_cells * vector_cells;
    row_starts[row + 1] = next;
  }
}

}  // namespace advecta::internal
