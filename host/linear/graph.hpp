// The equations of the fluid cells as a graph, and its coarser forms. These live on the host.
#pragma once

#include <functional>

#include "core/grid.hpp"

namespace advecta::internal {

/// A weight, by what it stands for. Only diffusion gets too stiff on a coarse graph.
struct Coupling {
  float advection = 0;
  float diffusion = 0;

  float weight() const { return advection + diffusion; }
  void operator+=(const Coupling& b) {
    advection += b.advection;
    diffusion += b.diffusion;
  }
};

/// What a cell loses is ground · x + Σ side · (x − the x beyond the side). Two cells need not give
/// their side the same weight. A side with no fluid beyond it is not read.
struct CellEquation {
  std::array<Coupling, 6> sides{};  ///< numbered like the faces of the box
  Coupling ground;
};

/// Any thread may call it.
using Equations = std::function<CellEquation(const Cell&)>;

/// This rank's nodes come first, layer by layer. The ghosts of each `Side` follow.
struct Graph {
  struct Link {
    int to = 0;
    Coupling coupling;
  };

  /// If a node has a link to another, the other has one back, if only of zero weight.
  struct Row {
    std::vector<Link> links;
    Coupling ground;
  };

  std::function<void(int node, Row& row)> read;
  std::vector<Cell> places;
  std::vector<std::uint8_t> colours;     ///< no link joins two of this rank's nodes of one colour
  std::array<std::vector<int>, 2> sent;  ///< the nodes that are ghosts on each `Side`
  std::array<int, 2> ghosts{};
  int most_links = 0;  ///< of a node, if most have that many

  int size() const { return static_cast<int>(places.size()); }
  int first_ghost(Side side) const { return size() + (side == above ? ghosts[below] : 0); }
  int size_with_ghosts() const { return first_ghost(above) + ghosts[above]; }

  /// Gives the ghosts the numbers that their owners have.
  void share(Ranks& ranks, std::span<int> numbers) const;
};

/// It holds no links, but asks the equations each time. The grid must outlive it.
Graph graph_of_cells(const Grid& grid, const Vector<bool>& periodic, Equations equations);

/// The members of numbered groups, one group after the other.
struct Grouping {
  std::vector<int> starts;  ///< with one more after the last
  std::vector<int> members;
};

/// A node in no group has the number −1.
Grouping group_by(std::span<const int> group_of_node, int count);

struct Coarsening {
  std::vector<int> parents;  ///< of each fine node; −1 for one without links
  Graph graph;
};

/// A coarse node is a part of a block of 2 × 2 × 2 that strong links connect. So no level joins
/// pores that a wall divides, or a good conductor with a poor one. All ranks must call it together.
Coarsening coarsen(const Graph& fine, const Grid& grid);

}  // namespace advecta::internal
