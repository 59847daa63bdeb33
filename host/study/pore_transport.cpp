#include "study/pore_transport.hpp"

#include <fmt/format.h>

#include "diagnostics/porous_medium.hpp"
#include "plan/holding.hpp"
#include "run/run_case.hpp"
#include "run/silent_run.hpp"
#include "simulation/resources.hpp"
#include "study/pore_space.hpp"

namespace advecta::internal {
namespace {

constexpr double pore_viscosity = 0.1;

/// `ends` are the conditions across the axis, or empty if it is periodic.
std::string boundaries_of(const PoreTransport& task, const char* sides,
                          const std::array<std::string, 2>& ends) {
  std::string text;
  for (int face = 0; face < 2 * task.pores.dimensions; ++face) {
    const std::string condition = face / 2 == task.axis ? ends[face % 2] : sides;
    if (!condition.empty())
      text += fmt::format("{}{}: {}", text.empty() ? "" : ", ", surface_names[face], condition);
  }
  return "boundaries: {" + text + "}";
}

/// It leaves the Reynolds number below 0.1, even in an empty box.
double creeping_push(const Grid& pores) {
  return 1e-2 / std::pow(std::ranges::max(pores.cells), 3);
}

/// What a user of these runs should hear. Their other warnings speak of cases that nobody wrote.
Listener quietly(const Listener& listener) {
  return {.display = listener.display, .stop = listener.stop};
}

Simulation settled(Domain domain, const PoreTransport& task) {
  Simulation simulation(plan_to_run(std::move(domain), task.backend, false, quietly(task.listener)),
                        task.backend);
  const Abandonable nothing_is_written(task.listener.stop);
  SilentRun run(simulation);
  if (!run.finish(task.listener.display))
    task.listener.warning(fmt::format("along {}: {}", "xyz"[task.axis], run.warnings().back()));
  return simulation;
}

PoreTransport::Result result_of(const PoreTransport& task, const std::string& sections,
                                const char* name) {
  const Grid& pores = task.pores;
  Simulation simulation =
      settled(make_domain_within_memory(case_in(pores, sections), task.backend), task);
  const Record properties =
      medium_properties(simulation.plan(), 0, take_records(simulation).front());
  const Field field = simulation.later_field(name).get();
  const auto plane_at = [&](int z) {
    Field plane({pores.cells[0], pores.cells[1], 1}, field.components(), Precision::float32);
    std::vector<double> row(pores.cells[0]);
    for (int n = 0; n < pores.cells[1] * field.components(); ++n) {
      field.read_row(Index{z} * pores.cells[1] + n % pores.cells[1], n / pores.cells[1], row);
      plane.write_row(n % pores.cells[1], n / pores.cells[1], row);
    }
    return plane;
  };
  const Image image{
      pores.cells, field.components(), plane_at,
      Placement{{pores.domain_centre(0, 0), pores.domain_centre(1, 0), pores.domain_centre(2, 0)},
                {pores.spacing, pores.spacing, pores.spacing}}};
  const int normal = task.axis == 2 ? 1 : 2;
  return {properties.front().second,
          cut_slices(image, {pores.solid->begin(), pores.solid->end()},
                     {0, pores.cells[1] / 2, pores.cells[2] / 2}, {&normal, 1})
              .front()};
}

}  // namespace

PoreTransport::Result PoreTransport::permeability() const {
  const std::string inlet =
      fmt::format("{{pressure: {}}}", creeping_push(pores) * pores.cells[axis]);
  Result result =
      result_of(*this,
                fmt::format("time: {{until_steady: 1e-2}}\nflow: {{viscosity: {}, {}}}",
                            pore_viscosity, boundaries_of(*this, "slip", {inlet, "{pressure: 0}"})),
                "velocity");
  const double porosity =
      static_cast<double>(pores.fluid_cells()) / static_cast<double>(cell_count(pores.cells));
  for (double& speed : result.picture.values)
    speed *= porosity * pore_viscosity / (result.value * creeping_push(pores));
  return result;
}

PoreTransport::Result PoreTransport::relative_diffusivity() const {
  return result_of(
      *this,
      fmt::format("time: {{until_steady: 1e-3}}\nscalars: {{c: {{diffusivity: 1, {}}}}}",
                  boundaries_of(*this, "no_flux", {"{value: 1}", "{value: 0}"})),
      "c");
}

/// The closure problem of Brenner (1980). In a periodic medium, a front that has spread far has the
/// shape x + b, where the periodic b is steady under the source ⟨u⟩ − u, and no flux of x + b
/// crosses a wall. The coefficient is then D ⟨1 + ∂b/∂x⟩ + ⟨(⟨u⟩ − u) b⟩.
double PoreTransport::dispersion(double peclet, double length) const {
  const Grid periodic = made_periodic(pores, axis);
  Vector<double> force{};
  force[axis] = creeping_push(periodic);
  const Case both =
      case_in(periodic,
              fmt::format("time: {{until_steady: 1e-3}}\nflow: {{viscosity: {}, force: [{}], {}}}\n"
                          "scalars: {{b: {{diffusivity: 1, velocity: flow, {}}}}}",
                          pore_viscosity, fmt::join(std::span(force).first(pores.dimensions), ", "),
                          boundaries_of(*this, "slip", {}), boundaries_of(*this, "no_flux", {})));
  const Domain whole = make_domain_within_memory(both, backend);
  const Velocity velocity =
      HeldFlow::settle(without_scalars(whole, both.time), backend, false, quietly(listener))
          .velocity(whole, backend.make_device<float>()->arrays());
  const SideVelocity& sides = *velocity.sides();
  const Grid& grid = whole.grid;
  const auto speed_at = [&](const Cell& cell) {
    const std::array<double, 6> speeds = sides.around(cell, grid.numbering().of(cell));
    return (speeds[2 * axis] + speeds[2 * axis + 1]) / 2;
  };
  const auto link_at = [&](Cell cell, int step) {
    return sides.region().walk(cell, axis, step) ? 1.0 : 0.0;
  };
  const auto mean_of = [&](auto term) {
    return sum_over_fluid<double>(
               grid, [&](double& sum, const Cell& cell, Index n) { sum += term(cell, n); }) /
           static_cast<double>(whole.fluid_cells);
  };
  const double mean = mean_of([&](const Cell& cell, Index) { return speed_at(cell); });
  const double diffusivity = mean * length / peclet;

  Domain domain = without_flow(whole, velocity);
  Case closure = domain.setup();
  ScalarCase& b = closure.scalars.front();
  domain.parts.front().transport = b.transport = diffusivity;
  b.source = {
      Profile::Lookup([&](const Vector<double>& at) {
        const Cell cell{static_cast<int>(at[0]), static_cast<int>(at[1]), static_cast<int>(at[2])};
        return mean - speed_at(cell) + diffusivity * (link_at(cell, 1) - link_at(cell, -1));
      }),
      "dispersion"};
  domain.given = std::make_shared<Case>(std::move(closure));
  const Field shape = settled(std::move(domain), *this).later_field("b").get();
  return mean_of([&](const Cell& cell, Index n) {
    return link_at(cell, 1) + shape[n] * ((mean - speed_at(cell)) / diffusivity - link_at(cell, 1) +
                                          link_at(cell, -1));
  });
}

}  // namespace advecta::internal
