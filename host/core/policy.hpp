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

/// From this cell Péclet number on, a scalar between boundaries has weights that follow the flux.
/// Below, the bounds hardly act, and a lattice with diagonals is more accurate in time
/// (tests/physics/mixing_test.py).
inline constexpr double following_cell_peclet = 10;

/// Such a weight has an even part of at least this many half-fluxes. Further from one, streams mix
/// more round a bend. Nearer to it, they mix too little where diffusion counts
/// (tests/physics/held_flow_test.py).
inline constexpr double flux_margin = 1.05;

/// A run in time takes implicit steps if it would need more explicit ones than this. Without a good
/// conductor it needs four times as many, since few of them are then wasted. To measure it, run a
/// case with `time.method: plain` too.
inline constexpr int least_steps_for_implicit = 5000;

/// In those explicit steps, the mean speed must be less than this many cells a step. Otherwise a
/// front asks for implicit steps that are too short to pay.
inline constexpr double most_implicit_speed = 0.005;

/// A flow is held once it is steady to this tolerance, unless the case has its own.
inline constexpr double held_flow_tolerance = 1e-3;

/// Below this Reynolds number, of the top speed and the width of its channels, a flow is taken to
/// be stable. The wake of a cylinder, which is among the first to shed, starts to at 47.
inline constexpr double stable_reynolds = 45;

/// A flow's round waits for this many of its slowest relaxation times. With two thirds of it, the
/// rounds stall in a long channel (the mixer of tools/flow_benchmark.py).
inline constexpr double adapting_times = 1.5;

/// Its correction takes so many cycles for the pressure. With two, they stall there too.
inline constexpr int darcy_cycles = 3;

/// And it spans this share of the time in which the top speed crosses the box. Beyond one, a wake
/// needs more rounds (the cylinder of the same tool).
inline constexpr double crossings_in_a_correction = 0.4;

/// A flow that may be unstable is disturbed by this share of its speed. It is stable once the
/// disturbance has faded to the second share of what it was (tests/physics/flow_rounds_test.py).
inline constexpr double disturbance_share = 1e-2;
inline constexpr double faded_disturbance = 0.2;

/// Below this share of real mixing, a run warns (tests/physics/mixing_test.py).
inline constexpr double least_resolved_share = 0.7;

/// It also warns if its scalar diffuses across links whose ends differ by more than this share of
/// its range, in the mean. From there on, a flux is too low by over a tenth (the same test).
inline constexpr double most_resolved_jump = 0.75;

/// A smooth field in a periodic box may leave its range by this share, which lets its peaks pass
/// untouched. It is just under the thousandth that the manual promises (tools/validate.py).
inline constexpr double smooth_margin = 9e-4;

}  // namespace advecta::internal::policy
