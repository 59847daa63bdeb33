#include "plan/lattice_choice.hpp"

#include <fmt/format.h>

#include "core/policy.hpp"
#include "core/threshold.hpp"

namespace advecta::internal {
namespace {

/// In narrow pores the small weights of the diagonals make the bounds act often, which smears a
/// front. And where nearly all the fluid is slow, the diagonals have little else to do.
/// Steady diffusion through pores leaves them empty. Between materials they would cut corners.
bool is_better_without_diagonals(const Domain& domain, const ScalarCase& scalar,
                                 const PartSurvey& survey) {
  const Case& setup = domain.setup();
  const Grid& grid = domain.grid;
  if (scalar.material_request && scalar.velocity.is_at_rest()) return !scalar.names_lattice;
  if (!grid.solid || grid.dimensions != 3 || scalar.names_lattice ||
      scalar.velocity.is_from_flow() || scalar.scheme.preset != Preset::automatic ||
      scalar.scheme.fixes_a_value())
    return false;
  if (scalar.velocity.is_at_rest())
    return setup.time.until_steady && !setup.geometry.value().solid->is_curved;
  const double top = survey.given_top_speed;
  return survey.advection.is_free &&
         exceeds(top * grid.spacing, policy::axes_cell_peclet * domain.of(scalar).transport) &&
         top > policy::axes_speed_ratio * survey.given_rms_speed;
}

}  // namespace

const Model& without_diagonals(int dimensions) {
  return find_model(Kind::scalar, dimensions == 2 ? "D2Q5" : "D3Q7");
}

const Model& choose_lattice(const Domain& domain, const ScalarCase& scalar,
                            const PartSurvey& survey, std::vector<std::string>& warnings) {
  if (is_better_without_diagonals(domain, scalar, survey))
    return without_diagonals(domain.grid.dimensions);
  if (!survey.advection.is_free || !scalar.velocity.is_from_flow()) return *scalar.model;
  // Only on the flow's own links does the flow have no divergence.
  const Model* model = scalar_model_of(*domain.setup().part(0).model);
  const SchemeRequest& request = scalar.scheme;
  const bool fits_any_lattice =
      !request.fixes_a_value() && (request.preset == Preset::automatic ||
                                   request.preset == Preset::bgk || request.preset == Preset::trt);
  if (model == nullptr || model == scalar.model || !fits_any_lattice) return *scalar.model;
  warnings.push_back(
      fmt::format("{}: it runs on the flow's lattice, {}, where the flow has no divergence; "
                  "'divergence_free: false' keeps it on {}",
                  scalar.name, model->lattice, scalar.model->lattice));
  return *model;
}

}  // namespace advecta::internal
