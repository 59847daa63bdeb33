// Aggregation of a graph's nodes, two layers at a time.

#include <numeric>
#include <unordered_map>

#include "linear/graph.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

/// A link is strong if it has this share of the weights of both its nodes.
constexpr float strong_share = 0.02;
/// A node with no strong link joins a neighbour that has this share of its own weights.
constexpr float leaning_share = 0.25;

Cell block_of(const Cell& place) {
  return {place[0] / 2, place[1] / 2, place[2] / 2};
}

/// The rows of consecutive nodes.
struct Rows {
  std::vector<Index> starts{0};
  std::vector<Graph::Link> links;
  std::vector<Coupling> grounds;

  void add(const Graph::Row& row) {
    links.insert(links.end(), row.links.begin(), row.links.end());
    starts.push_back(std::ssize(links));
    grounds.push_back(row.ground);
  }

  std::span<const Graph::Link> of(Index n) const {
    return std::span(links).subspan(starts[n], starts[n + 1] - starts[n]);
  }
};

/// The runs of nodes that lie in one layer of blocks.
std::vector<Range> layers_of_blocks(const Graph& graph, int axis) {
  std::vector<Range> runs;
  for (int node = 0; node < graph.size(); ++node) {
    if (node == 0 || graph.places[node][axis] / 2 != graph.places[node - 1][axis] / 2)
      runs.push_back({node, node});
    ++runs.back().end;
  }
  return runs;
}

/// Numbers the aggregates of a run from zero, and returns their blocks.
std::vector<Cell> aggregate(const Graph& graph, Range run, bool joins_all, std::span<int> parents) {
  Rows rows;
  std::vector<float> sums;
  Graph::Row row;
  for (auto node = static_cast<int>(run.first); node < run.end; ++node) {
    graph.read(node, row);
    float& sum = sums.emplace_back(row.links.empty() ? -1 : 0);
    for (const Graph::Link& link : row.links) sum += link.coupling.weight();
    const Cell block = block_of(graph.places[node]);
    std::erase_if(row.links, [&](const Graph::Link& link) {
      return !run.contains(link.to) || block_of(graph.places[link.to]) != block;
    });
    rows.add(row);
  }

  std::vector<int> roots(run.size());
  std::iota(roots.begin(), roots.end(), 0);
  const auto root_of = [&](Index n) {
    while (roots[n] != n) n = roots[n] = roots[roots[n]];
    return static_cast<int>(n);
  };
  std::vector<std::uint8_t> is_joined(run.size());
  const auto join = [&](Index a, Index b) {
    is_joined[a] = is_joined[b] = 1;
    const std::array both{root_of(a), root_of(b)};
    roots[std::ranges::max(both)] = std::ranges::min(both);
  };
  for (Index n = 0; n < run.size(); ++n) {
    for (const auto& [to, coupling] : rows.of(n)) {
      if (coupling.weight() > strong_share * std::max(sums[n], sums[to - run.first]))
        join(n, to - run.first);
    }
  }
  for (Index n = 0; n < run.size(); ++n) {
    if (is_joined[n] != 0 || rows.of(n).empty()) continue;
    const Graph::Link heaviest = std::ranges::max(
        rows.of(n), {}, [](const Graph::Link& link) { return link.coupling.weight(); });
    if (joins_all || heaviest.coupling.weight() >= leaning_share * sums[n])
      join(n, heaviest.to - run.first);
  }

  std::vector<Cell> blocks;
  for (Index n = 0; n < run.size(); ++n) {
    const int root = root_of(n);
    parents[n] = sums[n] < 0 ? -1 : root == n ? static_cast<int>(blocks.size()) : parents[root];
    if (parents[n] >= 0 && root == n) blocks.push_back(block_of(graph.places[run.first + n]));
  }
  return blocks;
}

