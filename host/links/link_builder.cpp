#include "links/link_builder.hpp"

#include <omp.h>

#include <algorithm>
#include <utility>

#include "advecta/error.hpp"
#include "boundary/curved_walls.hpp"
#include "links/donor_numbering.hpp"
#include "links/mirror_choice.hpp"

namespace advecta::internal {
namespace {

std::vector<Index> own_fluid_cells(const Grid& grid) {
  std::vector<Index> cells;
  const Range own = grid.own_rows().times(grid.cells[0]);
  for (Index cell = own.first; cell < own.end; ++cell) {
    if (!grid.is_solid(cell)) cells.push_back(cell);
  }
  return cells;
}

void check_link_count(std::size_t count) {
  if (count > std::numeric_limits<int>::max() / 2)
    throw InputError("geometry: the boundaries have more than 2^30 links; use a part of the scan");
}

/// Returns the new items in their new place.
template <class Item>
std::span<Item> extend(std::vector<Item>& items, const std::vector<Item>& more) {
  items.insert(items.end(), more.begin(), more.end());
  return std::span(items).last(more.size());
}

}  // namespace

LinkBuilder::LinkBuilder(std::shared_ptr<const Plan> plan, int part, bool is_sparse)
    : kept_plan_(std::move(plan)),
      plan_(*kept_plan_),
      part_(part),
      domain_(plan_.domain_of(part)),
      scalar_(plan_.scalar_of_part(part)),
      on_links_(plan_.parts[part].form.on_links),
      is_sparse_(is_sparse),
      openings_(plan_.parts[part].advection.openings),
      crossings_(*plan_.parts[part].regime.model, domain_.boundaries, domain_.grid),
      free_bounces_(*plan_.domain, part, *plan_.parts[part].regime.model, is_sparse),
      site_(plan_.parts[part].choice.scheme, plan_.units, crossings_),
      walls_(plan_, part, crossings_) {
  site_.carrying_velocity = std::bind_front(&LinkBuilder::carrying_velocity, this);
  site_.knows_velocity =
      scalar_ != nullptr && !scalar_->velocity.is_from_flow() && !scalar_->velocity.is_unsteady();
  site_.sigma = site_.scheme.sigma[Group::flux];
  site_.is_bounded = plan_.parts[part].form.bounded;
  site_.background = plan_.parts[part].form.background;
  if (domain_.drag) porous_.emplace(plan_.problem.parts[part]);
  if (scalar_ != nullptr && scalar_->velocity.is_from_flow()) {
    flow_walls_.emplace(plan_, 0,
                        flow_crossings_.emplace(*plan_.setup().part(0).model,
                                                plan_.domain_of(0).boundaries, plan_.grid()));
  }
}

/// Each further thread has a builder of its own, for a share of the cells.
const Links& LinkBuilder::build(double time, const MediumCells* rates) {
  const std::vector<Index> cells =
      porous_ ? own_fluid_cells(plan_.grid()) : crossings_.boundary_cells();
  const Index shares = std::clamp<Index>(std::ssize(cells) / 256, 1, omp_get_max_threads());
  std::vector<std::unique_ptr<LinkBuilder>> helpers(shares);
  parallel_for(shares, [&](Index k) {
    if (k > 0) helpers[k] = std::make_unique<LinkBuilder>(kept_plan_, part_, is_sparse_);
    const Range own{std::ssize(cells) * k / shares, std::ssize(cells) * (k + 1) / shares};
    (k > 0 ? *helpers[k] : *this)
        .start_with(std::span(cells).subspan(own.first, own.size()), time, rates);
  });
  for (Index k = 1; k < shares; ++k) append(*std::exchange(helpers[k], nullptr));
  number_donors();
  return links_;
}

void LinkBuilder::start_with(std::span<const Index> cells, double time, const MediumCells* rates) {
  site_.time = time;
  rates_ = rates;
  links_ = {};
  outlet_sides_.clear();
  reactive_sides_.clear();
  for (const Index cell : cells) {
    add_cell(cell);
    check_link_count(wanted_.size());
  }
  rates_ = nullptr;
}

void LinkBuilder::append(const LinkBuilder& later) {
  check_link_count(wanted_.size() + later.wanted_.size());
  const auto donors = static_cast<int>(wanted_.size());
  const auto terms = static_cast<int>(links_.terms.size());
  const auto rules = static_cast<int>(on_links_ ? links_.exchanges.size() : links_.links.size());
  for (Links::Link& link : extend(links_.links, later.links_.links)) {
    link.first_term += terms;
    link.outgoing += donors;
  }
  for (Links::WeightedDonor& term : extend(links_.terms, later.links_.terms)) term.donor += donors;
  for (Links::Exchange& exchange : extend(links_.exchanges, later.links_.exchanges)) {
    for (int* donor : {&exchange.source, &exchange.outgoing, &exchange.behind}) *donor += donors;
  }
  for (Links::Swap& swap : extend(links_.swaps, later.links_.swaps)) {
    for (int* donor : {&swap.source, &swap.outgoing}) *donor += donors;
  }
  for (int& number : extend(links_.unsteady, later.links_.unsteady)) number += rules;
  extend(links_.bounces, later.links_.bounces);
  extend(wanted_, later.wanted_);
  extend(outlet_sides_, later.outlet_sides_);
  extend(reactive_sides_, later.reactive_sides_);
  given_values_ = given_values_ + later.given_values_;
}

LinkBuilder::CellCrossings LinkBuilder::crossings_of(Index cell, std::uint32_t links) const {
  CellCrossings crossings;
  for (int i = 1; i < site_.scheme.model->size; ++i) {
    if ((links >> i) % 2 == 1) crossings[i] = crossings_.find({cell, i});
  }
  return crossings;
}

void LinkBuilder::add_cell(Index cell) {
  const Cell place = cell_at(plan_.grid().cells, cell);
  const std::uint32_t closed = crossings_.of_cell(cell);
  may_bounce_ = free_bounces_.possible(place);
  bounces_ = closed & free_bounces_.certain(place);
  if (bounces_ != closed) add_rules(cell, closed & ~bounces_);
  if (bounces_ != 0 && scalar_ == nullptr) links_.bounces.push_back({cell, bounces_});
  if (porous_) add_porous_links(cell, closed);
}

/// What they take of the momentum counts as a force on the solid.
void LinkBuilder::add_porous_links(Index cell, std::uint32_t closed) {
  const Vector<int>& cells = plan_.grid().cells;
  const Model& model = *site_.scheme.model;
  for (int i = 1; i < model.size; ++i) {
    if ((closed >> i) % 2 == 1) continue;
    Cell behind = cell_at(cells, cell);
    for (int a = 0; a < 3; ++a) behind[a] = shifted(behind[a], -model.velocities[i][a], cells[a]);
    const Slot sent{dense_index(cells, behind), i};
    const Slot own{cell, opposite(i)};
    if (const double share = porous_.value().passing(cell, sent.cell, model.velocities[i]);
        share < 1)
      store_rule({cell, i}, {0, {{sent, share}, {own, 1 - share}}}, solid_surface, own);
  }
}

/// In porous matter a boundary's link lets only its share pass too, unless the flow through it is
/// given.
void LinkBuilder::slow_rule() {
  const auto [cell, i] = site_.slot;
  const double share = porous_.value().passing(cell, cell, site_.scheme.model->velocities[i]);
  if (share == 1 || site_.crossing.condition->velocity() != nullptr) return;
  for (LinearSum* sum : {static_cast<LinearSum*>(&rule_), &rule_.borrowed}) {
    sum->constant *= share;
    for (LinearSum::Donor& donor : sum->donors) donor.weight *= share;
  }
  rule_.donors.push_back({site_.reverse(), 1 - share});
}

void LinkBuilder::add_rules(Index cell, std::uint32_t links) {
  const std::size_t earlier = links_.exchanges.size();
  visit_links(cell, crossings_of(cell, links), [&] {
    if (!on_links_ || !add_exchange()) add_link();
    note_side();
  });
  const std::span added = std::span(links_.exchanges).subspan(earlier);
  double shares = 0;
  for (const Links::Exchange& exchange : added) shares += exchange.share;
  for (Links::Exchange& exchange : added) exchange.share /= shares > 0 ? shares : 1;

  if (!loans_.account) return;
  const Slot rest{cell, 0};
  if (on_links_) {
    // The scalar's value stays, but the budget must see what its weight gives away.
    links_.exchanges.push_back({.slot = rest,
                                .action = Action::copy,
                                .account = *loans_.account,
                                .source = want(rest),
                                .outgoing = want(rest),
                                .behind = want(rest)});
    return;
  }
  if (loans_.is_unsteady) links_.unsteady.push_back(static_cast<int>(links_.links.size()));
  loans_.sum.donors.push_back({rest, 1});
  store_rule(rest, loans_.sum, *loans_.account, rest);
}

void LinkBuilder::note_side() {
  const Crossing& crossing = site_.crossing;
  const Vector<int>& c = site_.scheme.model->velocities[site_.slot.population];
  if (scalar_ == nullptr || dot(c, c) != 1) return;
  const int axis = std::abs(c[1] + 2 * c[2]);
  if (const Expression* flux = crossing.condition->reaction())
    reactive_sides_.push_back(
        {site_.slot.cell, axis, flux, crossing.account,
         walls_.true_area(site_.slot, crossing, false),
         rates_ != nullptr
             ? site_.sigma * rates_->even_sigma[domain_.grid.number_of(site_.slot.cell)]
             : 0});
  if (crossing.condition->passage() != Passage::open) return;
  outlet_sides_.push_back({cell_at(plan_.grid().cells, site_.slot.cell),
                           2 * axis + (c[axis] < 0 ? 1 : 0), crossing.surface, crossing.position,
                           crossing.condition, crossing.account});
}

/// Across a face, or else the greatest along the link's axes.
double LinkBuilder::diffusivity_at(const Slot& slot, const Crossing& crossing) const {
  if (!domain_.materials) return domain_.transport;
  const Vector<int>& c = site_.scheme.model->velocities[slot.population];
  const bool has_one_normal = crossing.surface < solid_surface && !crossing.is_contested;
  double most = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (has_one_normal ? axis == crossing.surface / 2 : c[axis] != 0)
      most = std::max(
          most, domain_.materials->diffusivity_along(axis, domain_.grid.number_of(slot.cell)));
  }
  return most;
}

