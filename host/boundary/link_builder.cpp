// Every surface lies halfway along its links. With f the population that arrives, g the one that
// left along the same link, and e the equilibrium weights:
//
//   value, c           f = −g + (e + ē) c
//   wall, velocity u   f = g + e(u) − ē(u)
//   no flux, slip      f = the mirror image of what left
//   flux, transfer     the same, plus the link's share of the flux
//   outflow            f = what the cell inside the surface sends on
//   pressure           the same, with the density mirrored about the given one
#include "boundary/link_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "advecta/error.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {

using Type = Condition::Type;

LinkBuilder::LinkBuilder(const Plan& plan, int part)
    : plan_(plan),
      part_(plan.problem.parts[part]),
      scalar_(plan.scalar_of_part(part)),
      crossings_(plan.setup.part(part), plan.setup.grid),
      cells_(crossings_.boundary_cells()) {
  if (part_.carrier == Carrier::flow) flow_crossings_.emplace(plan.setup.part(0), plan.setup.grid);
}

const Links& LinkBuilder::build(double time) {
  time_ = time;
  last_weights_.reset();  // the scheme may have changed
  links_.links.clear();
  links_.terms.clear();
  links_.unsteady.clear();
  const int size = part_.scheme.model->size;
  for (const Index cell : cells_) {
    CellCrossings crossings;
    for (int i = 1; i < size; ++i) crossings[i] = crossings_.find({cell, i});
    const std::array<Supply, max_populations> supply = supplies(cell, crossings);
    for (int i = 1; i < size; ++i) {
      if (!crossings[i]) continue;
      if (is_unsteady(*crossings[i]->condition))
        links_.unsteady.push_back(static_cast<int>(links_.links.size()));
      evaluate(add_link({cell, i}, *crossings[i]), *crossings[i], supply[i]);
    }
    if (links_.terms.size() > std::numeric_limits<int>::max() / 2) {
      throw InputError(
          "geometry: the boundaries have more than 2^30 links; use a part of the scan");
    }
  }
  number_taps();
  return links_;
}

const Links& LinkBuilder::update(double time) {
  time_ = time;
  for (auto next = links_.unsteady.begin(); next != links_.unsteady.end();) {
    const Index cell = links_.links[*next].slot.cell;
    const auto end = std::find_if(next, links_.unsteady.end(),
                                  [&](int link) { return links_.links[link].slot.cell != cell; });
    // The steady crossings can be left out: a supply is shared among the links of one condition.
    CellCrossings crossings;
    for (const int link : std::span(next, end)) {
      const Slot& slot = links_.links[link].slot;
      crossings[slot.population] = crossings_.find(slot);
    }
    const std::array<Supply, max_populations> supply = supplies(cell, crossings);
    for (; next != end; ++next) {
      const int i = links_.links[*next].slot.population;
      evaluate(links_.links[*next], *crossings[i], supply[i]);
    }
  }
  return links_;
}

/// Through the equilibrium weights, a steady value or flux follows the velocity that carries it.
bool LinkBuilder::is_unsteady(const Condition& condition) const {
  if (condition.is_unsteady()) return true;
  const Type type = condition.type;
  if (type != Type::value && type != Type::flux && type != Type::transfer) return false;
  if (!flow_crossings_) return internal::is_unsteady(scalar_->velocity);
  return plan_.setup.flow->boundaries.any_condition(
      [](const Condition& of_flow) { return internal::is_unsteady(of_flow.velocity); });
}

const CellValues& LinkBuilder::weights_at(const Vector<double>& velocity) {
  if (!last_weights_ || last_weights_->first != velocity)
    last_weights_ = {velocity, part_.scheme.weights(velocity)};
  return last_weights_->second;
}

Vector<double> LinkBuilder::in_lattice_units(const VectorProfile& velocity,
                                             const Vector<double>& position) const {
  return scaled(
      {velocity[0](position, time_), velocity[1](position, time_), velocity[2](position, time_)},
      1 / plan_.units.speed());
}

