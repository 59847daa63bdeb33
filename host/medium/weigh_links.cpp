#include "medium/weigh_links.hpp"

#include <bit>
#include <cmath>

#include "advecta/error.hpp"

namespace advecta::internal {
namespace {

using Detour = WeighingTables::Detour;

std::vector<Detour> detours_of(const Vector<int>& c) {
  constexpr std::array factorial{1.0, 1.0, 2.0, 6.0};
  const int axes = dot(c, c);
  std::vector<Detour> detours;
  for (int axis = 0; axis < 3; ++axis) {
    for (int taken = 0; taken < 8 && c[axis] != 0; ++taken) {
      Vector<int> owner{};
      for (int a = 0; a < 3; ++a) owner[a] = a == axis ? 0 : c[a] * ((taken >> a) % 2);
      const int before = dot(owner, owner);
      if (before != std::popcount(static_cast<unsigned>(taken))) continue;
      owner[axis] = std::min(c[axis], 0);
      detours.push_back(
          {axis, owner,
           c[axis] * factorial.at(before) * factorial.at(axes - 1 - before) / factorial.at(axes)});
    }
  }
  return detours;
}

/// The factor of (c·u)² in each weight. With −|u|²/4 on the axes, the second moments gain u ⊗ u.
/// They are zero on a lattice without diagonals, which cannot do that.
CellValues square_factors(const Model& model) {
  double mixed = 0;
  double straight = 0;
  for (const Vector<int>& c : model.velocities) {
    mixed += c[0] * c[0] * c[1] * c[1];
    straight += dot(c, c) > 1 ? c[0] * c[0] : 0;
  }
  CellValues factors{};
  for (int i = 1; i < model.size && mixed > 0; ++i) {
    const Vector<int>& c = model.velocities[i];
    factors[i] = dot(c, c) > 1 ? 1 / (2 * mixed) : (1.5 - straight / (2 * mixed)) / 2;
  }
  return factors;
}

/// The factor of c·u in each weight.
CellValues linear_factors(const Scheme& scheme) {
  Scheme linear = scheme;
  linear.parameters[Parameter::d2] = linear.parameters[Parameter::d3] = 0;
  CellValues factors{};
  for (int i = 1; i < scheme.model->size; ++i) {
    const Vector<int>& c = scheme.model->velocities[i];
    const CellValues w = linear.weights({1.0 * c[0], 1.0 * c[1], 1.0 * c[2]});
    factors[i] = (w[i] - w[opposite(i)]) / (2 * dot(c, c));
  }
  return factors;
}

WeighingTables tables_of(const Scheme& scheme) {
  const Model& model = *scheme.model;
  WeighingTables tables{model.size, {}, scheme.weights(), linear_factors(scheme)};
  const CellValues squares = square_factors(model);
  for (int i = 1; i < model.size; ++i) {
    const Vector<int>& c = tables.velocities[i] = model.velocities[i];
    // Near a wall an axis carries more than its factor says, so a small one must not divide.
    const double linear =
        dot(c, c) == 1 ? std::max(std::abs(tables.linear[i]), 0.05) : tables.linear[i];
    tables.curvature[i] = std::abs(linear) > 1e-6 ? squares[i] / (linear * linear) : 0;
    if (!is_forward(i) || dot(c, c) == 1) continue;
    WeighingTables::Diagonal& diagonal = tables.diagonals.add({i, bit_around(c)});
    for (const Detour& detour : detours_of(c)) {
      diagonal.detours.add(detour);
      Vector<int> end = detour.owner;
      ++end[detour.axis];
      diagonal.cells |= bit_around(detour.owner) | bit_around(end);
      tables.crossing[detour.axis].add(
          {i, {-detour.owner[0], -detour.owner[1], -detour.owner[2]}, detour.share});
    }
  }
  return tables;
}

}  // namespace

void lay_out_links(const Scheme& scheme, const Grid& own, Precision precision, Medium& medium) {
  medium.lay_out(own, *scheme.model, false, precision);
  const WeighingTables tables = tables_of(scheme);
  for (int i = 0; i < tables.size; ++i) {
    medium.at_rest[i] = tables.at_rest[i] * medium.unit;
    medium.curvature[i] = tables.curvature[i] / medium.unit;
  }
}

LinkWeigher::LinkWeigher(ArrayDevice& device, const Scheme& scheme, const Grid& fluid,
                         const Grid& own, double scale, const Medium& medium)
    : device_(device),
      ranks_(fluid.ranks()),
      tables_(device, std::vector{tables_of(scheme)}),
      is_too_fast_(device, 1),
      forward_(device, fluid, scheme.model->size / 2 + 1, medium.links.precision()),
      has_diagonals_(scheme.model->has_diagonals()),
      has_own_solid_(own.solid != fluid.solid),
      task_{.tables = tables_.data(),
            .places = medium.layout,
            .unit = medium.unit,
            .scale = scale / medium.unit,
            .forward = forward_.all(),
            .is_too_fast = is_too_fast_.data()} {
  if (has_own_solid_ && own.solid) own_solid_.assign(device, *own.solid);
}

void LinkWeigher::weigh(const SideView& sides, AnyArray links) {
  using Pass = WeighLinks::Pass;
  task_.sides = sides;
  task_.own = sides.region;
  if (has_own_solid_) task_.own.solid = own_solid_.data();
  task_.places.numbers = sides.numbers;
  task_.links = links;
  for (const Pass pass : {Pass::diagonals, Pass::axes, Pass::widening, Pass::links}) {
    if (pass == Pass::diagonals && !has_diagonals_) continue;
    task_.pass = pass;
    device_.run(sides.own_cells.size(), task_);
    if (pass != Pass::links) forward_.fill_ghosts();
  }
  if (ranks_.max(is_too_fast_.read(device_, 1).front()) > 0)
    throw InputError("its velocity is too fast for the lattice; shorten time.step");
}

void weigh_links(const Scheme& scheme, const Grid& grid, const Vector<double>& velocity,
                 Precision precision, Medium& medium) {
  medium.lay_out(grid, *scheme.model, true, precision);
  const CellValues w = scheme.weights(scaled(velocity, 1 / medium.unit));
  for (int i = 0; i < scheme.model->size; ++i) {
    medium.at_rest[i] = medium.unit * (w[i] + w[opposite(i)]) / 2;
    const double v = medium.unit * (w[i] - w[opposite(i)]) / 2;
    // Sparse storage has a solid, so it is at rest.
    for (Index n = 0; n < medium.layout.array_size && is_forward(i) && v != 0; ++n)
      medium.links.set(medium.layout.to_flux[i] + n, v);
  }
}

/// The moments are orthogonal, so each parameter is a projection.
void match_link_equilibrium(Scheme& scheme) {
  const Model& model = *scheme.model;
  const CellValues factors = square_factors(model);
  CellValues wanted = scheme.weights();  // at a unit speed along x, but for its odd part
  for (int i = 1; i < model.size; ++i) {
    const Vector<int>& c = model.velocities[i];
    const double added = factors[i] * c[0] * c[0] - (dot(c, c) == 1 ? 0.25 : 0);
    wanted[i] += added;
    wanted[0] -= added;
  }
  scheme.parameters[Parameter::d2] = scheme.parameters[Parameter::d3] = 0;
  for (const auto& [parameter, group] :
       {std::pair(Parameter::a, Group::energy_square), {Parameter::b, Group::stress_energy}}) {
    if (!model.has(parameter)) continue;
    const auto k = std::ranges::find(model.groups, group) - model.groups.begin();
    const double target =
        std::inner_product(wanted.begin(), wanted.end(), model.matrix[k].begin(), 0.0);
    solve_for(
        scheme, parameter,
        [k](const Scheme& s) {
          return s.equilibrium_moments(1, {1, 0, 0})[k];
        },
        target);
  }
}

}  // namespace advecta::internal