const Links& LinkBuilder::update(double from, double to) {
  const auto amounts_at = [&](double time) {
    update(time);
    std::vector<double> amounts;
    for (const int n : links_.unsteady)
      amounts.push_back(on_links_ ? links_.exchanges[n].amount : links_.links[n].constant);
    return amounts;
  };
  std::vector<double> amplitudes = amounts_at(to);
  std::ranges::transform(amplitudes, amounts_at(from), amplitudes.begin(), std::minus());
  links_.amplitudes = std::move(amplitudes);
  return links_;
}

const Links& LinkBuilder::update_to_mean(std::span<const Instant> nodes) {
  std::vector<double*> numbers;
  for (const int n : links_.unsteady) {
    if (on_links_) {
      numbers.insert(numbers.end(), {&links_.exchanges[n].amount, &links_.exchanges[n].rate});
    } else {
      Links::Link& link = links_.links[n];
      numbers.insert(numbers.end(), {&link.constant, &links_.terms[link.first_term].weight});
    }
  }
  // As a running mean, a number that does not change keeps its bits.
  std::vector<double> means(numbers.size());
  double total = 0;
  for (const auto [time, weight] : nodes) {
    update(time);
    total += weight;
    for (std::size_t k = 0; k < means.size() && total > 0; ++k)
      means[k] += weight / total * (*numbers[k] - means[k]);
  }
  for (std::size_t k = 0; k < means.size(); ++k) *numbers[k] = means[k];
  return links_;
}

