#include "diagnostics/input_drift.hpp"

#include <cmath>

#include "core/layers.hpp"
#include "plan/formula_survey.hpp"
#include "plan/survey_times.hpp"

namespace advecta::internal {
namespace {

/// The largest differences from an input's present value.
struct Drift {
  double past = 0;
  double future = 0;

  Drift operator+(const Drift& b) const {
    return {std::max(past, b.past), std::max(future, b.future)};
  }
};

class DriftSurvey {
 public:
  DriftSurvey(const Plan& plan, double now)
      : grid_(plan.grid()), now_(now), times_(spread_times(now)) {
    // From one step ahead to the end, at a ratio that no period follows.
    double ahead = plan.units.time;
    for (; now + ahead < plan.duration(); ahead *= 2.718) times_.push_back(now + ahead);
    times_.push_back(std::max(plan.duration(), 1.1 * now));
  }

  /// `value(position, time)` is the input.
  template <class Value>
  Drift in_cells(const Value& value) const {
    return sum_over_fluid<Drift>(grid_, [&](Drift& drift, const Cell& cell, Index) {
      drift = drift + of([&](double t) { return value(grid_.centre(cell), t); });
    });
  }

  /// One for each surface and kind of amount, since their units differ.
  std::vector<Drift> on_surfaces(const Boundaries& boundaries) const {
    constexpr int kinds = 4;
    std::vector<Drift> drifts(kinds * boundaries.surfaces.size());
    for_each_side(grid_, boundaries, [&](const BoundarySide& side) {
      const Condition& condition = *side.condition;
      if (!condition.is_unsteady()) return;
      const auto add = [&](int kind, const auto& value) {
        Drift& drift = drifts[kinds * side.surface + kind];
        drift = drift + of(value);
      };
      const auto supply = [&](double t) {
        return condition.supply(side.position, t).value_or(Supply{});
      };
      add(0, [&](double t) { return supply(t).flux; });
      add(1, [&](double t) { return supply(t).rate; });
      if (const Profile* level = condition.level())
        add(2, [&](double t) { return (*level)(side.position, t); });
      for (int axis = 0; axis < 3 && condition.velocity() != nullptr; ++axis)
        add(3, [&](double t) { return (*condition.velocity())[axis](side.position, t); });
    });
    for (Drift& drift : drifts) drift = grid_.ranks().sum(drift);
    return drifts;
  }

  /// `value(time)` is the input.
  template <class Value>
  Drift of(const Value& value) const {
    const double present = value(now_);
    Drift drift;
    for (const double time : times_) {
      double& largest = time > now_ ? drift.future : drift.past;
      largest = std::max(largest, std::abs(value(time) - present));
    }
    return drift;
  }

 private:
  const Grid& grid_;
  double now_;
  std::vector<double> times_;
};

}  // namespace

bool inputs_have_settled(const Plan& plan, double now, double tolerance) {
  const Case& setup = plan.setup();
  const DriftSurvey survey(plan, now);
  std::vector<Drift> drifts;
  for (int part = 0; part < setup.part_count(); ++part) {
    if (const Boundaries& boundaries = plan.domain_of(part).boundaries; boundaries.is_unsteady())
      std::ranges::copy(survey.on_surfaces(boundaries), std::back_inserter(drifts));
  }
  for (int axis = 0; axis < 3 && setup.flow && setup.flow->varying_force; ++axis) {
    if (const Profile& force = (*setup.flow->varying_force)[axis]; force.is_unsteady())
      drifts.push_back(survey.in_cells(force));
  }
  for (const ScalarCase& scalar : setup.scalars) {
    for (const Injection& injection : scalar.injections)
      drifts.push_back(survey.of([&](double t) { return injection.rate(injection.position, t); }));
    // With all scalars at one, a reaction shows how it depends on the time.
    for (const Expression& reaction : reactions_of(scalar)) {
      if (!reaction.uses(Variable::t)) continue;
      drifts.push_back(survey.in_cells([&](const Vector<double>& at, double t) {
        Variables variables;
        variables.fill(1);
        *std::ranges::copy(at, variables.begin()).out = t;
        return reaction.evaluate(variables.data());
      }));
    }
    if (scalar.source.is_unsteady()) drifts.push_back(survey.in_cells(scalar.source));
    const FrameSeries* series = scalar.velocity.series();
    if (series != nullptr && now < series->times().back()) return false;
    for (int axis = 0; axis < 3 && scalar.velocity.is_unsteady() && series == nullptr; ++axis) {
      drifts.push_back(survey.in_cells(
          [&](const Vector<double>& at, double t) { return scalar.velocity.at(at, t)[axis]; }));
    }
  }
  return std::ranges::all_of(
      drifts, [&](const Drift& drift) { return drift.future <= tolerance * drift.past; });
}

}  // namespace advecta::internal
