#include "simulation/programs.hpp"

#include "simulation/live_diffusivity.hpp"
#include "simulation/sources.hpp"

namespace advecta::internal {

bool has_velocity_program(const Plan& plan, int part, const std::optional<Pulse>& pulse) {
  const ScalarCase* scalar = plan.scalar_of_part(part);
  return scalar != nullptr && scalar->velocity.is_unsteady() && !scalar->velocity.is_from_file() &&
         !pulse && !plan.parts[part].form.on_links;
}

void start_programs(const Plan& plan, const Reactions* reactions, const LiveMedia& media,
                    Timekeeper& keeper, Solver& solver) {
  const Case& setup = plan.setup();
  std::vector<FieldProgram> programs;
  keeper.programs.clear();
  const auto add = [&](TimedProgram compiled) {
    programs.push_back(std::move(compiled.first));
    keeper.programs.push_back(std::move(compiled.second));
  };
  const auto add_vector = [&](int part, Input input, const VectorProfile& profile, double unit) {
    CellFormulas cells(plan.grid());
    Formulas formulas;
    for (int a = 0; a < plan.grid().dimensions; ++a)
      formulas.results.push_back(cells.of(profile[a]) * (1 / unit));
    add(cells.program_for(formulas));
    for (int a = 0; a < plan.grid().dimensions; ++a)
      programs.back().outputs.push_back({part, input, a});
  };

  if (setup.flow && setup.flow->varying_force && is_unsteady(*setup.flow->varying_force))
    add_vector(0, Input::force, *setup.flow->varying_force, plan.units.acceleration());
  for (const ScalarCase& scalar : setup.scalars) {
    const int part = scalar.index;
    if (has_velocity_program(plan, part, keeper.pulses[part]))
      add_vector(part, Input::velocity, scalar.velocity.profile(), plan.units.speed());
    if (!scalar.has_unsteady_source() || scalar.reacts()) continue;
    CellFormulas cells(plan.grid());
    add(cells.program_for(
        {{source_formula(scalar, plan.domain_of(part).grid, cells) * plan.units.time}}));
    programs.back().outputs.push_back({part});
  }
  if (reactions != nullptr) add(reactions->program());
  for (const auto& [part, medium] : media)
    add(live_rates_of(plan, *plan.scalar_of_part(part), *medium));

  const bool is_timed = !programs.empty() || !keeper.growths.empty() ||
                        std::ranges::any_of(keeper.links, &LinkPhases::has_clock) ||
                        std::ranges::any_of(keeper.pulses, &std::optional<Pulse>::has_value);
  solver.set_programs(std::move(programs));
  solver.set_timetable(is_timed ? Timetable{std::bind_front(&Timekeeper::moment_at, &keeper),
                                            !setup.is_unsteady() && keeper.growths.empty()}
                                : Timetable{});
}

void check_formulas(const Plan& plan, double time) {
  const Case& setup = plan.setup();
  const auto check = [&](std::span<const Profile> profiles, const Grid& grid) {
    if (std::ranges::any_of(profiles, &Profile::is_unsteady))
      sample(profiles, grid, time, 1, Precision::float32);
  };
  if (setup.flow && setup.flow->varying_force) check(*setup.flow->varying_force, plan.grid());
  for (const ScalarCase& scalar : setup.scalars) {
    if (!scalar.velocity.is_from_file()) check(scalar.velocity.profile(), plan.grid());
    check({&scalar.source, 1}, plan.domain->of(scalar).grid);
    for (const Injection& injection : scalar.injections) injection.rate(injection.position, time);
  }
}

}  // namespace advecta::internal
