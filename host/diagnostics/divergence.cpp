#include "diagnostics/divergence.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace advecta::internal {
namespace {

// A look costs about a step.
constexpr Index shortest_interval = 12;
constexpr Index longest_interval = 192;

double size_of(const Statistics& statistics) {
  return std::max(-statistics.min, statistics.max);
}

/// The first of the cells with the largest value.
struct Peak {
  double size = -1;
  Vector<double> position{};
  bool at_boundary = false;

  Peak operator+(const Peak& later) const { return later.size > size ? later : *this; }
};

Peak find_peak(Simulation& simulation, int part) {
  const Part& solved = simulation.plan().problem.parts[part];
  const Grid& grid = solved.grid;
  const Field field = simulation.solver().observe(
      part, solved.is_flow() ? Observable::velocity : Observable::value);
  const Region region = grid.region(solved.periodic);
  return sum_over_fluid<Peak>(grid, [&](Peak& peak, const Cell& cell, Index n) {
    const Vector<double> v = solved.is_flow() ? field.vector(n) : Vector<double>{field[n]};
    const double size = std::isnan(v[0] + v[1] + v[2]) ? INFINITY : std::hypot(v[0], v[1], v[2]);
    if (size <= peak.size) return;
    peak = {size, grid.centre(cell)};
    for (int side = 0; side < 2 * grid.dimensions; ++side) {
      Cell next = cell;
      const int step = side % 2 == 0 ? -1 : 1;
      peak.at_boundary = peak.at_boundary || !region.walk(next, side / 2, step) ||
                         !region.walk(next, side / 2, step);
    }
  });
}

std::string likely_cause(Simulation& simulation, int part, const Peak& peak) {
  const Plan& plan = simulation.plan();
  const PartPlan& planned = plan.parts[part];
  const bool flow = plan.parts[part].is_flow();
  if (simulation.step() == 0) return "an initial value is too large for the precision";
  if (!flow && plan.scalar_of_part(part)->reacts() && planned.form.on_links)
    return "its reactions grow without limit, or their formula has no value there";
  if (!planned.choice.stability.stable()) {
    return "its scheme is linearly unstable; use 'scheme: auto' or a shorter time.step";
  }
  double speed = planned.regime.top_speed();
  if (plan.problem.parts[part].carrier == Carrier::flow) {
    const double reached = std::sqrt(simulation.statistics(0).speed_square_max);
    if (reached > 1.2 * speed) {
      return fmt::format(
          "the flow has reached {:.2g} cells a step, and the scheme was checked up to {:.2g}; "
          "shorten time.step",
          reached, speed);
    }
    speed = reached;
  }
  const double cell_number = speed / planned.regime.transport;
  if (cell_number < 2) {
    return flow ? "the flow is driven past the speed that the lattice can carry; shorten time.step"
                : "a value is too large for the precision, or a boundary feeds it without limit";
  }
  return fmt::format(
      "the grid is too coarse{}, at a cell {} number of {:.3g} or more; refine it, or shorten "
      "time.step",
      peak.at_boundary ? " for the layer at that boundary" : "", flow ? "Reynolds" : "Péclet",
      cell_number);
}

std::string describe_divergence(Simulation& simulation, int part) {
  const Plan& plan = simulation.plan();
  const Peak peak = find_peak(simulation, part);
  const std::string sign = std::isinf(peak.size) ? "it is no longer a number"
                           : plan.parts[part].is_flow()
                               ? fmt::format("its speed is {:.3g} cells a step", peak.size)
                               : fmt::format("it has reached {:.3g}", peak.size);
  return fmt::format("'{}' has diverged by step {}: {} at the position ({:g}). Likely cause: {}",
                     plan.parts[part].name, simulation.step(), sign,
                     fmt::join(std::span(peak.position).first(plan.grid().dimensions), ", "),
                     likely_cause(simulation, part, peak));
}

}  // namespace

DivergenceWatch::DivergenceWatch(Simulation& simulation)
    : simulation_(simulation),
      first_step_(simulation.step()),
      interval_(shortest_interval),
      next_look_(first_step_ + interval_),
      follows_rounds_(takes_rounds(simulation.method())) {
  for (int part = 0; part < std::ssize(simulation.plan().parts); ++part) {
    first_sizes_.push_back(size_of(simulation.statistics(part)));
  }
}

Index DivergenceWatch::next_look() const {
  if (takes_rounds(simulation_.method())) return std::numeric_limits<Index>::max();
  return std::max(next_look_, simulation_.step() + 1);
}

DivergenceWatch::Health DivergenceWatch::health_of(int part) {
  const Plan& plan = simulation_.plan();
  const Statistics& now = simulation_.statistics(part);
  if (!std::isfinite(now.total + now.speed_square_sum)) return Health::diverged;
  if (plan.parts[part].is_flow()) {
    if (now.min <= -1 || now.speed_square_max > 1) return Health::diverged;
    return now.min < -0.3 || now.speed_square_max > 0.1 ? Health::suspect : Health::sound;
  }
  if (follows_rounds_) first_sizes_[part] = size_of(now);
  const double given =
      first_sizes_[part] + static_cast<double>(simulation_.step() - first_step_) *
                               plan.grid().ranks().max(simulation_.supply(part)) /
                               std::min(1.0, plan.domain_of(part).least_capacity());
  const double gathered = given * std::max(1e4, 10 * static_cast<double>(plan.domain->fluid_cells));
  if (size_of(now) > gathered) return Health::diverged;
  // A scalar that piles up keeps its sign; one that diverges has both.
  return std::min(-now.min, now.max) > 3 * given ? Health::suspect : Health::sound;
}

void DivergenceWatch::look() {
  interval_ = std::min(2 * interval_, longest_interval);
  for (int part = 0; part < std::ssize(first_sizes_); ++part) {
    const Health health = health_of(part);
    if (health == Health::diverged)
      throw std::runtime_error(describe_divergence(simulation_, part));
    if (health == Health::suspect) interval_ = shortest_interval;
  }
  follows_rounds_ = takes_rounds(simulation_.method());
  next_look_ = simulation_.step() + interval_;
}

}  // namespace advecta::internal
