// From what the cells of a flow still gain in a step, to the change that would end the gain.
#pragma once

#include <optional>

#include "boundary/boundaries.hpp"
#include "core/solver.hpp"
#include "linear/multigrid.hpp"

namespace advecta::internal {

/// A vector for each of the `FlowMoments`, in the order of the multigrid.
using FlowVectors = std::vector<DeviceArray<double>>;

/// It splits the linearised equations as SIMPLEC does (Van Doormaal and Raithby, 1984). Upwind
/// finite volumes give a velocity. What mass is then still gained gives a density by Darcy's law,
/// whose flow is added. A cell's permeability is the velocity that a unit force would give it.
class FlowCorrection {
 public:
  /// What it takes of the device's memory for so many cells.
  static double device_bytes(double cells, int dimensions) {
    return 2 * Multigrid::device_bytes(cells, dimensions) +
           cells * (sizeof(NodeSides) + sizeof(double));
  }

  /// The device and the part must outlive this. It needs `linearise` before all else.
  FlowCorrection(ArrayDevice& device, const Part& flow, const Boundaries& boundaries);

  /// About a velocity, which may be empty. A correction is then an implicit step of the length
  /// `time`.
  void linearise(const Field& velocity, double time);

  /// Replaces a density by the one with which Darcy's law joins the pressures of the boundaries.
  /// Returns false if they are all the same, and it has done nothing.
  bool spread_pressure(const DeviceArray<double>& density, double pressure_unit);

  /// Replaces the gains by the changes.
  void apply(FlowVectors& vectors);

  /// Of the momentum, or of anything else that the flow carries. `held` has a bit for each side of
  /// the cell on which a boundary gives its value.
  CellEquation transport_equation(const Cell& cell, const Field& velocity, double time,
                                  double diffusivity, std::uint8_t held) const;

  /// Whether fluid may pass any side freely. If not, the flow keeps its mass.
  bool is_open() const { return !pressure_range_.empty(); }
  Index size() const { return momentum_->size(); }
  const std::vector<int>& cells() const { return momentum_->cells(); }
  FlowVectors new_vectors() const;
  double sweeps() const { return sweeps_ + momentum_->sweeps() + darcy_->sweeps(); }

 private:
  struct Sides : NodeSides {
    std::uint8_t braking = 0;  ///< those that hold the velocity
  };

  CellEquation darcy_equation(const Cell& cell, const Field& permeability) const;
  Field local_permeability();
  Index number_beyond(Cell cell, int face) const;

  ArrayDevice& device_;
  const Part& flow_;
  Numbering numbers_;
  double viscosity_;
  double sound_square_;
  std::vector<Sides> sides_;                         ///< by the cells' places in a field
  std::vector<std::pair<Index, double>> pressures_;  ///< of the open sides, with their cells
  ValueRange pressure_range_;                        ///< on all ranks
  DeviceArray<NodeSides> sides_of_nodes_;
  std::optional<Multigrid> momentum_;
  std::optional<Multigrid> darcy_;
  DeviceArray<double> spare_;
  DeviceArray<double> resistance_;  ///< for `TakeDivergence`
  double sweeps_ = 0;               ///< of earlier multigrids
};

}  // namespace advecta::internal
