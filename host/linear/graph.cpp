#include "linear/graph.hpp"

#include "advecta/error.hpp"
#include "core/layers.hpp"

namespace advecta::internal {
namespace {

/// A chequerboard. Where a periodic axis has an odd length, its last cells take two more colours.
std::uint8_t colour_of(const Cell& cell, const Region& region) {
  int seams = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const int length = region.cells[axis];
    if (region.periodic[axis] && length > 1 && length % 2 == 1 && cell[axis] == length - 1) ++seams;
  }
  return static_cast<std::uint8_t>((cell[0] + cell[1] + cell[2]) % 2 + seams % 2 * 2);
}

}  // namespace

void Graph::share(Ranks& ranks, std::span<int> numbers) const {
  std::array<std::vector<int>, 2> outgoing;
  for (const Side side : {below, above}) {
    for (const int node : sent[side]) outgoing[side].push_back(numbers[node]);
    if (ghosts[side] > 0)
      ranks.receive(side, std::as_writable_bytes(numbers.subspan(first_ghost(side), ghosts[side])));
    if (!sent[side].empty()) ranks.send(side, std::as_bytes(std::span(outgoing[side])));
  }
  ranks.finish_messages();
}

Grouping group_by(std::span<const int> group_of_node, int count) {
  Grouping groups{std::vector<int>(count + 2)};
  for (const int group : group_of_node) groups.starts[group + 2] += group >= 0 ? 1 : 0;
  std::partial_sum(groups.starts.begin(), groups.starts.end(), groups.starts.begin());
  groups.members.resize(groups.starts.back());
  for (int node = 0; node < std::ssize(group_of_node); ++node) {
    if (const int group = group_of_node[node]; group >= 0)
      groups.members[groups.starts[group + 1]++] = node;
  }
  groups.starts.pop_back();
  return groups;
}

Graph graph_of_cells(const Grid& grid, const Vector<bool>& periodic, Equations equations) {
  if (grid.stored_cells() > std::numeric_limits<int>::max())
    throw InputError("domain.cells: multigrid takes at most 2^31 cells on a rank; use more ranks");
  const Region region = grid.region(periodic);
  const Numbering numbers = grid.numbering();
  Graph graph;
  graph.places = list_over_fluid<Cell>(
      grid, [](std::vector<Cell>& list, const Cell& cell, Index) { list.push_back(cell); });
  graph.colours.resize(graph.size());
  graph.most_links = 2 * grid.dimensions;
  const auto nodes = std::make_shared<std::vector<int>>(grid.stored_cells());
  parallel_for(graph.size(), [&](Index node) {
    (*nodes)[numbers.of(graph.places[node])] = static_cast<int>(node);
    graph.colours[node] = colour_of(graph.places[node], region);
  });

  for (const Side side : {below, above}) {
    if (!grid.partition().has_neighbour(side, periodic)) continue;
    const auto for_fluid = [&](Range rows, auto visit) {
      for (Index row = rows.first; row < rows.end; ++row) for_fluid_in_row(grid, row, visit);
    };
    for_fluid(grid.partition().rows_at_cut(side),
              [&](const Cell&, Index n) { graph.sent[side].push_back((*nodes)[n]); });
    for_fluid(grid.partition().rows_beyond_cut(side), [&](const Cell&, Index n) {
      (*nodes)[n] = graph.first_ghost(side) + graph.ghosts[side]++;
    });
  }

  graph.read = [=, places = graph.places.data(), faces = 2 * grid.dimensions,
                equation_of = std::move(equations)](int node, Graph::Row& row) {
    const CellEquation equation = equation_of(places[node]);
    row.ground = equation.ground;
    row.links.clear();
    for (int face = 0; face < faces; ++face) {
      Cell next = places[node];
      if (region.walk(next, face / 2, face % 2 == 0 ? -1 : 1) && region.cells[face / 2] > 1)
        row.links.push_back({(*nodes)[numbers.of(next)], equation.sides[face]});
    }
  };
  return graph;
}

}  // namespace advecta::internal