const Links& LinkBuilder::update(double time) {
  site_.time = time;
  links_.amplitudes.clear();
  const auto slot_of = [&](int number) {
    return on_links_ ? links_.exchanges[number].slot : links_.links[number].slot;
  };
  for (auto next = links_.unsteady.begin(); next != links_.unsteady.end();) {
    const Index cell = slot_of(*next).cell;
    const auto end = std::find_if(next, links_.unsteady.end(),
                                  [&](int number) { return slot_of(number).cell != cell; });
    // The steady crossings can be left out, since a supply is shared among the links of one
    // condition. Only the rest population has to know what all of them borrow.
    const bool lends = slot_of(*(end - 1)).population == 0;
    CellCrossings crossings =
        lends ? crossings_of(cell, crossings_.of_cell(cell)) : CellCrossings();
    for (auto link = next; link != end && !lends; ++link)
      crossings[slot_of(*link).population] = crossings_.find(slot_of(*link));
    visit_links(cell, crossings, [&] {
      if (on_links_) return write_amounts(links_.exchanges[*next++]);
      write_rule();
      if (slot_of(*next) != site_.slot) return;
      Links::Link& link = links_.links[*next++];
      link.constant = rule_.constant;
      links_.terms[link.first_term].weight = rule_.donors.front().weight;
    });
    if (lends) links_.links[*next++].constant = loans_.sum.constant;
  }
  return links_;
}

