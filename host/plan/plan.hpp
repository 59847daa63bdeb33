// A case in lattice units, with its time step and its schemes chosen.
#pragma once

#include "case/case.hpp"
#include "core/units.hpp"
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

  /// Whether it starts from an estimate of its steady state.
  bool has_head_start = false;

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

struct Plan {
  Case setup;
  Units units;
  /// Why the time step is what it is; empty if the case gave it.
  std::string time_step_reason;
  Index steps = 0;  ///< the limit, if the run goes until it is steady
  Index fluid_cells = 0;
  std::vector<PartPlan> parts;  ///< the flow first
  std::vector<std::string> warnings;
  double tuning_seconds = 0;
  /// Whether a shorter step is ours to choose, and would squeeze the flow less.
  bool may_shorten_step = false;
  /// How far the case itself puts the initial density from its mean, as a share.
  double density_spread = 0;

  /// What a back end is given. It is worked out at each call.
  Part solver_part(int index) const;
  Problem problem() const;

  double duration() const { return static_cast<double>(steps) * units.time; }
  /// Of the first part that has one.
  std::optional<double> connected_porosity() const {
    const auto has_one = [](const PartPlan& part) { return part.connected_porosity.has_value(); };
    const auto found = std::ranges::find_if(parts, has_one);
    return found != parts.end() ? found->connected_porosity : std::nullopt;
  }
  int part_of_scalar(int scalar) const { return scalar + (setup.flow ? 1 : 0); }
  /// Null for the flow.
  const ScalarCase* scalar_of_part(int part) const {
    return part < part_of_scalar(0) ? nullptr : &setup.scalars[part - part_of_scalar(0)];
  }
  /// Those that hold a part.
  Index cells_of(int part) const {
    const TransportCase& transport = setup.part(part);
    return transport.materials ? transport.materials->count : fluid_cells;
  }
  double porosity() const {
    return static_cast<double>(fluid_cells) / static_cast<double>(cell_count(setup.grid.whole()));
  }
};

/// Throws `InputError` if a scheme has no solution. The schemes may be unstable.
Plan make_plan(Case setup, Effort effort = Effort::proportionate, const Notice& notice = {});

/// The mode that grows and what to change, for each unstable scheme; empty if there is none.
std::string describe_instability(const Plan& plan);

}  // namespace advecta::internal
