#include "steady/unknown.hpp"

#include "core/layers.hpp"

namespace advecta::internal {

Unknown::Unknown(Solver& solver, int index, const Part& part, const Volumes& volumes, bool reacts)
    : device_(solver.arrays()),
      index_(index),
      part_(part),
      reacts_(reacts),
      arrays_(solver.settling_arrays(index)),
      multigrid_(device_, part.grid, part.periodic, std::bind_front(&Volumes::equation, &volumes),
                 {.sweeps = 2, .over_correction = 1.6F}),
      count_(static_cast<double>(part.grid.ranks().sum(size()))) {
  std::vector<int> places = multigrid_.cells();
  if (!arrays_.numbers.is_sparse()) {
    std::vector<int> own(part.grid.stored_cells());
    for_own_fluid(part.grid, [&](const Cell& cell, Index n) {
      own[n] = static_cast<int>(arrays_.numbers.of(cell));
    });
    for (int& place : places) place = own[place];
  }
  places_.assign(device_, places);
}

void Unknown::combine(const Vector& to, Terms terms) const {
  Combine task{to.data()};
  std::ranges::transform(terms, task.terms.begin(), [](const auto& term) {
    return Combine::Term{term.first, term.second.data()};
  });
  device_.run(size(), task);
}

std::vector<double> Unknown::at_nodes(const Field& field) const {
  std::vector<double> values(size());
  parallel_for(size(), [&](Index n) { values[n] = field[multigrid_.cells()[n]]; });
  return values;
}

}  // namespace advecta::internal
