#include "run/case_survey.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace advecta {
namespace {

constexpr double infinite = std::numeric_limits<double>::infinity();

/// A Gaussian has Σ (∂φ)² / Σ φ² = 1/radius² along each axis. A field that shows nothing is taken
/// to develop features a few cells wide.
Vector<double> equivalent_radius(const Field& field) {
  const Vector<int>& cells = field.cells();
  const int components = field.components();
  const Index count = cell_count(cells);
  double variance = 0;
  Vector<double> roughness{};
  field.visit([&](auto values) {
    for (int c = 0; c < components; ++c) {
      const auto at = [&](Index n) -> double { return values[n * components + c]; };
      double mean = 0;
      for (Index n = 0; n < count; ++n) mean += (at(n) - at(0)) / static_cast<double>(count);
      for (Index row = 0; row < row_count(cells); ++row) {
        for (Cell cell = first_cell_of_row(cells, row); cell[0] < cells[0]; ++cell[0]) {
          const double here = at(dense_index(cells, cell));
          variance += std::pow(here - at(0) - mean, 2);
          for (int a = 0; a < 3; ++a) {
            Cell next = cell;
            next[a] = shifted(cell[a], 1, cells[a]);
            roughness[a] += std::pow(at(dense_index(cells, next)) - here, 2);
          }
        }
      }
    }
  });
  if (variance == 0) return {5, 5, 5};
  Vector<double> radius{};
  for (int a = 0; a < 3; ++a) {
    radius[a] = roughness[a] > 1e-12 * variance ? std::max(2.0, std::sqrt(variance / roughness[a])) : infinite;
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
  survey.velocities.add(velocity);
  if (flow.vortices.empty()) {
    survey.radius = equivalent_radius(velocity);
    return survey;
  }
  survey.radius.fill(infinite);
  for (const Vortex& vortex : flow.vortices) {
    for (int a = 0; a < 3; ++a) {
      if (a != vortex.axis) survey.radius[a] = std::min(survey.radius[a], vortex.stream.radius / grid.spacing);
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
  return equivalent_radius(initial_scalar(scalar, grid, Precision::float32));
}

/// The largest |scalar − reference| that the case gives.
double buoyant_excess(const Case& setup, const BuoyancyCase& buoyancy) {
  const Field field = initial_scalar(setup.scalars[buoyancy.scalar], setup.grid, Precision::float32);
  double excess = 0;
  for (Index n = 0; n < field.size(); ++n) {
    excess = std::max(excess, std::abs(field[n] - buoyancy.reference));
  }
  return excess;
}

double estimate_driven_speed(const Case& setup, const FlowCase& flow, double duration) {
  double speed = std::sqrt(dot(flow.force, flow.force)) * duration;
  if (flow.buoyancy) {
    const Vector<double>& g = flow.buoyancy->acceleration;
    const double push = std::sqrt(dot(g, g)) * buoyant_excess(setup, *flow.buoyancy);
    const double size = *std::ranges::max_element(setup.grid.cells) * setup.grid.spacing;
    speed += std::min(push * duration, std::sqrt(push * size) / 2);
  }
  return speed;
}

}  // namespace

Field initial_scalar(const ScalarCase& scalar, const Grid& grid, Precision precision) {
  if (const auto* gaussian = std::get_if<Gaussian>(&scalar.initial)) {
    return sample(*gaussian, grid, precision);
  }
  return sample(std::get<Profile>(scalar.initial), grid, 0, 1, precision);
}

double CaseSurvey::top_speed() const {
  double speed = 0;
  for (const PartSurvey& part : parts) speed = std::max(speed, part.velocities.top_speed());
  return std::max(speed, parts.front().velocities.top_speed() + driven_speed);
}

CaseSurvey survey_case(const Case& setup, double duration) {
  CaseSurvey survey;
  if (setup.flow) {
    survey.parts.push_back(survey_flow(*setup.flow, setup.grid));
    survey.driven_speed = estimate_driven_speed(setup, *setup.flow, duration);
    survey.mean_density = setup.flow->density.constant().value_or(0);
    if (!setup.flow->density.constant()) {
      const Field density = sample(setup.flow->density, setup.grid, 0, 1, Precision::float64);
      for (Index n = 0; n < density.size(); ++n) survey.mean_density += density[n];
      survey.mean_density /= static_cast<double>(density.size());
    }
  }
  for (const ScalarCase& scalar : setup.scalars) {
    survey.parts.push_back({scalar.carrier == Carrier::flow
                                ? survey.parts.front().velocities
                                : survey_velocity(scalar.velocity, setup.grid, duration),
                            scalar_radius(scalar, setup.grid)});
  }
  return survey;
}

}  // namespace advecta
