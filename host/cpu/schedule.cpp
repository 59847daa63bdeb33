#include "cpu/schedule.hpp"

#include "core/parallel.hpp"

namespace advecta::cpu {

void run_sweeps(const Vector<int>& cells, Index first_step, Index steps, const RowUpdate& update) {
#pragma omp parallel
  {
    const FlushDenormals flush;
    for (Index step = first_step; step < first_step + steps; ++step) {
#pragma omp for collapse(2) schedule(static)
      for (int z = 0; z < cells[2]; ++z) {
        for (int y = 0; y < cells[1]; ++y) update(step, y, z);
      }
    }
  }
}

}  // namespace advecta::cpu
