#include "run/held_flow.hpp"

#include <fmt/format.h>

#include "core/curl.hpp"
#include "core/q_criterion.hpp"
#include "plan/plan_text.hpp"
#include "run/run_case.hpp"
#include "run/silent_run.hpp"
#include "run/summary.hpp"
#include "simulation/flow_sides.hpp"
#include "simulation/wall_shear.hpp"

namespace advecta::internal {

HeldFlow::HeldFlow(Simulation& simulation, const RunState& state, bool is_steady,
                   std::vector<std::string> warnings)
    : flow_(simulation.plan().domain_of(0)),
      grid_(simulation.plan().grid()),
      periodic_(simulation.plan().domain_of(0).boundaries.periodic()),
      upper_speeds_(upper_speeds_of_flow(simulation)),
      velocity_(std::make_shared<Field>(simulation.later_field("velocity").get())),
      pressure_(simulation.solver()
                    .observe_later(0, Observable::value, {simulation.plan().pressure_unit()})
                    .get()),
      results_{{"steady", is_steady}, {"warnings", std::move(warnings)}} {
  results_["flow"] = part_summary(simulation, state, 0, is_steady, results_);
  results_["flow"]["steps"] = simulation.step();
  results_["method"] = name_of(state.method_of_flow());
  results_["sweeps"] = state.work.sweeps;
  results_["density"] = simulation.plan().units.density;
  results_["pressure_unit"] = simulation.plan().pressure_unit();
  for (const auto& [key, value] : state.history.last.front().values)
    results_["row"]["flow." + key] = value;
}

HeldFlow::HeldFlow(const Domain& domain, const CheckpointReader& checkpoint, Json results)
    : flow_(domain.parts.front()),
      grid_(domain.grid),
      periodic_(domain.parts.front().boundaries.periodic()),
      results_(std::move(results)) {
  const auto& arrays = checkpoint.header().values_per_cell;
  const std::array components{grid_.dimensions, 3, 1};
  if (arrays.size() < 3 || !std::ranges::equal(std::span(arrays).last(3), components))
    checkpoint.refuse("it lacks the arrays of its held flow");
  const auto read = [&](int k) {
    return checkpoint.read_field(static_cast<int>(arrays.size()) - 3 + k, grid_, components[k])
        .as_precise(domain.setup().precision);
  };
  upper_speeds_ = read(0);
  velocity_ = std::make_shared<Field>(read(1));
  pressure_ = read(2);
}

HeldFlow HeldFlow::settle(const Domain& domain, const Backend& backend, bool force,
                          const Listener& listener) {
  return with_a_fitting_step(
      listener, [&](const EarlierTries& tries, std::vector<std::string>& told) {
        Plan plan = plan_to_run(domain, backend, force, listener, {.tries = tries}, told);
        told = plan.warnings;
        listener.news(fmt::format("the flow is settled first, and then held; {}", time_text(plan)));
        listener.news(part_heading(plan.parts.front()));
        const Abandonable nothing_is_written(listener.stop);
        Simulation simulation(std::move(plan), backend);
        SilentRun run(simulation, true);
        const bool is_steady = run.finish(listener.display);
        RunState state;
        state.note_method(simulation, {});
        state.history.add(simulation, take_records(simulation));
        std::vector<std::string> warnings = run.warnings();
        for (std::size_t i = told.size(); i < warnings.size(); ++i) listener.warning(warnings[i]);
        return HeldFlow(simulation, state, is_steady, std::move(warnings));
      });
}

Velocity HeldFlow::velocity(const Domain& domain, ArrayDevice& device) const {
  VectorProfile at_centres;
  for (int axis = 0; axis < 3; ++axis) {
    const auto of_nearest_cell = [axis, grid = grid_,
                                  field = velocity_](const Vector<double>& position) {
      Cell cell{};
      for (int a = 0; a < grid.dimensions; ++a)
        cell[a] = std::clamp(static_cast<int>((position[a] - grid.origin[a]) / grid.spacing), 0,
                             grid.whole()[a] - 1);
      double speed = 0;
      grid.partition().for_copies_of(cell, [&](const Cell& held) {
        if (field->numbering().holds(held))
          speed = (*field)[3 * field->numbering().of(held) + axis];
      });
      return speed;
    };
    at_centres[axis] = {Profile::Lookup(of_nearest_cell), "flow"};
  }
  const auto inflow_of = [&](int surface) {
    const std::string& name = domain.parts.front().boundaries.accounts[surface].name;
    return results_["row"].value("flow.flux." + name, 0.0) / results_["density"].get<double>();
  };
  return Velocity::held(at_centres, std::make_shared<SideVelocity>(
                                        sides_of_flow(domain, upper_speeds_, inflow_of, device)));
}

std::optional<Field> HeldFlow::field(const std::string& name, const Case& setup) const {
  if (std::ranges::count(setup.scalars, name, &ScalarCase::name) > 0) return std::nullopt;
  if (name == "velocity") return *velocity_;
  if (name == pressure_field_name) return pressure_;
  const double density = results_["density"];
  if (name == shear_field_name) return wall_shear_stress(flow_, *velocity_, density, 0);
  if (name == "density") {
    Field field = pressure_;
    field.rescale(density / results_["pressure_unit"].get<double>(), density);
    return field;
  }
  if (name != "vorticity" && name != q_field_name) return std::nullopt;
  Field in_cells = *velocity_;
  in_cells.rescale(1 / grid_.spacing);
  if (name == q_field_name) return q_criterion(in_cells, grid_, periodic_);
  Field vorticity = in_cells.alike(3, in_cells.precision());
  vorticity.visit([&]<class Real>(std::span<Real> out) {
    curl_on_host<Real>(in_cells.as<Real>(), grid_.numbering(), grid_.region(periodic_), out);
  });
  vorticity.fill_ghosts(grid_);
  return vorticity;
}

}  // namespace advecta::internal