/// Moves the site to each crossing of a cell in turn.
template <class Visit>
void LinkBuilder::visit_links(Index cell, const CellCrossings& crossings, Visit visit) {
  const std::array<Share, max_populations> shares = share_supplies(cell, crossings);
  loans_ = {};
  for (int i = 1; i < site_.scheme.model->size; ++i) {
    const std::optional<Crossing>& crossing = crossings[i];
    if (!crossing) continue;
    site_.slot = {cell, i};
    site_.crossing = *crossing;
    if (rates_ != nullptr)
      site_.sigma = rates_->odd_sigma_along(face_of_link(i) / 2, domain_.grid.number_of(cell));
    const Condition& condition = *crossing->condition;
    site_.wall =
        condition.follows_curves() ? wall_of(site_.slot, *crossing) : Wall{crossing->position};
    site_.supply = shares[i].supply;
    site_.supply_weight = shares[i].weight;
    if (!condition.is_mirror())
      given_values_ = given_values_ + condition.pull(site_.wall.position, site_.time);
    visit();
  }
}

Wall LinkBuilder::wall_of(const Slot& slot, const Crossing& crossing) {
  return walls_.at(slot, crossing, is_unsteady(*crossing.condition));
}

void LinkBuilder::write_rule() {
  rule_.constant = 0;
  rule_.donors.clear();
  rule_.borrowed = {};
  site_.crossing.condition->write_rule(site_, rule_);
  if (porous_) slow_rule();
  if (rule_.borrowed.donors.empty()) return;
  rule_.constant += rule_.borrowed.constant;
  loans_.sum.constant -= rule_.borrowed.constant;
  for (const auto& [slot, weight] : rule_.borrowed.donors) {
    rule_.donors.push_back({slot, weight});
    loans_.sum.donors.push_back({slot, -weight});
  }
  loans_.account = site_.crossing.account;
  loans_.is_unsteady = loans_.is_unsteady || site_.crossing.condition->is_unsteady();
}

void LinkBuilder::add_link() {
  const Condition& condition = *site_.crossing.condition;
  write_rule();
  const std::uint32_t link = 1U << site_.slot.population;
  if (is_unsteady(condition)) {
    links_.unsteady.push_back(static_cast<int>(links_.links.size()));
  } else if ((may_bounce_ & link) != 0 && rule_.constant == 0 && rule_.donors.size() == 1 &&
             rule_.donors.front().slot == site_.reverse() && rule_.donors.front().weight == 1) {
    if (site_.crossing.surface == solid_surface) bounces_ |= link;
    return;
  }
  store_rule(site_.slot, rule_, site_.crossing.account,
             condition.is_mirror() ? rule_.donors.front().slot : site_.reverse());
}

void LinkBuilder::store_rule(const Slot& slot, const LinearSum& sum, int account,
                             const Slot& outgoing) {
  links_.links.push_back({slot, sum.constant, static_cast<int>(links_.terms.size()),
                          static_cast<int>(sum.donors.size()), account, want(outgoing)});
  for (const auto& [donor, weight] : sum.donors) links_.terms.push_back({want(donor), weight});
}

/// Whether the flow that weighs a link has its wall elsewhere than halfway.
bool LinkBuilder::flow_borrows(const Slot& slot) {
  if (!flow_crossings_ || !flow_walls_ || is_in_solid(slot.cell)) return false;
  const Crossing crossing = flow_crossings_->find(slot).value();
  return crossing.condition->follows_curves() && flow_walls_->at(slot, crossing).distance != 0.5;
}

