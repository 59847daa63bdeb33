#include "plan/formula_survey.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "expression/interval.hpp"

namespace advecta::internal {
namespace {

ValueRange pushes_of(const ValueRange& source) {
  return ValueRange::pushed_by(source.least) + ValueRange::pushed_by(source.most);
}

void add_unsteady_sources(const Grid& grid, const ScalarCase& scalar, ValueSurvey& survey) {
  if (!scalar.has_unsteady_source()) return;
  survey.pushed_by_formulas = survey.pushed;
  const auto add = [&](const Profile& profile, double factor) {
    const std::optional<Expression> formula = profile.expression();
    if (!formula) return;
    const ValueRange range = enclose(*formula, [&](Variable v) { return range_in(grid, v); });
    survey.pushed_by_formulas = survey.pushed_by_formulas + pushes_of(range);
    survey.supply_bound += factor * std::max(-range.least, range.most);
  };
  add(scalar.source, 1);
  for (const Injection& injection : scalar.injections) add(injection.rate, 1 / grid.cell_volume());
}

/// Of all the reactions of a scalar, if `without` is zero.
ValueRange range_of_reactions(const Case& setup, std::span<const ValueSurvey> surveys, int scalar,
                              int without = -1) {
  ValueRange range = ValueRange::of(0);
  for (const Expression& reaction : reactions_of(setup.scalars[scalar])) {
    range = range + enclose(reaction, [&](Variable variable) {
              const int other =
                  static_cast<int>(variable) - static_cast<int>(Variable::first_scalar);
              if (other < 0) return range_in(setup.box, variable);
              return other == without                   ? ValueRange::of(0)
                     : surveys[other].is_never_negative ? not_negative
                                                        : any_value;
            });
  }
  return range;
}

/// A scalar stays positive if nothing takes any of it away where there is none.
void find_positive_scalars(const Case& setup, std::span<ValueSurvey> surveys) {
  for (ValueSurvey& survey : surveys)
    survey.is_never_negative =
        (survey.given + survey.pushed + survey.pushed_by_formulas).least >= 0;
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (int i = 0; i < std::ssize(surveys); ++i) {
      if (!surveys[i].is_never_negative || range_of_reactions(setup, surveys, i, i).least >= 0)
        continue;
      surveys[i].is_never_negative = false;
      has_changed = true;
    }
  }
}

}  // namespace

std::vector<Expression> reactions_of(const ScalarCase& scalar) {
  std::vector<Expression> all;
  if (scalar.reaction) all.push_back(*scalar.reaction);
  for (const std::vector<Patch>& patches : scalar.boundaries.surfaces) {
    for (const Patch& patch : patches) {
      if (const Expression* flux = patch.condition->reaction()) all.push_back(*flux);
    }
  }
  return all;
}

std::vector<int> scalars_in_reactions(const Case& setup) {
  std::vector<int> numbers;
  std::vector<Expression> reactions;
  for (int i = 0; i < std::ssize(setup.scalars); ++i) {
    if (setup.scalars[i].reacts()) numbers.push_back(i);
    std::ranges::copy(reactions_of(setup.scalars[i]), std::back_inserter(reactions));
  }
  for (int i = 0; i < std::min<int>(std::ssize(setup.scalars), most_nameable_scalars); ++i) {
    const auto names_it = [&](const Expression& e) { return e.uses(Variable::first_scalar + i); };
    if (!setup.scalars[i].reacts() && std::ranges::any_of(reactions, names_it))
      numbers.push_back(i);
  }
  return numbers;
}

void survey_formulas(const Case& setup, std::span<ValueSurvey> surveys) {
  for (int i = 0; i < std::ssize(surveys); ++i)
    add_unsteady_sources(setup.box, setup.scalars[i], surveys[i]);
  const std::vector<int> named = scalars_in_reactions(setup);
  if (std::ssize(named) > most_named_scalars)
    throw InputError(fmt::format("scalars: {} of them take part in reactions, and at most {} can",
                                 named.size(), most_named_scalars));
  find_positive_scalars(setup, surveys);

  double least_size = any_value.most;
  for (const int i : named) {
    const ValueSurvey& survey = surveys[i];
    if (const double size = std::max(-survey.given.least, survey.given.most); size > 0)
      least_size = std::min(least_size, size);
  }
  for (const int i : named) {
    if (!setup.scalars[i].reacts()) continue;
    ValueSurvey& survey = surveys[i];
    ValueRange pushes = pushes_of(range_of_reactions(setup, surveys, i));
    if (survey.is_never_negative && pushes.least < 0)
      pushes = ValueRange::of(0) + ValueRange::pushed_by(std::max(pushes.most, 0.0));
    survey.pushed = survey.pushed + pushes;
    survey.pushed_by_formulas = survey.pushed_by_formulas + survey.pushed;
    survey.supply_bound = any_value.most;
    survey.borrowed_magnitude = std::isfinite(least_size) ? least_size : 0;
  }
}

}  // namespace advecta::internal
