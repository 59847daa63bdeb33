#include "plan/inlet_survey.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cmath>

#include "core/layers.hpp"
#include "geometry/flood.hpp"
#include "plan/survey_times.hpp"

namespace advecta::internal {
namespace {

double inward(const VectorProfile& velocity, const BoundarySide& side, double time) {
  return velocity[side.face / 2](side.position, time) * (side.face % 2 == 0 ? 1 : -1);
}

/// The lesser of the slopes before and after, so that a switch counts for nothing.
double inward_acceleration(const VectorProfile& velocity, const BoundarySide& side, double time) {
  const double lapse = 1e-6 * time;
  const auto slope = [&](double to) {
    return std::abs(inward(velocity, side, to) - inward(velocity, side, time)) / lapse;
  };
  return time > 0 ? std::min(slope(time - lapse), slope(time + lapse)) : 0;
}

/// Sums of inward speeds, over the sides that have no path to a given pressure.
struct Trapped {
  Sums<most_accounts> net{};
  double gross = 0;

  double total() const { return std::reduce(net.begin(), net.end()); }
  Trapped operator+(const Trapped& b) const { return {net + b.net, gross + b.gross}; }
};

std::string describe_imbalance(const Grid& grid, const Boundaries& boundaries,
                               const Trapped& worst) {
  const bool has_outlet = boundaries.any_condition(&Condition::level);
  std::vector<std::string> rates;
  for (std::size_t surface = 0; surface < boundaries.surfaces.size(); ++surface) {
    if (std::abs(worst.net[surface]) <= 1e-6 * worst.gross) continue;
    rates.push_back(fmt::format("{:.6g} through {}",
                                worst.net[surface] * grid.cell_volume() / grid.spacing,
                                boundaries.accounts[surface].name));
  }
  return fmt::format(
      "flow: the velocities on the boundary cannot balance, so the density will drift. The volumes "
      "that "
      "enter in a unit of time are {}{}",
      fmt::join(rates, " and "),
      has_outlet ? ", into pores with no path to a given pressure; drive the flow by two pressures"
                 : "; give one opening a pressure in place of its velocity");
}

}  // namespace

InletSurvey survey_inlets(const Grid& grid, const FlowCase& flow, const Boundaries& boundaries,
                          double duration) {
  InletSurvey survey;

  if (!boundaries.any_condition(&Condition::velocity)) return survey;
  std::vector<BoundarySide> sides;
  std::vector<std::uint8_t> drains(cell_count(grid.cells));
  for_each_side(grid, boundaries, [&](const BoundarySide& side) {
    if (side.condition->velocity() != nullptr) sides.push_back(side);
    if (side.condition->level() != nullptr) drains[dense_index(grid.cells, side.cell)] = 1;
  });
  flood(grid, boundaries.periodic(), drains);

  Ranks& ranks = grid.ranks();
  const std::vector<double> times = survey_times(boundaries, grid, duration);
  Trapped worst;
  double mean_gain = 0;
  for (const double time : times) {
    Trapped trapped;
    Sums<2> crossing{};
    for (const BoundarySide& side : sides) {
      const VectorProfile& velocity = *side.condition->velocity();
      const double speed = inward(velocity, side, time);
      survey.acceleration =
          std::max(survey.acceleration, inward_acceleration(velocity, side, time));
      if (speed == 0) continue;
      if (drains[dense_index(grid.cells, side.cell)] == 0) {
        trapped.net[side.surface] += speed;
        trapped.gross += std::abs(speed);
      }
      survey.all_drain = survey.all_drain && trapped.gross == 0 && side.surface != solid_surface;
      if (side.surface == solid_surface) continue;  // a turning solid goes in and out of its steps
      crossing = crossing + Sums<2>{{std::abs(speed), 1}};
      survey.top_speed = std::max(survey.top_speed, std::abs(speed));
      survey.length = std::max(survey.length, grid.length(side.face / 2));
      if (time > 0) continue;
      const double before =
          flow.velocity[side.face / 2](grid.centre(side.cell), 0) * (side.face % 2 == 0 ? 1 : -1);
      survey.jump = std::max(survey.jump, std::abs(speed - before));
    }
    trapped = ranks.sum(trapped);
    crossing = ranks.sum(crossing);
    // Rounded, so that the order of the sum leaves no trace in the time step.
    survey.mean_speed = std::max<double>(
        survey.mean_speed, static_cast<float>(crossing[0] / std::max(crossing[1], 1.0)));
    mean_gain += trapped.total() / static_cast<double>(times.size());
    if (std::abs(trapped.total()) >= std::abs(worst.total())) worst = trapped;
  }
  for (double* most : {&survey.top_speed, &survey.acceleration, &survey.jump, &survey.length})
    *most = ranks.max(*most);
  survey.all_drain = ranks.max(survey.all_drain ? 0 : 1) == 0;

  const double gained =
      std::abs(mean_gain) * duration / grid.spacing / static_cast<double>(grid.fluid_cells());
  const double mismatch = std::abs(worst.total());
  if (mismatch > 1e-9 * worst.gross &&
      (gained > 0.01 || (mismatch > 0.01 * worst.gross && gained > 1e-6)))
    survey.imbalance = describe_imbalance(grid, boundaries, worst);
  return survey;
}

}  // namespace advecta::internal
