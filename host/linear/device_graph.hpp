// One graph's matrix in a device's memory.
#pragma once

#include "advecta/internal/kernel/array_device.hpp"
#include "linear/graph.hpp"

namespace advecta::internal {

/// The device holds the nodes colour by colour, and then the ghosts.
class DeviceGraph {
 public:
  /// Where the device holds each node of a graph, ghosts included.
  static std::vector<int> positions_of(const Graph& graph);

  /// The diffusion of the graph is multiplied by `softening`. The device and the ranks must outlive
  /// this.
  DeviceGraph(ArrayDevice& device, Ranks& ranks, const Graph& graph, std::span<const int> positions,
              float softening);

  Index size() const { return colour_starts_.back(); }
  Index size_with_ghosts() const { return size_with_ghosts_; }
  /// Zeros, with room for the ghosts.
  DeviceArray<double> new_vector() const { return {*device_, size_with_ghosts_}; }
  GraphMatrix matrix() const {
    return {slice_starts_.data(), edges_.data(), ground_.data(), loss_.data()};
  }

  /// What is added to the diagonal. It takes no memory before this is called.
  const DeviceArray<double>& loss() {
    loss_.reserve(*device_, size());
    return loss_;
  }

  /// Gives the ghosts of a vector what their owners have.
  void share(double* x);
  /// A Gauss–Seidel sweep, through the colours or `back`. The ghosts keep their values.
  void relax(const double* right, double* x, bool back);
  /// After a sweep through the colours, the nodes from here on have no residual. New values of the
  /// ghosts would give them one.
  Index first_exact() const {
    return size_with_ghosts_ > size() || size() == 0 ? size() : colour_starts_.end()[-2];
  }

 private:
  void upload_edges(const Graph& graph, std::span<const int> positions, float softening);

  ArrayDevice* device_;
  Ranks* ranks_;
  std::vector<Index> colour_starts_;  ///< with one more after the last
  Index size_with_ghosts_;
  DeviceArray<Index> slice_starts_;
  DeviceArray<GraphMatrix::Edge> edges_;
  DeviceArray<float> ground_;
  DeviceArray<double> loss_;
  std::array<Index, 2> sent_counts_{};
  std::array<int, 2> ghosts_;
  DeviceArray<int> sent_;
  DeviceArray<double> outgoing_;
};

}  // namespace advecta::internal
