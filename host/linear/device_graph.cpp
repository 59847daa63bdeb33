#include "linear/device_graph.hpp"

#include <numeric>

#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

std::vector<Index> colour_starts_of(const Graph& graph) {
  std::vector<Index> starts(2 + (graph.colours.empty() ? 0 : std::ranges::max(graph.colours)));
  for (const std::uint8_t colour : graph.colours) ++starts[colour + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

}  // namespace

std::vector<int> DeviceGraph::positions_of(const Graph& graph) {
  std::vector<Index> next = colour_starts_of(graph);
  std::vector<int> positions(graph.size_with_ghosts());
  for (int node = 0; node < graph.size_with_ghosts(); ++node)
    positions[node] = node < graph.size() ? static_cast<int>(next[graph.colours[node]]++) : node;
  return positions;
}

DeviceGraph::DeviceGraph(ArrayDevice& device, Ranks& ranks, const Graph& graph,
                         std::span<const int> positions, float softening)
    : device_(&device),
      ranks_(&ranks),
      colour_starts_(colour_starts_of(graph)),
      size_with_ghosts_(graph.size_with_ghosts()),
      ground_(device, graph.size()),
      ghosts_(graph.ghosts) {
  upload_edges(graph, positions, softening);
  std::vector<int> sent;
  for (const Side side : {below, above}) {
    sent_counts_[side] = std::ssize(graph.sent[side]);
    for (const int node : graph.sent[side]) sent.push_back(positions[node]);
  }
  sent_.assign(device, sent);
  outgoing_.reserve(device, std::ssize(sent));
}

/// A few megabytes at a time, so that the host never holds the whole matrix.
void DeviceGraph::upload_edges(const Graph& graph, std::span<const int> positions,
                               float softening) {
  constexpr Index slice = GraphMatrix::slice;
  std::vector<int> nodes(size());
  for (int node = 0; node < graph.size(); ++node) nodes[positions[node]] = node;
  const Index slices = (size() + slice - 1) / slice;
  const auto nodes_of = [&](Index s) {
    return Range{s * slice, std::min(size(), (s + 1) * slice)};
  };

  std::vector<Index> starts(slices + 1, slice * graph.most_links);
  starts.front() = 0;
  parallel_for(graph.most_links > 0 ? 0 : slices, [&, row = Graph::Row()](Index s) mutable {
    for (Index n = nodes_of(s).first; n < nodes_of(s).end; ++n) {
      graph.read(nodes[n], row);
      starts[s + 1] = std::max(starts[s + 1], slice * std::ssize(row.links));
    }
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  slice_starts_.assign(*device_, starts);
  edges_.reserve(*device_, starts.back());

  const auto weight_of = [&](const Coupling& c) { return c.advection + softening * c.diffusion; };
  constexpr Index batch = 2048;
  std::vector<GraphMatrix::Edge> edges;
  std::vector<float> ground;
  for (Index first = 0; first < slices; first += batch) {
    const Index end = std::min(slices, first + batch);
    edges.resize(starts[end] - starts[first]);
    ground.resize(nodes_of(end - 1).end - first * slice);
    parallel_for(end - first, [&, row = Graph::Row()](Index i) mutable {
      const Index s = first + i;
      for (Index n = nodes_of(s).first; n < nodes_of(s).end; ++n) {
        graph.read(nodes[n], row);
        ground[n - first * slice] = weight_of(row.ground);
        auto link = row.links.begin();
        for (Index e = starts[s] + n % slice; e < starts[s + 1]; e += slice) {
          GraphMatrix::Edge& edge = edges[e - starts[first]] = {static_cast<int>(n), 0};
          if (link == row.links.end()) continue;
          edge = {positions[link->to], weight_of(link->coupling)};
          ++link;
        }
      }
    });
    edges_.write(*device_, starts[first], edges);
    ground_.write(*device_, first * slice, ground);
  }
}

void DeviceGraph::share(double* x) {
  const Index sent = sent_counts_[below] + sent_counts_[above];
  std::vector<double> incoming(size_with_ghosts_ - size());
  if (sent == 0 && incoming.empty()) return;
  device_->run(sent, Collect{sent_.data(), AnyArray(x), outgoing_.data()});
  const std::vector<double> outgoing = outgoing_.read(*device_, sent);
  for (const Side side : {below, above}) {
    const auto part_of = [&](auto& values, Index count) {
      return side == below ? std::span(values).first(count) : std::span(values).last(count);
    };
    if (ghosts_[side] > 0)
      ranks_->receive(side, std::as_writable_bytes(part_of(incoming, ghosts_[side])));
    if (sent_counts_[side] > 0)
      ranks_->send(side, std::as_bytes(part_of(outgoing, sent_counts_[side])));
  }
  ranks_->finish_messages();
  if (!incoming.empty()) device_->upload(x + size(), std::as_bytes(std::span(incoming)));
}

void DeviceGraph::relax(const double* right, double* x, bool back) {
  const Index colours = std::ssize(colour_starts_) - 1;
  for (Index k = 0; k < colours; ++k) {
    const Index* start = &colour_starts_[back ? colours - 1 - k : k];
    device_->run(start[1] - start[0], Relax{matrix(), right, x, start[0]});
  }
}

}  // namespace advecta::internal
