#include "plan/resolution.hpp"

#include <fmt/format.h>

#include "core/layers.hpp"
#include "core/percent.hpp"
#include "core/policy.hpp"
#include "plan/survey_times.hpp"

namespace advecta::internal {
namespace {

struct Samples {
  double centre = 0;
  /// The mean of two points a quarter of a cell to either side, along every axis. The first alias
  /// of the grid cancels in it.
  double beside = 0;
};

Samples samples_in(const Profile& profile, const Grid& grid, const Cell& cell, double time) {
  Samples samples{profile(grid.centre(cell), time)};
  for (const double shift : {-0.25, 0.25}) {
    Vector<double> position = grid.centre(cell);
    for (int axis = 0; axis < grid.dimensions; ++axis) position[axis] += shift * grid.spacing;
    samples.beside += profile.if_finite(position, time).value_or(samples.centre) / 2;
  }
  return samples;
}

struct Sampling {
  ValueRange centres;
  /// How much the total changes with the points that are sampled, as a part of what lies above the
  /// least value or below the greatest, whichever is less.
  double uncertainty = 0;
};

Sampling survey_sampling(const Profile& profile, const Grid& grid, double time) {
  struct Sum {
    ValueRange centres;
    ValueRange all;
    Sums<3> totals{};
    Sum operator+(const Sum& b) const {
      return {centres + b.centres, all + b.all, totals + b.totals};
    }
  };
  const Sum sum = sum_over_fluid<Sum>(grid, [&](Sum& so_far, const Cell& cell, Index) {
    const auto [centre, beside] = samples_in(profile, grid, cell, time);
    so_far = so_far + Sum{ValueRange::of(centre),
                          ValueRange::of(centre) + ValueRange::of(beside),
                          {{centre, beside, 1}}};
  });
  const auto [centres, besides, count] = std::array<double, 3>(sum.totals);
  const double gap = std::abs(centres - besides);
  if (gap <= 1e-9 * count * std::max(-sum.all.least, sum.all.most)) return {sum.centres};
  return {sum.centres, gap / std::min(std::max(centres, besides) - count * sum.all.least,
                                      count * sum.all.most - std::min(centres, besides))};
}

void check_formula(const Plan& plan, int part, const Profile& profile,
                   std::vector<std::string>& warnings) {
  if (!profile.formula() || !profile.varies_in_space()) return;
  std::vector<double> uncertainties;
  for (const double time : survey_times(profile, plan.grid(), plan.duration())) {
    const Sampling sampling = survey_sampling(profile, plan.domain_of(part).grid, time);
    if (sampling.centres.width() > 0 || sampling.uncertainty > 0)
      uncertainties.push_back(sampling.uncertainty);
  }
  if (uncertainties.empty() && !profile.is_unsteady()) {
    warnings.push_back(profile.citation() +
                       ": the formula has the same value in every cell; what it "
                       "describes may be narrower than a cell, or outside the fluid");
  } else if (!uncertainties.empty() && std::ranges::max(uncertainties) > 0.15) {
    warnings.push_back(fmt::format(
        "{}: it has features narrower than a cell, so the grid gets its total wrong by {} or more; "
        "widen them to two cells, or use a finer grid",
        profile.citation(), percent(std::ranges::max(uncertainties))));
  }
}

}  // namespace

bool is_under_resolved(const Regime& regime) {
  return (regime.confined || !regime.uniform) &&
         regime.top_speed() > policy::under_resolved_cell_reynolds * regime.transport;
}

std::vector<std::string> resolution_warnings(const Plan& plan, int part) {
  std::vector<std::string> warnings;
  const PartPlan& planned = plan.parts[part];
  // The flux follows the gradient only after about three times this many steps.
  if (const double transport = planned.regime.transport;
      transport > 0.5 && !plan.setup().time.until_steady && !planned.form.follows_flux()) {
    warnings.push_back(fmt::format(
        "{}: its {} is {:.3g} in lattice units, so at this step it spreads too late, and in waves. "
        "Only a steady state can be trusted; leave out time.step, or make it at most {:.2g}",
        planned.name, planned.is_flow() ? "viscosity" : "diffusivity", transport,
        plan.units.time * 0.1 / transport));
  }
  if (const Regime& regime = planned.regime;
      planned.is_flow() && is_under_resolved(regime) && !regime.is_turbulent) {
    warnings.push_back(
        fmt::format("flow: it is under-resolved, at a cell Reynolds number of {:.3g}. Its boundary "
                    "layers and small vortices will be too thick{}; use a finer grid, or "
                    "'turbulence: smagorinsky' if the flow is turbulent",
                    regime.top_speed() / regime.transport,
                    planned.choice.scheme.by_cumulants ? "" : ", and it may diverge"));
  }
  const ScalarCase* scalar = plan.scalar_of_part(part);
  if (scalar == nullptr) return warnings;
  check_formula(plan, part, scalar->source, warnings);
  if (const auto* profile = std::get_if<Profile>(&scalar->initial)) {
    check_formula(plan, part, *profile, warnings);
  } else if (std::get<Gaussian>(scalar->initial).radius < 0.75 * plan.units.length) {
    warnings.push_back(scalar->name +
                       ": its initial Gaussian is narrower than a cell, so the grid gets its total "
                       "wrong; widen it to two cells, or use a finer grid");
  }
  return warnings;
}

}  // namespace advecta::internal
