#include "simulation/pulse.hpp"

#include "expression/clock.hpp"
#include "expression/interval.hpp"

namespace advecta::internal {

double Pulse::mean_gain(double time, double step) const {
  return mean_of(gain, quadrature.finer_than(time, std::max(0.0, time - step / 2), time + step / 2),
                 time);
}

std::optional<Pulse> find_pulse(const Plan& plan, int part) {
  const ScalarCase* scalar = plan.scalar_of_part(part);
  if (scalar == nullptr || !scalar->velocity.is_unsteady() || scalar->velocity.is_from_file())
    return std::nullopt;
  const VectorProfile& given = scalar->velocity.profile();
  ClockFinder finder(Dependence::proportional);
  for (const Profile& component : given) finder.add(component.expression().value());
  const std::optional<Expression> clock = finder.clock();
  if (!clock) return std::nullopt;
  const ValueRange range = enclose(*clock, [](Variable) { return not_negative; });
  const double peak = std::max(-range.least, range.most);
  if (!std::isnormal(peak)) return std::nullopt;

  VectorProfile frozen = given;
  for (Profile& component : frozen) {
    if (const std::optional<Expression> formula = component.formula())
      component = {finder.add(*formula, peak), component.citation()};
  }
  Pulse pulse{{frozen, Velocity::Source::formula}, *clock * (1 / peak)};
  pulse.quadrature.add(pulse.gain);
  const Grid& grid = plan.grid();
  VelocitySurvey speeds;
  speeds.add(pulse.at_peak.at_centres(
                 grid, 0, 1 / plan.units.speed() / plan.domain_of(part).least_capacity(),
                 Precision::float32),
             grid);
  constexpr double fastest = 0.15;
  return speeds.top_speed() <= fastest ? std::optional(pulse) : std::nullopt;
}

}  // namespace advecta::internal