/// False if the link only returns a value, which the plain rule of a mirror does faster.
bool LinkBuilder::add_exchange() {
  const Crossing& crossing = site_.crossing;
  const Condition& condition = *crossing.condition;
  const bool pulls = condition.passage() == Passage::either;
  Links::Exchange exchange{site_.slot, static_cast<const ScalarCondition&>(condition).action(),
                           crossing.account};
  const bool borrows = flow_borrows(site_.slot);
  if (borrows) loans_.account = crossing.account;
  Slot source = site_.reverse();
  // The fluid and a solid that conducts have unlike weights, so they trade nothing along a wall.
  Slot image = exchange.action == Action::hold ? source : crossings_.mirror_source(site_.slot);
  const bool is_true_image =
      !flow_crossings_ || is_in_solid(image.cell) == is_in_solid(site_.slot.cell);
  if (!is_true_image) image = source;
  // Values that return as they left carry no diffusive flux, and cannot add to Σ f²/F. A copy from
  // the cell inside, as in the plain form, is unstable on a lattice with diagonals.
  if (lets_out(exchange.action)) source = image;
  if (exchange.action == Action::reflect) {
    const MirrorChoice mirror =
        !flow_crossings_ ? choose_mirror(site_, image, openings_)
        : is_in_solid(site_.slot.cell)
            ? MirrorChoice{Action::reflect, image, true}
            : choose_mirror(site_, image, *flow_crossings_, openings_, borrows);
    if (mirror.is_copy && !pulls && is_true_image && mirror.source == image) return false;
    if (is_sparse_ && flow_crossings_ && mirror.action == Action::reflect && !pulls) {
      links_.swaps.push_back({site_.slot, want(mirror.source), want(site_.reverse())});
      return true;
    }
    exchange.action = mirror.action;
    source = mirror.source;
  }
  if (exchange.action == Action::hold)
    exchange.wall = interpolate_held_value(site_, plan_.parts[part_].form.follows_flux());
  const bool looks_behind = exchange.wall.remote != 0;
  exchange.source = want(looks_behind ? site_.away() : source);
  exchange.behind = want(looks_behind ? site_.wall.behind.value() : site_.reverse());
  exchange.outgoing = want(site_.reverse());
  // At rest, the finite volumes that rounds solve keep the bounds by themselves.
  const Part& part = plan_.problem.parts[scalar_->index];
  const bool is_monotone =
      (part.settles || part.value_is_at_rest) && scalar_->velocity.is_at_rest();
  exchange.share = pulls && !is_monotone ? site_.weights({})[site_.slot.population] : 0;
  write_amounts(exchange);
  // Finite volumes let 4σ P (amount − c) diffuse along a link. The cap allows twice that. A wall
  // that draws on the link behind needs none, and nor does a fluid at rest without bounds.
  if (exchange.action == Action::hold && !looks_behind &&
      (site_.is_bounded || !scalar_->velocity.is_at_rest()))
    exchange.rate =
        8 * site_.sigma *
        (rates_ != nullptr ? 1 : diffusivity_at(site_.slot, crossing) / domain_.transport);
  if (condition.is_unsteady()) links_.unsteady.push_back(static_cast<int>(links_.exchanges.size()));
  links_.exchanges.push_back(exchange);
  return true;
}

void LinkBuilder::write_amounts(Links::Exchange& exchange) const {
  const Condition& condition = *site_.crossing.condition;
  const Profile* level = condition.level() != nullptr ? condition.level() : condition.returning();
  exchange.amount =
      level != nullptr ? site_.evaluate(*level) - site_.background : site_.supply.flux;
  if (level == nullptr) exchange.rate = site_.supply.rate;
}

/// Through the equilibrium weights, a steady value or flux follows the velocity that carries it.
bool LinkBuilder::is_unsteady(const Condition& condition) const {
  if (condition.is_unsteady()) return true;
  if (scalar_ == nullptr || on_links_ || condition.passage() != Passage::either) return false;
  if (!flow_crossings_) return scalar_->velocity.is_unsteady();
  return plan_.domain_of(0).boundaries.any_condition(
      [](const Condition& c) { return c.velocity() != nullptr && c.is_unsteady(); });
}

/// Returns a number that stands for the donor until `number_donors`.
int LinkBuilder::want(const Slot& donor) {
  if (wanted_.empty() || wanted_.back() != donor) wanted_.push_back(donor);
  return static_cast<int>(wanted_.size()) - 1;
}

void LinkBuilder::number_donors() {
  list_donors(plan_.grid(), wanted_, links_);
  const DonorFinder number_of(plan_.grid(), links_.donors);
  const auto renumber = [&](int& donor) { donor = number_of(wanted_[donor]); };
  parallel_for(std::ssize(links_.terms), [&](Index t) { renumber(links_.terms[t].donor); });
  parallel_for(std::ssize(links_.links), [&](Index l) { renumber(links_.links[l].outgoing); });
  parallel_for(std::ssize(links_.exchanges), [&](Index e) {
    renumber(links_.exchanges[e].source);
    renumber(links_.exchanges[e].behind);
    renumber(links_.exchanges[e].outgoing);
  });
  parallel_for(std::ssize(links_.swaps), [&](Index s) {
    renumber(links_.swaps[s].source);
    renumber(links_.swaps[s].outgoing);
  });
  wanted_ = std::vector<Slot>();
}

}  // namespace advecta::internal
