#include "plan/value_survey.hpp"

#include <cmath>

#include "advecta/error.hpp"
#include "core/layers.hpp"
#include "core/stencil.hpp"
#include "plan/case_survey.hpp"
#include "plan/formula_survey.hpp"
#include "plan/survey_times.hpp"

namespace advecta::internal {
namespace {

/// A Gaussian's fourth derivative reaches 12 / radius⁴ of its height.
void add_sharpness(const Field& field, const Grid& grid, const ValueRange& range,
                   ValueSurvey& survey) {
  if (survey.finest_radius == 0) return;
  const ValueRange fourth =
      sum_over_fluid<ValueRange>(grid, [&](ValueRange& differences, const Cell& cell, Index n) {
        for (int axis = 0; axis < grid.dimensions; ++axis) {
          const auto at = [&](int shift) {
            Cell other = cell;
            other[axis] = shifted(cell[axis], shift, grid.cells[axis]);
            return field[dense_index(grid.cells, other)] - field[n];
          };
          differences.include(std::abs(at(-2) - 4 * (at(-1) + at(1)) + at(2)));
        }
      });
  if (fourth.most > 0)
    survey.finest_radius =
        std::min(survey.finest_radius, std::pow(12 * range.width() / fourth.most, 0.25));
}

void add_initial(const Grid& grid, const ScalarCase& scalar, ValueSurvey& survey) {
  if (const auto* gaussian = std::get_if<Gaussian>(&scalar.initial)) {
    survey.initial = ValueRange::of(0) + ValueRange::of(gaussian->amplitude);
    survey.finest_radius = std::min(survey.finest_radius, gaussian->radius / grid.spacing);
  } else if (const std::optional<double> value = std::get<Profile>(scalar.initial).constant()) {
    survey.initial = ValueRange::of(*value);
  } else {
    const Field field = initial_scalar(scalar, grid, Precision::float64);
    survey.initial = range_of(field, grid);
    add_sharpness(field, grid, survey.initial, survey);
  }
}

void add_supply(double supply, ValueSurvey& survey) {
  survey.pushed = survey.pushed + ValueRange::pushed_by(supply);
  survey.largest_supply = std::max(survey.largest_supply, std::abs(supply));
}

void add_source(const Grid& grid, const Profile& source, double duration, ValueSurvey& survey) {
  if (source.constant()) return add_supply(*source.constant(), survey);
  for (const double time : survey_times(source, grid, duration)) {
    const Field field = sample(source, grid, time, 1, Precision::float64);
    const ValueRange range = range_of(field, grid);
    add_supply(range.least, survey);
    add_supply(range.most, survey);
    add_sharpness(field, grid, range, survey);
  }
}

void add_injections(const Grid& grid, const ScalarCase& scalar, double duration,
                    ValueSurvey& survey) {
  for (const Injection& injection : scalar.injections) {
    if (!stencil_at(injection.position, grid, scalar.boundaries.periodic()).is_in_fluid)
      throw InputError(injection.citation + ": it lies in the solid");
    for (const double time : survey_times(injection.rate, grid, duration))
      add_supply(injection.rate(injection.position, time) / grid.cell_volume(), survey);
  }
}

void add_boundaries(const Grid& grid, const Boundaries& boundaries, double duration,
                    ValueSurvey& survey) {
  ValueRange fluxes = ValueRange::of(0);
  const std::vector<double> times = survey_times(boundaries, grid, duration);
  for_each_side(
      grid, boundaries,
      [&](const BoundarySide& side) {
        for (const double time : times) {
          const ValueRange pull = side.condition->pull(side.position, time);
          if (std::isfinite(pull.width())) {
            survey.held = survey.held + pull;
          } else if (const std::optional<Supply> supply =
                         side.condition->supply(side.position, time)) {
            fluxes.include(supply->flux);
          }
        }
      },
      &Condition::may_be_crossed);
  survey.held = grid.ranks().sum(survey.held);
  survey.given = survey.initial + survey.held;
  fluxes = grid.ranks().sum(fluxes);
  for (const double flux : {fluxes.least, fluxes.most}) add_supply(flux / grid.spacing, survey);
}

}  // namespace

std::vector<ValueSurvey> survey_values(const Domain& domain, double duration) {
  const Case& setup = domain.setup();
  std::vector<ValueSurvey> surveys;
  for (const ScalarCase& scalar : setup.scalars) {
    ValueSurvey& survey = surveys.emplace_back();
    const Grid& grid = domain.of(scalar).grid;
    if (!setup.has_boundaries(scalar) && !scalar.reacts() && !scalar.material_request &&
        scalar.injections.empty())
      survey.finest_radius = std::numeric_limits<double>::infinity();
    add_initial(grid, scalar, survey);
    add_source(grid, scalar.source, duration, survey);
    add_injections(grid, scalar, duration, survey);
    add_boundaries(grid, scalar.boundaries, duration, survey);
  }
  survey_formulas(setup, surveys);
  return surveys;
}

}  // namespace advecta::internal
