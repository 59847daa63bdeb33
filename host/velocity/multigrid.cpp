#include "velocity/multigrid.hpp"

#include <algorithm>

namespace advecta::internal {
namespace {

/// The coarse nodes, and the nodes of each one after another.
struct Aggregates {
  std::vector<int> parents;
  std::vector<int> members;
  std::vector<Index> first_member{0};
  std::vector<Cell> places;
};

Aggregates aggregate(const Graph& graph, const std::vector<Cell>& places) {
  const auto block = [&](int node) {
    return Cell{places[node][0] / 2, places[node][1] / 2, places[node][2] / 2};
  };
  Aggregates result{std::vector<int>(graph.size(), -1)};
  for (int seed = 0; seed < graph.size(); ++seed) {
    if (result.parents[seed] >= 0 || graph.edges_of(seed).empty()) continue;
    const int parent = result.parents[seed] = static_cast<int>(result.places.size());
    result.places.push_back(block(seed));
    result.members.push_back(seed);
    for (Index next = result.first_member.back(); next < std::ssize(result.members); ++next) {
      for (const Graph::Edge& edge : graph.edges_of(result.members[next])) {
        if (result.parents[edge.to] >= 0 || block(edge.to) != result.places.back()) continue;
        result.parents[edge.to] = parent;
        result.members.push_back(edge.to);
      }
    }
    result.first_member.push_back(std::ssize(result.members));
  }
  return result;
}

Graph coarsened(const Graph& fine, const Aggregates& aggregates) {
  Graph coarse;
  for (int node = 0; node < std::ssize(aggregates.places); ++node) {
    float ground = 0;
    for (Index m = aggregates.first_member[node]; m < aggregates.first_member[node + 1]; ++m) {
      ground += fine.ground[aggregates.members[m]];
      for (const Graph::Edge& edge : fine.edges_of(aggregates.members[m])) {
        const int to = aggregates.parents[edge.to];
        if (to == node) continue;
        const auto known = std::ranges::find(coarse.edges.begin() + coarse.first_edge.back(),
                                             coarse.edges.end(), to, &Graph::Edge::to);
        if (known == coarse.edges.end()) {
          coarse.edges.push_back({to, edge.weight});
        } else {
          known->weight += edge.weight;
        }
      }
    }
    coarse.add_node(ground);
  }
  return coarse;
}

/// Gauss and Seidel's. A closed pocket that has shrunk to one node has nothing to solve.
void relax(const Graph& graph, int node, std::span<const double> right_side, std::span<double> p) {
  double diagonal = graph.ground[node];
  double sum = right_side[node];
  for (const Graph::Edge& edge : graph.edges_of(node)) {
    diagonal += edge.weight;
    sum += edge.weight * p[edge.to];
  }
  if (diagonal > 0) p[node] = sum * (1 / diagonal);
}

}  // namespace

Multigrid::Multigrid(Graph graph, std::vector<Cell> places) {
  levels_.push_back({std::move(graph)});
  while (!levels_.back().graph.edges.empty()) {
    Aggregates aggregates = aggregate(levels_.back().graph, places);
    Graph coarse = coarsened(levels_.back().graph, aggregates);
    levels_.back().parents = std::move(aggregates.parents);
    places = std::move(aggregates.places);
    levels_.push_back({std::move(coarse),
                       {},
                       std::vector<double>(places.size()),
                       std::vector<double>(places.size())});
  }
}

void Multigrid::solve(std::span<const double> right_side, std::span<double> p) {
  std::ranges::fill(p, 0);
  improve(0, right_side, p);
}

void Multigrid::improve(std::size_t level, std::span<const double> right_side,
                        std::span<double> p) {
  const Graph& graph = levels_[level].graph;
  for (int node = 0; node < graph.size(); ++node) relax(graph, node, right_side, p);
  if (level + 1 == levels_.size()) return;

  const std::vector<int>& parents = levels_[level].parents;
  Level& coarse = levels_[level + 1];
  std::ranges::fill(coarse.right_side, 0);
  std::ranges::fill(coarse.p, 0);
  for (int node = 0; node < graph.size(); ++node) {
    if (parents[node] >= 0)
      coarse.right_side[parents[node]] += right_side[node] - graph.times(p, node);
  }
  // Steps of constant value make the coarse graph about twice too stiff. Making up for that keeps
  // the result positive only after two cycles, which must be cheap enough.
  const bool twice = 3 * coarse.graph.size() <= graph.size();
  for (int cycle = 0; cycle < (twice ? 2 : 1); ++cycle)
    improve(level + 1, coarse.right_side, coarse.p);
  for (int node = 0; node < graph.size(); ++node) {
    if (parents[node] >= 0) p[node] += (twice ? 1.8 : 1) * coarse.p[parents[node]];
  }
  for (int node = graph.size() - 1; node >= 0; --node) relax(graph, node, right_side, p);
}

}  // namespace advecta::internal
