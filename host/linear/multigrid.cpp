#include "linear/multigrid.hpp"

#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

/// Coarsening ends at so few nodes, on all ranks together.
constexpr Index few_nodes = 64;
/// It may also end because no rank can join any more. More nodes than this are then only smoothed.
constexpr Index most_direct_nodes = 1000;
/// In a rock, all levels together have about so many times the nodes of the finest.
constexpr double all_levels = 1.25;

}  // namespace

double Multigrid::device_bytes(double nodes, int dimensions) {
  const double node =
      2.0 * dimensions * sizeof(GraphMatrix::Edge) + sizeof(float) + 2 * sizeof(int);
  return nodes * (all_levels * node + ((all_levels - 1) * 2 + 0.5) * sizeof(double));
}

double Multigrid::host_bytes(double nodes, int dimensions) {
  const double coarse_row =
      2.0 * dimensions * sizeof(Graph::Link) + sizeof(Index) + sizeof(Coupling);
  return nodes * (all_levels * (sizeof(Cell) + 6 * sizeof(int)) + (all_levels - 1) * coarse_row);
}

Multigrid::Multigrid(ArrayDevice& device, const Grid& grid, const Vector<bool>& periodic,
                     const Equations& equations, Cycle cycle)
    : device_(device), cycle_(cycle) {
  Ranks& ranks = grid.ranks();
  Graph graph = graph_of_cells(grid, periodic, equations);
  std::vector<int> positions = DeviceGraph::positions_of(graph);
  cells_.resize(graph.size());
  parallel_for(graph.size(), [&, numbers = grid.numbering()](Index node) {
    cells_[positions[node]] = static_cast<int>(numbers.of(graph.places[node]));
  });

  float softening = 1;
  Index size = ranks.sum(Index{graph.size()});
  const auto finest = static_cast<double>(std::max<Index>(size, 1));
  while (true) {
    Level& level = levels_.emplace_back(Level{{device, ranks, graph, positions, softening}});
    level.share = static_cast<double>(size) / finest;
    if (levels_.size() > 1) {
      level.right = level.graph.new_vector();
      level.x = level.graph.new_vector();
    }
    if (size <= few_nodes) break;
    residual_.reserve(device, level.graph.first_exact());
    const auto can_halve = [](const Cell& place) { return place != Cell{}; };
    const bool is_spread = ranks.max(std::ranges::any_of(graph.places, can_halve) ? 1 : 0) == 1;
    Coarsening coarse = coarsen(graph, grid);
    const Index coarse_size = ranks.sum(Index{coarse.graph.size()});
    if (coarse_size == size && !is_spread) break;

    std::vector<int> coarse_positions = DeviceGraph::positions_of(coarse.graph);
    std::vector<int> parents(graph.size());
    for (int node = 0; node < graph.size(); ++node)
      parents[positions[node]] =
          coarse.parents[node] < 0 ? -1 : coarse_positions[coarse.parents[node]];
    const Grouping groups = group_by(parents, coarse.graph.size());
    level.parents.assign(device, parents);
    level.member_starts.assign(device, groups.starts);
    level.members.assign(device, groups.members);
    // The over-correction keeps a cycle positive only if it visits the next level twice, which
    // must be cheap enough.
    if (9 * coarse_size <= 5 * size) {
      level.visits = coarse_size <= few_nodes ? 1 : 2;
      softening /= cycle.over_correction;
    }
    graph = std::move(coarse.graph);
    positions = std::move(coarse_positions);
    size = coarse_size;
  }
  if (size <= most_direct_nodes) last_.emplace(device, ranks, graph, positions, softening);
}

void Multigrid::set_loss(const double* loss) {
  device_.run(size(), Combine{levels_.front().graph.loss().data(), {{{1, loss}}}});
  for (std::size_t level = 0; level + 1 < levels_.size(); ++level) {
    Level& fine = levels_[level];
    Level& coarse = levels_[level + 1];
    device_.run(coarse.graph.size(), Restrict{fine.graph.loss().data(),
                                              fine.graph.size(),
                                              {fine.member_starts.data(), fine.members.data()},
                                              coarse.graph.loss().data(),
                                              coarse.x.data()});
  }
  DeviceGraph& coarsest = levels_.back().graph;
  if (last_) last_->invert_with(coarsest.loss().read(device_, coarsest.size()));
}

void Multigrid::solve(const DeviceArray<double>& right, double* x, int cycles) {
  device_.run(size(), Combine{x});
  for (int cycle = 0; cycle < cycles; ++cycle) improve(0, right, x);
}

void Multigrid::multiply(double* x, double* out) {
  DeviceGraph& graph = levels_.front().graph;
  graph.share(x);
  device_.run(size(), Multiply{graph.matrix(), x, out});
}

void Multigrid::smooth(DeviceGraph& graph, const double* right, double* x, bool back) const {
  for (int sweep = 0; sweep < cycle_.sweeps; ++sweep) {
    graph.share(x);
    graph.relax(right, x, back);
  }
}

void Multigrid::improve(std::size_t level, const DeviceArray<double>& right, double* x) {
  const bool is_last = level + 1 == levels_.size();
  Level& fine = levels_[level];
  sweeps_ += fine.share;
  if (is_last && last_) return last_->solve(right, x);
  sweeps_ += 2 * cycle_.sweeps * fine.share;
  smooth(fine.graph, right.data(), x, false);
  if (!is_last) {
    Level& coarse = levels_[level + 1];
    fine.graph.share(x);
    const Index inexact = fine.graph.first_exact();
    device_.run(inexact, Multiply{fine.graph.matrix(), x, residual_.data(), right.data()});
    device_.run(coarse.graph.size(), Restrict{residual_.data(),
                                              inexact,
                                              {fine.member_starts.data(), fine.members.data()},
                                              coarse.right.data(),
                                              coarse.x.data()});
    for (int visit = 0; visit < fine.visits; ++visit)
      improve(level + 1, coarse.right, coarse.x.data());
    device_.run(fine.graph.size(), Prolong{fine.parents.data(), coarse.x.data(), x});
  }
  smooth(fine.graph, right.data(), x, true);
}

}  // namespace advecta::internal
