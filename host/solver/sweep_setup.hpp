// Assembles the descriptors that the kernels read.
#pragma once

#include "advecta/internal/kernel/sweep.hpp"
#include "core/solver.hpp"

namespace advecta::internal {

Layout make_layout(const Model& model, const Vector<int>& cells, Index pitch, int value_bytes);

/// A sweep with all its numbers, and as yet no memory.
template <class Real>
Sweep<Real> make_sweep(const Part& part, const Grid& grid, Index pitch);

/// The content of a `LinkTable`, on the host.
template <class Real>
struct LinkArrays {
  LinkArrays(const Links& links, const Layout& layout);

  std::vector<LinkRule<Real>> rules;
  std::vector<LinkTerm<Real>> terms;
  std::vector<Entries> taps;
  std::vector<std::array<int, 2>> row_starts;
};

}  // namespace advecta::internal
