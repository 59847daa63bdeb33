#include "domain/inlets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "advecta/error.hpp"
#include "boundary/crossings.hpp"
#include "core/vectors.hpp"
#include "domain/developed_profile.hpp"

namespace advecta::internal {
namespace {

std::string touches_no_fluid(const Patch& patch) {
  return patch.citation +
         ": it touches no fluid, so nothing can pass. Check that the geometry reaches it, and that "
         "it is at least two cells wide";
}

/// The volume that a velocity sends along the links of a patch in a unit of time.
double rate_of(const Grid& grid, const Model& model, const Boundaries& boundaries,
               const Patch& patch, const Profile::Lookup& speed, const Vector<double>& direction) {
  const CellValues weights = Scheme::bgk(model, 1).weights(direction);
  const Crossings crossings(model, boundaries, grid);
  std::vector<double> rates;
  for (const Index cell : crossings.boundary_cells()) {
    for (int i = 1; i < model.size; ++i) {
      const std::optional<Crossing> crossing = crossings.find({cell, i});
      if (crossing && crossing->condition == patch.condition.get())
        rates.push_back((weights[i] - weights[opposite(i)]) * speed(crossing->position));
    }
  }
  rates = grid.ranks().gather(std::span<const double>(rates));
  return std::accumulate(rates.begin(), rates.end(), 0.0) * grid.cell_volume() / grid.spacing;
}

/// A scalar's other conditions may well stand on a face that the solid covers.
bool is_inlet_or_outlet(const Condition& condition, int surface, bool is_flow) {
  if (surface > solid_surface) return condition.passage() != Passage::closed;
  if (surface == solid_surface) return false;
  const VectorProfile* velocity = condition.velocity();
  return is_flow && (condition.passage() == Passage::open ||
                     (velocity != nullptr && (*velocity)[surface / 2].constant() != 0.0));
}

void check_part(const Grid& grid, const Boundaries& boundaries, bool is_flow, bool moves,
                std::vector<std::string>& problems) {
  const auto is_open = &Condition::may_be_crossed;
  if (!boundaries.any_condition(is_open)) return;
  std::map<const Condition*, Index> sides;
  for_each_side(
      grid, boundaries, [&](const BoundarySide& side) { ++sides[side.condition]; }, is_open);
  // A scalar that moves needs one of its outlets, and one of the boundaries that feed it.
  std::map<Passage, std::vector<const Patch*>> dry;
  std::map<Passage, bool> has_wet;
  for (int surface = 0; surface < std::ssize(boundaries.surfaces); ++surface) {
    for (const Patch& patch : boundaries.surfaces[surface]) {
      const Passage passage = patch.condition->passage();
      if (grid.ranks().sum(sides[patch.condition.get()]) > 0) {
        has_wet[passage] = true;
      } else if (is_inlet_or_outlet(*patch.condition, surface, is_flow)) {
        problems.push_back(touches_no_fluid(patch));
      } else if (!is_flow && moves && surface != solid_surface && passage != Passage::closed) {
        dry[passage].push_back(&patch);
      }
    }
  }
  for (const auto& [passage, patches] : dry) {
    if (!has_wet[passage]) problems.push_back(touches_no_fluid(*patches.front()));
  }
}

}  // namespace

void fit_rates(const Grid& grid, const Model& model, Boundaries& boundaries) {
  for (int surface = 0; surface < std::ssize(boundaries.surfaces); ++surface) {
    for (Patch& patch : boundaries.surfaces[surface]) {
      const Condition::Fitter fit = patch.condition->fitter();
      if (!fit) continue;
      const Vector<double> normal = boundaries.normal_of(surface);
      const Profile::Lookup speed = developed_profile(grid, boundaries, surface, patch);
      // Its sign turns the normal inwards.
      const double rate = rate_of(grid, model, boundaries, patch, speed, normal);
      if (rate == 0) throw InputError(touches_no_fluid(patch));
      Vector<Profile::Lookup> unit;
      for (int axis = 0; axis < 3; ++axis)
        unit[axis] = [speed, factor = normal[axis] / rate](const Vector<double>& at) {
          return factor * speed(at);
        };
      patch.condition = fit(unit);
    }
  }
}

std::vector<std::string> forgotten_openings(const Case& setup) {
  std::vector<std::string> warnings;
  for (const ScalarCase& scalar : setup.scalars) {
    const Boundaries& own = scalar.boundaries;
    for (int surface = solid_surface + 1; surface < std::ssize(own.surfaces); ++surface) {
      if (!scalar.velocity.is_from_flow() || !own.surfaces[surface].front().citation.empty() ||
          !setup.part(0).boundaries.is_open(surface))
        continue;
      warnings.push_back(
          fmt::format("{}: the flow passes through '{}', but this scalar has no condition there, "
                      "so it is held back; give it a value or 'outflow'",
                      scalar.name, own.accounts[surface].name));
    }
  }
  return warnings;
}

void check_inlets(const Domain& domain) {
  const Case& setup = domain.setup();
  std::vector<std::string> problems;
  if (setup.follows_release_1) return;
  if (setup.flow) check_part(domain.grid, domain.parts.front().boundaries, true, true, problems);
  for (const ScalarCase& scalar : setup.scalars)
    check_part(domain.grid, scalar.boundaries, false, !scalar.velocity.is_at_rest(), problems);
  if (!problems.empty()) throw InputError(fmt::format("{}", fmt::join(problems, "\n")));
}

}  // namespace advecta::internal