/// A flow's velocity is known in advance only where its own condition gives it. Elsewhere zero is
/// taken, which is exact at a wall.
Vector<double> LinkBuilder::carrying_velocity(const Slot& slot,
                                              const Vector<double>& position) const {
  if (!flow_crossings_) return in_lattice_units(scalar_->velocity, position);
  const std::vector<Vector<int>>& of_flow = plan_.setup.flow->model->velocities;
  const auto same = std::ranges::find(of_flow, part_.scheme.model->velocities[slot.population]);
  // The flow's lattice may lack this link; its links along the axes come first.
  for (int i = 1; i < std::ssize(of_flow); ++i) {
    const bool along = dot(of_flow[i], part_.scheme.model->velocities[slot.population]) > 0;
    if (same != of_flow.end() ? i != same - of_flow.begin() : !along) continue;
    const std::optional<Crossing> crossing = flow_crossings_->find({slot.cell, i});
    if (crossing) return in_lattice_units(crossing->condition->velocity, position);
  }
  return {};
}

/// The flux through a side of the cell is shared among the links that cross that side, as their
/// weights are. That is how a linear profile carries it.
std::array<LinkBuilder::Supply, max_populations> LinkBuilder::supplies(
    Index cell, const CellCrossings& crossings) {
  const Model& model = *part_.scheme.model;
  std::array<Supply, max_populations> supply{};
  for (int side = 1; side < model.size; ++side) {
    const Vector<int>& normal = model.velocities[side];
    const std::optional<Crossing>& here = crossings[side];
    if (!here || dot(normal, normal) != 1 ||
        (here->type() != Type::flux && here->type() != Type::transfer))
      continue;

    const double amount = here->condition->amount(here->position, time_);
    const double rate = here->condition->rate(here->position, time_) / plan_.units.speed();
    if (rate < 0)
      throw InputError(fmt::format("{}: a rate of transfer is negative at ({:g})", scalar_->name,
                                   fmt::join(here->position, ", ")));
    if (here->type() == Type::transfer) given_values_.include(amount);
    const double flux = here->type() == Type::flux ? amount / plan_.units.speed() : rate * amount;

    Vector<double> sliding = carrying_velocity(
        {cell, side}, plan_.setup.grid.centre(cell_at(plan_.setup.grid.cells, cell)));
    for (int a = 0; a < 3; ++a) sliding[a] = normal[a] == 0 ? sliding[a] : 0;
    const CellValues weights = weights_at(sliding);
    const auto share = [&](int i) {
      const bool crosses = crossings[i] && crossings[i]->condition == here->condition &&
                           dot(model.velocities[i], normal) > 0;
      return crosses ? std::max(weights[i], 0.0) : 0;
    };
    double total = 0;
    for (int i = 1; i < model.size; ++i) total += share(i);
    for (int i = 1; i < model.size; ++i) {
      if (share(i) == 0) continue;
      supply[i] = {supply[i].flux + flux * share(i) / total,
                   supply[i].rate + rate * share(i) / total, share(i)};
    }
  }
  return supply;
}

void LinkBuilder::add_term(const Slot& tap, double weight) {
  links_.terms.push_back({0, weight});
  term_slots_.push_back(tap);
  ++links_.links.back().term_count;
}

/// With its taps, and those of their weights that never change.
Links::Link& LinkBuilder::add_link(const Slot& slot, const Crossing& crossing) {
  const Slot outgoing = crossing.is_mirror() ? crossings_.mirror_source(slot)
                                             : Slot{slot.cell, opposite(slot.population)};
  outgoing_slots_.push_back(outgoing);
  links_.links.push_back({slot, 0, static_cast<int>(links_.terms.size()), 0, crossing.surface});

  if (crossing.type() == Type::outflow) {
    add_term(crossings_.copy_source(slot, crossing.surface), 1);
  } else if (crossing.type() == Type::pressure) {
    const double weight = 2 * weights_at({})[slot.population];
    const Slot source = crossings_.copy_source(slot, crossing.surface);
    for (int i = 0; i < part_.scheme.model->size; ++i) {
      add_term({source.cell, i}, (i == source.population ? 1 : 0) - weight);
    }
  } else {
    add_term(outgoing, crossing.type() == Type::value ? -1 : 1);
  }
  return links_.links.back();
}

