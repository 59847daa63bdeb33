// An approximate inverse of a graph's Laplacian, at a cost in proportion to its nodes.
#pragma once

#include <span>
#include <vector>

#include "advecta/internal/kernel/cells.hpp"

namespace advecta::internal {

/// (A p)ᵢ = groundᵢ pᵢ + Σ weight · (pᵢ − pⱼ), over the edges of node i.
struct Graph {
  struct Edge {
    int to = 0;
    float weight = 0;
  };
  std::vector<Index> first_edge{0};  ///< of each node, and after the last
  std::vector<Edge> edges;
  std::vector<float> ground;

  int size() const { return static_cast<int>(ground.size()); }
  std::span<const Edge> edges_of(int node) const {
    return std::span(edges).subspan(first_edge[node], first_edge[node + 1] - first_edge[node]);
  }
  /// Ends the node whose edges were added last.
  void add_node(float its_ground) {
    ground.push_back(its_ground);
    first_edge.push_back(std::ssize(edges));
  }
  double times(std::span<const double> p, int node) const {
    double sum = ground[node] * p[node];
    for (const Edge& edge : edges_of(node)) sum += edge.weight * (p[node] - p[edge.to]);
    return sum;
  }
};

/// Multigrid by aggregation. A coarse node is a connected part of a block of 2 × 2 × 2, so no level
/// joins pores that a wall divides. The result is symmetric and positive, as conjugate gradients
/// need it to be.
class Multigrid {
 public:
  /// `places` has the cell of each node.
  Multigrid(Graph graph, std::vector<Cell> places);

  const Graph& graph() const { return levels_.front().graph; }
  void solve(std::span<const double> right_side, std::span<double> p);

 private:
  struct Level {
    Graph graph;
    std::vector<int> parents;  ///< in the next level; −1 for a node without edges
    std::vector<double> right_side;
    std::vector<double> p;
  };

  void improve(std::size_t level, std::span<const double> right_side, std::span<double> p);

  std::vector<Level> levels_;
};

}  // namespace advecta::internal
