#include "solver/device_links.hpp"

#include <tuple>
#include <utility>

#include "parallel/threads.hpp"
#include "solver/locator.hpp"

namespace advecta::internal {
namespace {

/// The start of each of `count` groups of cells, and the end of the last.
template <class GroupOf>
std::vector<LinkStart> starts_of(const Links& links, Index count, GroupOf group_of) {
  std::vector<LinkStart> starts(count + 1);
  const auto after = [&](const Slot& slot) -> LinkStart& {
    return starts[group_of(slot.cell) + 1];
  };
  for (const Links::Link& link : links.links) ++after(link.slot).rule;
  for (const Links::Exchange& exchange : links.exchanges) ++after(exchange.slot).exchange;
  for (const Links::Swap& swap : links.swaps) ++after(swap.slot).swap;
  for (const Slot& donor : links.donors) ++after(donor).donor;
  for (Index group = 0; group < count; ++group) {
    starts[group + 1].rule += starts[group].rule;
    starts[group + 1].exchange += starts[group].exchange;
    starts[group + 1].swap += starts[group].swap;
    starts[group + 1].donor += starts[group].donor;
  }
  return starts;
}

/// `LinkTable::wall_words` and `wall_starts`.
std::pair<std::vector<FluidWord>, std::vector<LinkStart>> list_wall_cells(const Links& links,
                                                                          const Grid& grid,
                                                                          const Layout& layout) {
  Numbering places = grid.numbering();
  places.pitch = layout.pitch;
  const auto place_of = [&](Index cell) { return places.of(cell_at(layout.cells, cell)); };
  std::vector<FluidWord> words(layout.cell_values / FluidWord::cells + 1);
  const auto mark = [&](const Slot& slot) {
    const Index place = place_of(slot.cell);
    words[place / FluidWord::cells].fluid |= 1U << place % FluidWord::cells;
  };
  for (const Links::Link& link : links.links) mark(link.slot);
  for (const Links::Exchange& exchange : links.exchanges) mark(exchange.slot);
  for (const Links::Swap& swap : links.swaps) mark(swap.slot);
  for (const Slot& donor : links.donors) mark(donor);
  std::uint32_t count = 0;
  for (FluidWord& word : words) word.first = std::exchange(count, count + count_bits(word.fluid));
  std::vector<LinkStart> starts = starts_of(links, count, [&](Index cell) {
    const Index place = place_of(cell);
    return words[place / FluidWord::cells].number_at(place % FluidWord::cells);
  });
  return {std::move(words), std::move(starts)};
}

/// `convert(item)` for each item, with room for one more. Each thread has a copy of `convert`.
template <class Item, class Convert>
auto converted(const std::vector<Item>& items, Convert convert) {
  std::vector<std::invoke_result_t<Convert, Item>> result(items.size() + 1);
  result.pop_back();
  parallel_for(std::ssize(items), [&, convert](Index n) mutable { result[n] = convert(items[n]); });
  return result;
}

}  // namespace

template <class Real>
void DeviceLinks<Real>::set(Device<Real>& device, const Grid& grid, const Links& links,
                            Sweep<Real>& sweep) {
  const Layout& layout = sweep.layout;
  Locator places_of(all_models()[sweep.kernel.model], grid, layout, sweep.region.periodic);
  const bool unsteady = !links.unsteady.empty();
  const auto real = [](double x) { return static_cast<Real>(x); };
  const auto byte = [](int x) { return static_cast<std::uint8_t>(x); };
  accounts_.clear();
  for (const Links::Link& link : links.links) accounts_.insert(link.account);
  for (const Links::Exchange& exchange : links.exchanges) accounts_.insert(exchange.account);
  if (!links.bounces.empty()) accounts_.insert(solid_surface);
  LinkTable<Real>& table = sweep.links;
  table.rule_amplitudes = table.exchange_amplitudes = nullptr;
  table.rule_count = static_cast<int>(links.links.size());
  table.exchange_count = static_cast<int>(links.exchanges.size());
  table.donor_count = static_cast<int>(links.donors.size());

  rules_.on_host = converted(links.links, [&, places_of](const Links::Link& link) mutable {
    return LinkRule<Real>{places_of(link.slot.cell, link.slot.population), link.first_term,
                          real(link.constant)};
  });
  rules_.on_host.push_back({{}, static_cast<int>(links.terms.size()), 0});
  table.rules = rules_.upload(device, unsteady);
  bookings_.on_host = converted(links.links, [&](const Links::Link& link) {
    return Booking{link.outgoing, byte(link.account), byte(link.slot.population),
                   byte(links.donors[link.outgoing].population)};
  });
  table.bookings = bookings_.upload(device, false);
  terms_.on_host = converted(links.terms, [&](const auto& term) {
    return DonorWeight<Real>{term.donor, real(term.weight)};
  });
  table.terms = terms_.upload(device, unsteady);
  exchanges_.on_host = converted(links.exchanges, [&](const Links::Exchange& e) {
    return ExchangeRule<Real>{cell_at(layout.cells, e.slot.cell),
                              e.source,
                              e.outgoing,
                              byte(e.slot.population),
                              e.action,
                              byte(e.account),
                              real(e.amount),
                              real(e.rate),
                              real(e.share),
                              e.behind,
                              {real(e.wall.direct), real(e.wall.remote)}};
  });
  table.exchanges = exchanges_.upload(device, unsteady);
  swaps_.on_host = converted(links.swaps, [](const Links::Swap& swap) {
    return SwapRule{swap.source, swap.outgoing, swap.slot.population};
  });
  table.swaps = swaps_.upload(device, false);
  table.swap_count = static_cast<int>(links.swaps.size());
  // After its collision, a population lies where its opposite was read.
  donors_.on_host = converted(links.donors, [places_of](const Slot& donor) mutable {
    return places_of(donor.cell, opposite(donor.population));
  });
  table.donors = donors_.upload(device, false);
  row_starts_.on_host =
      starts_of(links, layout.rows(), [&](Index cell) { return cell / layout.cells[0]; });
  table.row_starts = row_starts_.upload(device, false);
  if (device.has_a_thread_for_each_cell()) {
    std::tie(wall_words_.on_host, wall_starts_.on_host) = list_wall_cells(links, grid, layout);
    table.wall_words = wall_words_.upload(device, false);
    table.wall_starts = wall_starts_.upload(device, false);
  }
  bounces_.on_host = converted(links.bounces, [&](const Links::Bounces& bounces) {
    const Index number = grid.numbering().of(cell_at(layout.cells, bounces.cell));
    return CellBounces{static_cast<std::uint32_t>(number), bounces.populations};
  });
  table.bounces = bounces_.upload(device, false);
  table.bounce_count = static_cast<int>(links.bounces.size());

  table.gains = gains_.reserve(device.arrays(), table.exchange_count);
  for (const int parity : {0, 1}) {
    table.saved[parity] = saved_[parity].reserve(device.arrays(), table.donor_count);
    if (sweep.form.medium.flow != nullptr)
      table.carried[parity] = carried_[parity].reserve(device.arrays(), table.donor_count);
  }
}

/// One copy spans all the changes, since many small ones would be slow on a GPU.
template <class Real>
void DeviceLinks<Real>::update(Device<Real>& device, const Links& links, LinkTable<Real>& table) {
  const Range changed{links.unsteady.front(), links.unsteady.back() + 1};
  table.rule_amplitudes = table.exchange_amplitudes = nullptr;
  if (!links.amplitudes.empty()) {
    amplitudes_.on_host.assign(
        links.exchanges.empty() ? links.links.size() : links.exchanges.size(), 0);
    for (std::size_t k = 0; k < links.amplitudes.size(); ++k)
      amplitudes_.on_host[links.unsteady[k]] = static_cast<Real>(links.amplitudes[k]);
    (links.exchanges.empty() ? table.rule_amplitudes : table.exchange_amplitudes) =
        amplitudes_.upload(device, true);
  }
  if (!links.exchanges.empty()) {
    for (const int number : links.unsteady) {
      exchanges_.on_host[number].amount = static_cast<Real>(links.exchanges[number].amount);
      exchanges_.on_host[number].rate = static_cast<Real>(links.exchanges[number].rate);
    }
    exchanges_.upload_again(device, changed);
    return;
  }
  for (const int number : links.unsteady) {
    const Links::Link& link = links.links[number];
    rules_.on_host[number].constant = static_cast<Real>(link.constant);
    terms_.on_host[link.first_term].weight = static_cast<Real>(links.terms[link.first_term].weight);
  }
  rules_.upload_again(device, changed);
  terms_.upload_again(
      device, {rules_.on_host[changed.first].first_term, rules_.on_host[changed.end].first_term});
}

template class DeviceLinks<float>;
template class DeviceLinks<double>;

}  // namespace advecta::internal
