#include "plan/case_survey.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/layers.hpp"
#include "plan/driven_speed.hpp"
#include "plan/survey_times.hpp"
#include "plan/value_survey.hpp"

namespace advecta::internal {
namespace {

constexpr double infinite = std::numeric_limits<double>::infinity();

/// A Gaussian has Σ (∂φ)² / Σ φ² = 1/radius² along each axis. A field that shows nothing is taken
/// to develop features a few cells wide.
Vector<double> equivalent_radius(const Field& field, const Grid& grid) {
  const int components = field.components();
  double variance = 0;
  Sums<3> roughness{};
  for (int c = 0; c < components; ++c) {
    const auto at = [&](Index n) { return field[n * components + c]; };
    const double mean =
        sum_over_fluid<double>(grid, [&](double& sum, const Cell&, Index n) { sum += at(n); }) /
        static_cast<double>(cell_count(grid.whole()));
    // The solid counts as zero.
    variance += mean * mean * static_cast<double>(cell_count(grid.whole()) - grid.fluid_cells()) +
                sum_over_fluid<double>(grid, [&](double& sum, const Cell&, Index n) {
                  sum += std::pow(at(n) - mean, 2);
                });
    const Region region = grid.region({true, true, true});
    roughness =
        roughness + sum_over_fluid<Sums<3>>(grid, [&](Sums<3>& sum, const Cell& cell, Index n) {
          for (int a = 0; a < 3; ++a) {
            Cell next = cell;
            sum[a] +=
                std::pow((region.walk(next, a, 1) ? at(grid.numbering().of(next)) : 0) - at(n), 2);
            if (next = cell; grid.solid && !region.walk(next, a, -1)) sum[a] += at(n) * at(n);
          }
        });
  }
  if (roughness == Sums<3>{}) return {5, 5, 5};
  Vector<double> radius{};
  for (int a = 0; a < 3; ++a) {
    radius[a] = roughness[a] > 1e-12 * variance ? std::max(2.0, std::sqrt(variance / roughness[a]))
                                                : infinite;
  }
  return radius;
}

PartSurvey survey_flow(const FlowCase& flow, const Grid& grid) {
  PartSurvey survey{{}, {5, 5, 5}};
  if (const auto constant = constant_of(flow.velocity); constant && flow.vortices.empty()) {
    survey.velocities.add(*constant);
    return survey;
  }
  const Field velocity = initial_velocity(flow, grid, 1, Precision::float32);
  survey.velocities.add(velocity, grid);
  if (flow.vortices.empty()) {
    survey.radius = equivalent_radius(velocity, grid);
    return survey;
  }
  survey.radius.fill(infinite);
  for (const Vortex& vortex : flow.vortices) {
    for (int a = 0; a < 3; ++a) {
      if (a != vortex.axis)
        survey.radius[a] = std::min(survey.radius[a], vortex.stream.radius / grid.spacing);
    }
  }
  return survey;
}

Vector<double> scalar_radius(const ScalarCase& scalar, const Grid& grid) {
  if (const auto* gaussian = std::get_if<Gaussian>(&scalar.initial)) {
    const double radius = gaussian->radius / grid.spacing;
    return {radius, radius, radius};
  }
  if (std::get<Profile>(scalar.initial).constant()) return {5, 5, 5};
  return equivalent_radius(initial_scalar(scalar, grid, Precision::float64), grid);
}

void survey_density(const FlowCase& flow, const Grid& grid, CaseSurvey& survey) {
  survey.mean_density = flow.density.constant().value_or(0);
  if (flow.density.constant()) return;
  const Field density = sample(flow.density, grid, 0, 1, Precision::float64);
  const double mean = survey.mean_density =
      sum_over_fluid<double>(grid, [&](double& sum, const Cell&, Index n) { sum += density[n]; }) /
      static_cast<double>(grid.fluid_cells());
  const ValueRange range = range_of(density, grid);
  survey.density_spread = std::max(range.most - mean, mean - range.least) / mean;
}

PartSurvey survey_scalar(const ScalarCase& scalar, const Domain& domain, double duration) {
  const Case& setup = domain.setup();
  const Grid& grid = domain.grid;
  PartSurvey survey{
      {}, setup.has_boundaries(scalar) ? Vector<double>{5, 5, 5} : scalar_radius(scalar, grid), {}};
  if (scalar.velocity.is_from_flow()) return survey;
  if (const auto constant = scalar.velocity.uniform()) {
    survey.velocities.add(*constant);
    return survey;
  }
  std::vector<double> times = survey_times(scalar.velocity.profile(), grid, duration);
  if (const FrameSeries* series = scalar.velocity.series()) {
    // Its extremes lie at its frames.
    times = {0};
    std::ranges::copy_if(series->times(), std::back_inserter(times),
                         [&](double t) { return t > 0 && t < duration; });
    if (duration > 0) times.push_back(duration);
  }
  for (const double time : times) {
    const Field velocity = scalar.velocity.at_centres(grid, time, 1, Precision::float32);
    survey.velocities.add(velocity, grid);
    const Divergence divergence = measure_divergence(velocity, grid, scalar.boundaries.periodic());
    if (!survey.divergence || divergence.largest > survey.divergence->largest)
      survey.divergence = divergence;
  }
  return survey;
}

}  // namespace

Field initial_scalar(const ScalarCase& scalar, const Grid& own, Precision precision) {
  if (const auto* gaussian = std::get_if<Gaussian>(&scalar.initial)) {
    return sample(*gaussian, own, precision);
  }
  return sample(std::get<Profile>(scalar.initial), own, 0, 1, precision);
}

double CaseSurvey::top_speed() const {
  double speed = 0;
  for (const PartSurvey& part : parts) speed = std::max(speed, part.velocities.top_speed());
  return std::max(speed, parts.front().velocities.top_speed() + driven_speed);
}

CaseSurvey survey_speeds(const Domain& domain, double duration) {
  const Case& setup = domain.setup();
  CaseSurvey survey;
  if (setup.flow) {
    survey.parts.push_back(survey_flow(*setup.flow, domain.grid));
    survey_density(*setup.flow, domain.grid, survey);
    survey.channel_width = channel_width(domain.parts.front());
    survey.driven_speed = estimate_driven_speed(domain, survey, duration);
    if (const double speed = top_boundary_speed(domain, duration); speed > 0) {
      survey.parts.front().velocities.add_all_directions(speed, domain.grid.dimensions);
    }
  }
  for (const ScalarCase& scalar : setup.scalars) {
    survey.parts.push_back(survey_scalar(scalar, domain, duration));
    if (scalar.velocity.is_from_flow())
      survey.parts.back().velocities = survey.parts.front().velocities;
  }
  return survey;
}

void survey_boundaries(const Domain& domain, double duration, ArrayDevice& device,
                       const Notice& notice, CaseSurvey& survey) {
  survey.duration = duration;
  for (const ScalarCase& scalar : domain.setup().scalars) {
    PartSurvey& part = survey.parts[scalar.index];
    part.given_top_speed = part.velocities.top_speed();
    part.given_rms_speed = part.velocities.rms_speed();
    part.advection = advection_of(domain, scalar, part.velocities, duration, device, notice);
    // What can no longer vanish into a wall has to pass through the throats.
    if (part.advection.top_speed > 1.1 * part.given_top_speed)
      part.velocities.add_all_directions(part.advection.top_speed, domain.grid.dimensions);
  }
  if (const std::optional<FlowCase>& flow = domain.setup().flow)
    survey.inlets = survey_inlets(domain.grid, *flow, domain.parts.front().boundaries, duration);
}

}  // namespace advecta::internal
