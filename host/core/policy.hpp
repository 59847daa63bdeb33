// The constants that were fitted to measurements, and not derived. Each says why it has its value,
// and which command shows that.
#pragma once

namespace advecta::internal::policy {

/// Below this porosity only the fluid is stored. Above, the gathers of the odd steps cost more than
/// the solid cells do: a flow breaks even near 0.7. To measure it, run a case with
/// ADVECTA_STORAGE=dense and with sparse.
inline constexpr double most_sparse_porosity = 0.6;

/// From this cell Reynolds number on, a flow between walls takes the cumulant collision, since the
/// schemes with moments start to diverge at walls (tests/physics/fast_flow_test.py).
inline constexpr double cumulant_cell_reynolds = 15;

/// From this cell Reynolds number on, a flow is reported as under-resolved: its boundary layers are
/// then thinner than a cell (the same test).
inline constexpr double under_resolved_cell_reynolds = 30;

/// In pores, a scalar takes the lattice without diagonals from this cell Péclet number on, if the
/// top speed is also so many times the root mean square. It is then nearer to random walkers
/// (tools/walkers.py).
inline constexpr double axes_cell_peclet = 10;
inline constexpr double axes_speed_ratio = 4;

/// A smooth field in a periodic box may leave its range by this share, which lets its peaks pass
/// untouched. It is just under the thousandth that the manual promises (tools/validate.py).
inline constexpr double smooth_margin = 9e-4;

/// Pores that wind and narrow carry about this share of what straight ones would. It scales only a
/// first guess (tools/rock_benchmark.py).
inline constexpr double winding_share = 0.6;

/// A creeping flow through pores settles soonest at a lattice viscosity of this factor times
/// width² / length, in cells (tools/rock_benchmark.py).
inline constexpr double quickest_viscosity_factor = 0.4;

}  // namespace advecta::internal::policy
