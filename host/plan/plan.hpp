// Every choice that advecta makes for a case: the time step, the lattice units, and each part's
// scheme and form. A plan never changes.
#pragma once

#include "core/units.hpp"
#include "linear/host_arrays.hpp"
#include "plan/advection.hpp"
#include "plan/value_survey.hpp"
#include "tuning/tuner.hpp"

namespace advecta::internal {

struct PartPlan {
  std::string name;
  std::string citation;  ///< of its scheme in the case file
  Regime regime;
  Choice choice;
  /// Of a given velocity: the root mean square of its divergence over that of its gradient.
  std::optional<double> divergence;
  /// Up to this lattice speed, the scheme is known to be stable in all directions.
  double safe_speed = 0;
  /// In a geometry that the part is driven through: the share of the box that joins both faces.
  std::optional<double> connected_porosity;

  bool is_blocked() const { return connected_porosity == 0.0; }
  bool is_flow() const { return regime.model->kind == Kind::flow; }

  // Of a scalar.
  ScalarForm form;
  Advection advection;
  ValueSurvey values;
  /// Why it has not the link form, or no bounds, although the case would have them.
  std::string why_plain;
  std::string why_unbounded;
};

/// What earlier tries of a run have taught, whose steps squeezed the flow.
struct EarlierTries {
  std::vector<std::string> messages;  ///< one for each
  std::optional<double> longest_step;
};

struct Plan {
  std::shared_ptr<const Domain> domain;
  Units units;
  /// Why the time step is what it is; empty if the case gave it.
  std::string time_step_reason;
  Method method = Method::plain;  ///< of the scalars, or of a flow that is alone
  std::string method_reason;
  /// The limit, if the run goes until it is steady. Implicit steps each take many of these.
  Index steps = 0;
  std::vector<PartPlan> parts;  ///< the flow first
  Problem problem;              ///< all that in the form that a back end takes
  std::vector<std::string> warnings;
  double tuning_seconds = 0;
  /// Whether the initial velocity of the flow is made to fit its inlets.
  bool fits_inlets = false;
  /// Whether it is disturbed a little, so that plain steps cannot rest on an unstable state.
  bool starts_disturbed = false;
  double channel_width = 0;  ///< of the flow; at most the longest side of the box
  /// Whether a shorter step is ours to choose, and would squeeze the flow less.
  bool may_shorten_step = false;
  EarlierTries tries;
  /// How far the case itself puts the initial density from its mean, as a share.
  double density_spread = 0;

  const Case& setup() const { return domain->setup(); }
  const Grid& grid() const { return domain->grid; }
  const PartDomain& domain_of(int part) const { return domain->parts[part]; }
  double duration() const { return static_cast<double>(steps) * units.time; }

  /// The pressure that would double the flow's density.
  double pressure_unit() const {
    return units.density * units.speed() * units.speed() *
           parts.front().choice.scheme.sound_speed_square();
  }

  /// Of the first part that has one.
  std::optional<double> connected_porosity() const {
    const auto has_one = [](const PartPlan& part) { return part.connected_porosity.has_value(); };
    const auto found = std::ranges::find_if(parts, has_one);
    return found != parts.end() ? found->connected_porosity : std::nullopt;
  }

  /// Null for the flow.
  const ScalarCase* scalar_of_part(int part) const { return setup().scalar_of_part(part); }
};

struct PlanOptions {
  Effort effort = Effort::proportionate;
  Notice notice;
  ArrayDevice* device = &host_arrays();  ///< for Poisson's equation
  EarlierTries tries;
  bool by_hand = false;  ///< whether its user takes the steps, and so counts in them
};

/// Throws `InputError` if a scheme has no solution. The schemes may be unstable.
Plan make_plan(Domain domain, const PlanOptions& options = {});

/// What the other members of a plan come to.
Problem problem_of(const Plan& plan);

}  // namespace advecta::internal
