#include "plan/advection.hpp"

#include <fmt/format.h>

#include "domain/skirts.hpp"
#include "medium/projection.hpp"
#include "plan/survey_times.hpp"

namespace advecta::internal {
namespace {

/// A named scheme in a formula stays as the paper has it, unless the case asks for more.
bool asks_for_links(const ScalarCase& scalar) {
  if (scalar.resumed) return scalar.resumed->on_links;
  return scalar.divergence_free.value_or(
      scalar.velocity.is_from_file() || scalar.velocity.is_from_flow() ||
      scalar.scheme.preset == Preset::automatic || scalar.wants_bounds());
}

/// Whether it crosses a side both ways at any time. A short run then has the bounds of a long one.
bool ever_reverses(const VectorProfile& velocity, const BoundarySide& side) {
  const Profile& across = velocity[side.face / 2];
  if (!across.is_unsteady()) return false;
  ValueRange speeds;
  for (int k = -100; k <= 100; ++k)
    speeds.include(across.if_finite(side.position, std::pow(1.23, k)).value_or(0));
  return std::min(-speeds.least, speeds.most) > 1e-9 * speeds.width();
}

/// `owner` has the patches that the openings are of. They give the velocity unless `formula` does.
Opening opening_at_mirrors(const Grid& grid, const Boundaries& boundaries, const Boundaries& owner,
                           const Openings& openings, const VectorProfile* formula = nullptr) {
  bool solid_may_open = false;
  for (int surface = solid_surface; surface < std::ssize(owner.surfaces); ++surface)
    solid_may_open = solid_may_open || owner.is_open(surface);
  Opening opening;
  for_each_side(
      grid, boundaries,
      [&](const BoundarySide& side) {
        if (!side.condition->is_mirror()) return;
        // The solid may close a face for one of the two alone.
        const bool leaves =
            grid.region(owner.periodic()).leaves(side.cell, side.face / 2, outward(side.face));
        const int surface = owner.surface_at(leaves ? side.face : solid_surface,
                                             grid.centre(side.cell), side.position);
        const Condition& condition = owner.at(surface, side.position);
        const Opening here = openings.at(surface, condition);
        const VectorProfile* velocity = formula != nullptr ? formula : condition.velocity();
        const bool turns = here.is_open() && velocity != nullptr && ever_reverses(*velocity, side);
        opening = opening + here + Opening{turns, turns};
      },
      [&](const Condition&) { return solid_may_open; });
  return grid.ranks().sum(opening);
}

Advection carried_by_flow(const Domain& domain, const ScalarCase& scalar,
                          const VelocitySurvey& speeds, double duration) {
  const PartDomain& flow = domain.parts.front();
  if (scalar.boundaries.periodic() != flow.boundaries.periodic())
    return {false, "it is not periodic along the same axes as the flow"};
  const auto given = [](const BoundarySide& side, double time) {
    const VectorProfile* u = side.condition->velocity();
    return u != nullptr ? Vector<double>{(*u)[0](side.position, time), (*u)[1](side.position, time),
                                         (*u)[2](side.position, time)}
                        : Vector<double>{};
  };
  Advection advection{true};
  advection.openings = {domain.grid,
                        flow.boundaries,
                        given,
                        survey_times(flow.boundaries, domain.grid, duration),
                        {1e-3 * speeds.top_speed(), 0}};
  advection.at_mirrors =
      opening_at_mirrors(domain.grid, scalar.boundaries, flow.boundaries, advection.openings);
  return advection;
}

Advection carried_by_held_flow(const Domain& domain, const ScalarCase& scalar) {
  Advection advection{true};
  advection.sides = scalar.velocity.sides();
  advection.top_speed = advection.sides->top_speed();
  advection.openings = {*advection.sides, scalar.boundaries};
  advection.at_mirrors =
      opening_at_mirrors(domain.grid, scalar.boundaries, scalar.boundaries, advection.openings);
  return advection;
}

Advection compressing(const std::string& reason) {
  return {false, reason, true};
}

Advection carried_as_given(const Domain& domain, const ScalarCase& scalar,
                           const VelocitySurvey& speeds, double duration, ArrayDevice& device,
                           const Notice& notice) {
  const Grid& grid = domain.grid;
  const Velocity& velocity = scalar.velocity;
  const bool may_compress = !velocity.is_from_file() && !scalar.divergence_free && !scalar.resumed;
  const std::vector<double> times = survey_times(velocity.profile(), grid, duration);

  Advection advection{true};
  advection.openings =
      openings_of(velocity, grid, scalar.boundaries, times, speeds.top_speed(), speeds.rms_speed());
  if (const std::optional<int> face = advection.openings.blocking_face(); face && may_compress)
    return compressing(fmt::format("its formula crosses the closed face {}",
                                   scalar.boundaries.accounts[*face].name));
  for (const double time : times) {
    if (may_compress && has_divergence(velocity, grid, time))
      return compressing("its formula has a divergence");
  }

  const auto sides = std::make_shared<SideVelocity>(
      grid, scalar.boundaries.periodic(), open_sides_of(scalar, grid, advection.openings));
  Projector projector(device, domain.setup().precision);
  for (const double time : times) {
    sample_sides(velocity, time, *sides);
    const bool is_told = velocity.is_from_file() && !velocity.is_unsteady();
    if (is_told && scalar.kept_rates != KeptRates::none)
      gather_skirts(velocity, scalar.boundaries, *sides);
    if (is_told) advection.given_inflows = inflows_of(*sides, scalar.boundaries);
    const Projector::Result result = projector.project(*sides, notice);
    if (is_told) advection.inflows = inflows_of(*sides, scalar.boundaries);
    if (may_compress && result.potential > 2 * speeds.top_speed())
      return compressing("its formula has a jump, or runs into the solid");
    advection.change = std::max(advection.change.value_or(0), result.change);
    advection.top_speed = std::max(advection.top_speed, sides->top_speed());
  }
  if (!velocity.is_unsteady()) advection.sides = sides;
  advection.at_mirrors =
      opening_at_mirrors(grid, scalar.boundaries, scalar.boundaries, advection.openings,
                         velocity.is_from_file() ? nullptr : &velocity.profile());
  return advection;
}

}  // namespace

SideTransport side_transport(const Domain& domain, const ScalarCase& scalar,
                             const SideVelocity* sides) {
  const PartDomain& own = domain.of(scalar);
  return {own.grid,
          own.boundaries.periodic(),
          sides,
          sides == nullptr ? scalar.velocity.uniform().value() : Vector<double>{},
          own.materials.get(),
          own.transport};
}

double cell_peclet(const Domain& domain, const ScalarCase& scalar, double speed) {
  const PartDomain& own = domain.of(scalar);
  const double diffusivity =
      own.materials
          ? std::ranges::min(std::span(own.materials->mean_in_fluid).first(own.grid.dimensions))
          : own.transport;
  return speed == 0 ? 0 : speed * own.grid.spacing / diffusivity;
}

bool is_trivial(const Case& setup, const ScalarCase& scalar) {
  return scalar.velocity.is_at_rest() ||
         (scalar.velocity.uniform() && !setup.has_boundaries(scalar));
}

bool may_be_projected(const Case& setup, const ScalarCase& scalar) {
  return asks_for_links(scalar) && !is_trivial(setup, scalar) && !scalar.velocity.is_from_flow() &&
         !scalar.velocity.sides();
}

Advection advection_of(const Domain& domain, const ScalarCase& scalar, const VelocitySurvey& speeds,
                       double duration, ArrayDevice& device, const Notice& notice) {
  if (!asks_for_links(scalar)) return {};
  if (is_trivial(domain.setup(), scalar)) return {true};
  if (scalar.velocity.sides()) return carried_by_held_flow(domain, scalar);
  return scalar.velocity.is_from_flow()
             ? carried_by_flow(domain, scalar, speeds, duration)
             : carried_as_given(domain, scalar, speeds, duration, device, notice);
}

}  // namespace advecta::internal
