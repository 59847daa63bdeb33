#include "diagnostics/exact_error.hpp"

#include <cmath>

namespace advecta::internal {
namespace {

/// `exact(cell, component)` is what `field` should hold, less `background`.
template <class Exact>
std::optional<double> relative_error(const Field& field, const Grid& grid,
                                     const Vector<double>& background, Exact exact) {
  const Sums<2> squares =
      sum_over_fluid<Sums<2>>(grid, [&](Sums<2>& sum, const Cell& cell, Index n) {
        for (int c = 0; c < field.components(); ++c) {
          const double expected = exact(cell, c);
          sum[0] += std::pow(field[n * field.components() + c] - background[c] - expected, 2);
          sum[1] += expected * expected;
        }
      });
  return squares[1] > 0 ? std::optional(std::sqrt(squares[0] / squares[1])) : std::nullopt;
}

std::optional<double> vortex_error(Simulation& simulation, const FlowCase& flow) {
  const auto stream = constant_of(flow.velocity);
  if (flow.vortices.size() != 1 || !stream || flow.force != Vector<double>{} || flow.buoyancy ||
      flow.varying_force || !flow.density.constant() || !flow.pressure.constant()) {
    return std::nullopt;
  }
  const double time = simulation.time();
  const VortexOnGrid vortex(flow.vortices.front(), simulation.plan().grid(), scaled(*stream, time),
                            flow.transport * time);
  return relative_error(simulation.field("velocity"), simulation.plan().grid(), *stream,
                        [&](const Cell& cell, int c) { return vortex.velocity(cell)[c]; });
}

}  // namespace

std::optional<double> dot_error(Simulation& simulation, const ScalarCase& scalar,
                                const Vector<double>& velocity) {
  const auto* gaussian = std::get_if<Gaussian>(&scalar.initial);
  if (gaussian == nullptr || scalar.has_source() || scalar.material_request) return std::nullopt;
  const double time = simulation.time();
  const GaussianOnGrid dot(*gaussian, simulation.plan().grid(), scaled(velocity, time),
                           scalar.transport * time);
  const double remaining = std::exp(-scalar.decay * time);
  return relative_error(simulation.field(scalar.name), simulation.plan().grid(), {},
                        [&](const Cell& cell, int) { return remaining * dot.value(cell); });
}

std::optional<double> exact_error(Simulation& simulation, int part) {
  const Plan& plan = simulation.plan();
  if (plan.setup().has_boundaries(plan.setup().part(part))) return std::nullopt;
  if (plan.setup().flow && part == 0) return vortex_error(simulation, *plan.setup().flow);
  const ScalarCase& scalar = *plan.scalar_of_part(part);
  const auto velocity = scalar.velocity.uniform();
  return velocity ? dot_error(simulation, scalar, *velocity) : std::nullopt;
}

}  // namespace advecta::internal