/// Sets what may depend on time: the constant, and a mirror's weight.
void LinkBuilder::evaluate(Links::Link& link, const Crossing& crossing, const Supply& supply) {
  const int in = link.slot.population;
  const int out = opposite(in);
  const Condition& condition = *crossing.condition;
  if (crossing.type() == Type::value) {
    const double value = condition.amount(crossing.position, time_);
    given_values_.include(value);
    const CellValues& e = weights_at(carrying_velocity(link.slot, crossing.position));
    link.constant = (e[in] + e[out]) * value;
  } else if (crossing.type() == Type::velocity || crossing.type() == Type::wall) {
    const CellValues& e = weights_at(in_lattice_units(condition.velocity, crossing.position));
    link.constant = e[in] - e[out];
  } else if (crossing.type() == Type::pressure) {
    const double sound_square = part_.scheme.temperature() * std::pow(plan_.units.speed(), 2);
    const double excess =
        condition.amount(crossing.position, time_) / (plan_.units.density * sound_square);
    link.constant = 2 * weights_at({})[in] * excess;
  } else if (crossing.is_mirror()) {
    // The value at the surface is (f + g)/(2 weight), and the link gains f − g = flux − rate ·
    // value.
    const double damping = 1 / (1 + supply.rate / (2 * supply.weight));
    link.constant = supply.flux * damping;
    links_.terms[link.first_term].weight = 1 - supply.rate / supply.weight * damping;
  }
}

/// A rule may read a cell just across a cut. Its owner is told to tap that too, and from then on
/// sends all the taps of that layer, which lie side by side. `tapped` has a bit for each
/// population.
void LinkBuilder::share_taps(std::span<std::uint32_t> tapped) {
  const Grid& grid = plan_.setup.grid;
  const Range own = grid.own_layers();
  const Index size = grid.layer_cells();
  const std::array edges{tapped.subspan(own.first * size, size),
                         tapped.subspan((own.end - 1) * size, size)};
  const std::array ghosts{tapped.subspan((own.first - 1) * size, size),
                          tapped.subspan(own.end * size, size)};
  const auto is_any = [](std::span<const std::uint32_t> bits) {
    return std::ranges::max(bits) != 0;
  };

  std::array<std::vector<std::uint32_t>, 2> wanted;
  for (const Side side : {below, above}) {
    wanted[side].resize(size);
    grid.ranks().receive(side, std::as_writable_bytes(std::span(wanted[side])));
    grid.ranks().send(side, std::as_bytes(ghosts[side]));
  }
  grid.ranks().finish_messages();
  for (const Side side : {below, above}) {
    links_.shared[side] = is_any(wanted[side]);
    std::ranges::transform(edges[side], wanted[side], edges[side].begin(), std::bit_or());
    if (is_any(ghosts[side])) grid.ranks().receive(side, std::as_writable_bytes(ghosts[side]));
    if (links_.shared[side]) grid.ranks().send(side, std::as_bytes(edges[side]));
  }
  grid.ranks().finish_messages();
}

void LinkBuilder::number_taps() {
  std::vector<Slot>& taps = links_.taps;
  if (!std::exchange(has_taps_, true)) {
    std::vector<std::uint32_t> tapped(cell_count(plan_.setup.grid.cells));
    for (const std::vector<Slot>* slots : {&term_slots_, &outgoing_slots_}) {
      for (const Slot& slot : *slots) tapped[slot.cell] |= 1U << slot.population;
    }
    if (plan_.setup.grid.is_slab()) share_taps(tapped);
    for (Index cell = 0; cell < std::ssize(tapped); ++cell) {
      for (int i = 0; tapped[cell] >> i != 0; ++i) {
        if ((tapped[cell] >> i) % 2 == 1) taps.push_back({cell, i});
      }
    }
  }
  const auto number = [&](const Slot& slot) {
    return static_cast<int>(std::ranges::lower_bound(taps, slot) - taps.begin());
  };
  parallel_for(std::ssize(term_slots_),
               [&](Index t) { links_.terms[t].tap = number(term_slots_[t]); });
  parallel_for(std::ssize(outgoing_slots_),
               [&](Index l) { links_.links[l].outgoing = number(outgoing_slots_[l]); });
  term_slots_ = std::vector<Slot>();
  outgoing_slots_ = std::vector<Slot>();
}

}  // namespace advecta::internal