/// Both ranks at a cut list the coarse nodes there in the order in which the fine ones name them.
void add_ghosts(const Graph& fine, Ranks& ranks, Coarsening& coarse) {
  fine.share(ranks, coarse.parents);
  Graph& graph = coarse.graph;
  for (const Side side : {below, above}) {
    std::unordered_map<int, int> known;
    for (const int node : fine.sent[side]) {
      const int parent = coarse.parents[node];
      if (parent >= 0 && known.emplace(parent, 0).second) graph.sent[side].push_back(parent);
    }
    known.clear();
    for (int& parent :
         std::span(coarse.parents).subspan(fine.first_ghost(side), fine.ghosts[side])) {
      if (parent >= 0)
        parent = graph.first_ghost(side) + known.emplace(parent, known.size()).first->second;
    }
    graph.ghosts[side] = static_cast<int>(known.size());
  }
}

/// Galerkin's product with a prolongation by constants.
Rows sum_rows(const Graph& fine, std::span<const int> parents, const Grouping& groups,
              Range nodes) {
  Rows rows;
  Graph::Row member;
  Graph::Row sum;
  for (Index node = nodes.first; node < nodes.end; ++node) {
    sum.links.clear();
    sum.ground = {};
    for (int m = groups.starts[node]; m < groups.starts[node + 1]; ++m) {
      fine.read(groups.members[m], member);
      sum.ground += member.ground;
      for (const Graph::Link& link : member.links) {
        const int to = parents[link.to];
        if (to == node) continue;
        const auto known = std::ranges::find(sum.links, to, &Graph::Link::to);
        (known != sum.links.end() ? *known : sum.links.emplace_back(Graph::Link{to})).coupling +=
            link.coupling;
      }
    }
    rows.add(sum);
  }
  return rows;
}

/// Each node takes its colour on a chequerboard, or else the first that its neighbours leave.
void colour(Graph& graph) {
  Graph::Row row;
  for (int node = 0; node < graph.size(); ++node) {
    graph.read(node, row);
    std::vector<bool> taken(row.links.size() + 2);
    for (const Graph::Link& link : row.links) {
      if (link.to < node && graph.colours[link.to] < taken.size())
        taken[graph.colours[link.to]] = true;
    }
    const Cell& place = graph.places[node];
    const int own = (place[0] + place[1] + place[2]) % 2;
    graph.colours.push_back(static_cast<std::uint8_t>(
        taken[own] ? std::find(taken.begin(), taken.end(), false) - taken.begin() : own));
  }
}

}  // namespace

Coarsening coarsen(const Graph& fine, const Grid& grid) {
  const std::vector<Range> runs = layers_of_blocks(fine, grid.partition().layer_axis());
  const bool is_one_block =
      std::ranges::all_of(fine.places, [](const Cell& place) { return place == Cell{}; });
  Coarsening coarse{std::vector<int>(fine.size_with_ghosts())};
  const auto parents_of = [&](Range run) {
    return std::span(coarse.parents).subspan(run.first, run.size());
  };
  std::vector<std::vector<Cell>> blocks(runs.size());
  parallel_for(std::ssize(runs), [&](Index i) {
    blocks[i] = aggregate(fine, runs[i], is_one_block, parents_of(runs[i]));
  });
  std::vector<Cell>& places = coarse.graph.places;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    for (int& parent : parents_of(runs[i])) parent += parent >= 0 ? coarse.graph.size() : 0;
    places.insert(places.end(), blocks[i].begin(), blocks[i].end());
  }
  const Grouping groups =
      group_by(std::span(coarse.parents).first(fine.size()), coarse.graph.size());
  add_ghosts(fine, grid.ranks(), coarse);

  constexpr Index batch = 1024;
  const Index size = coarse.graph.size();
  const auto batches = std::make_shared<std::vector<Rows>>((size + batch - 1) / batch);
  parallel_for(std::ssize(*batches), [&](Index i) {
    (*batches)[i] =
        sum_rows(fine, coarse.parents, groups, {i * batch, std::min(size, (i + 1) * batch)});
  });
  coarse.graph.read = [batches](int node, Graph::Row& row) {
    const Rows& rows = (*batches)[node / batch];
    row.links.assign(rows.of(node % batch).begin(), rows.of(node % batch).end());
    row.ground = rows.grounds[node % batch];
  };
  colour(coarse.graph);
  coarse.parents.resize(fine.size());
  return coarse;
}

}  // namespace advecta::internal
