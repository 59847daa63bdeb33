#include "plan/shortcuts.hpp"

#include "core/policy.hpp"
#include "plan/driven_speed.hpp"

namespace advecta::internal {
namespace {

bool settles_alone_in_pores(const Case& setup) {
  return setup.seeks_only_a_steady_state() && setup.geometry && setup.part_count() == 1 &&
         !setup.follows_release_1;
}

/// A file may well hold a better start than ours.
bool is_from_a_file(const Profile& profile) {
  return !profile.constant() && !profile.formula();
}

bool only_holds_or_closes(const Boundaries& boundaries) {
  return !boundaries.any_condition([](const Condition& c) {
    return c.level() == nullptr && (c.passage() != Passage::closed || c.velocity() != nullptr);
  });
}

bool creeps_through_pores(const Case& setup, double top_speed) {
  const std::optional<FlowCase>& flow = setup.flow;
  return settles_alone_in_pores(setup) && flow && top_speed * setup.box.spacing < flow->transport &&
         !flow->turbulence && !flow->varying_force && only_holds_or_closes(flow->boundaries) &&
         flow->boundaries.any_on(solid_surface, &Condition::has_friction);
}

}  // namespace

bool may_have_head_start(const Domain& domain, int part, double top_speed) {
  const Case& setup = domain.setup();
  if (const std::optional<FlowCase>& flow = setup.flow) {
    return creeps_through_pores(setup, top_speed) &&
           constant_of(flow->velocity) == Vector<double>{} && flow->vortices.empty() &&
           flow->density.constant() && !is_from_a_file(flow->pressure);
  }
  const ScalarCase& scalar = setup.scalars[part];
  const auto* initial = std::get_if<Profile>(&scalar.initial);
  return settles_alone_in_pores(setup) && scalar.velocity.is_at_rest() && !scalar.has_source() &&
         !scalar.material_request && scalar.decay == 0 && only_holds_or_closes(scalar.boundaries) &&
         (initial == nullptr || !is_from_a_file(*initial));
}

/// The pressure spreads in a time that grows like viscosity · (length / width)², and the flow in a
/// pore settles in width² / viscosity. This balances the two.
std::optional<double> quickest_viscosity(const Domain& domain, double top_speed) {
  const Case& setup = domain.setup();
  const std::optional<FlowCase>& flow = setup.flow;
  if (!flow || !creeps_through_pores(setup, top_speed) ||
      flow->scheme.preset != Preset::automatic || flow->scheme.fixes_a_value() ||
      flow->model->has(Parameter::c1))
    return std::nullopt;
  const double width = channel_width(domain.grid, flow->boundaries) / domain.grid.spacing;
  // Below the least, the scheme cannot keep the walls in their place.
  return std::clamp(
      policy::quickest_viscosity_factor * width * width / std::ranges::max(domain.grid.whole()),
      0.004, 0.1);
}

}  // namespace advecta::internal
