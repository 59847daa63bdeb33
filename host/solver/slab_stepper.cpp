#include "solver/slab_stepper.hpp"

#include <algorithm>
#include <cstdlib>
#include <string_view>

namespace advecta::internal {

namespace {

/// An MPI library may claim support for CUDA that its transport lacks.
bool staging_is_forced() {
  const char* text = std::getenv("ADVECTA_MPI_STAGING");
  return text != nullptr && *text != '\0' && std::string_view(text) != "0";
}

}  // namespace

template <class Real>
SlabStepper<Real>::SlabStepper(const Grid& grid, Device<Real>& device)
    : grid_(grid),
      partition_(grid.partition()),
      device_(device),
      sends_from_gpu_(grid.ranks().reaches_gpu_memory() && !staging_is_forced()) {}

template <class Real>
void SlabStepper<Real>::set_links(int part, const Links& links) {
  Donors& donors = donors_[part] = {{}, links.shared};
  for (Index layer = 0; layer <= grid_.cells[partition_.layer_axis()]; ++layer) {
    donors.layer_starts.push_back(
        std::ranges::lower_bound(links.donors,
                                 Slot{partition_.rows_of(layer, 1).first * grid_.cells[0], 0}) -
        links.donors.begin());
  }
}

template <class Real>
void SlabStepper<Real>::step(const Stage<Real>& stage, const Stage<Real>& next, int parity) {
  const std::span<const Sweep<Real>> sweeps = stage.sweeps;
  Index reach = 1;
  std::vector<Message> messages;
  for (int part = 0; part < std::ssize(sweeps); ++part) {
    reach = std::max<Index>(reach, sweeps[part].layout.reach);
    list_messages(part, sweeps[part], parity, messages);
  }
  const Range own = partition_.own_layers();
  const Range interior{own.first + reach, std::max(own.first + reach, own.end - reach)};
  update(stage, parity, {own.first, interior.first});
  update(stage, parity, {interior.end, own.end});
  device_.wait();

  Ranks& ranks = grid_.ranks();
  if (Staging* staging = device_.staging(); staging == nullptr) {
    post(messages);
    constexpr Index pieces = 4;
    for (Index i = 0; i < pieces; ++i) {
      update(stage, parity,
             {interior.first + interior.size() * i / pieces,
              interior.first + interior.size() * (i + 1) / pieces});
      ranks.tend_messages();
    }
  } else {
    update(stage, parity, interior);  // only queued
    sends_from_gpu_ ? post(messages) : trade_through(*staging, messages);
  }
  ranks.finish_messages();
  for (const Sweep<Real>& sweep : next.sweeps) device_.apply_rules(sweep, 1 - parity);
}

template <class Real>
Range SlabStepper<Real>::donors_in(int part, Range layers) const {
  const auto found = donors_.find(part);
  if (found == donors_.end()) return {};
  return {found->second.layer_starts[layers.first], found->second.layer_starts[layers.end]};
}

template <class Real>
void SlabStepper<Real>::update(const Stage<Real>& stage, int parity, Range layers) {
  if (layers.size() > 0) device_.update(stage, parity, partition_.rows_of(layers));
}

template <class Real>
void SlabStepper<Real>::list_messages(int part, const Sweep<Real>& sweep, int parity,
                                      std::vector<Message>& list) const {
  const Layout& layout = sweep.layout;
  const int axis = partition_.layer_axis();
  const Range own = partition_.own_layers();
  const Index stride = axis == 2 ? layout.plane_stride : layout.pitch;
  const auto add = [&](Side side, bool outgoing, Real* values, Range range) {
    if (range.size() == 0) return;
    list.push_back(
        {side, outgoing, std::as_writable_bytes(std::span(values + range.first, range.size()))});
  };

  for (const Side side : {below, above}) {
    const int outward = side == above ? 1 : -1;
    const Index cut = side == above ? own.end : own.first;
    const Index edge = side == above ? cut - 1 : cut;
    Cell last{};
    last[axis] = static_cast<int>(edge);
    if (sweep.region.leaves(last, axis, outward)) continue;

    for (int i = 0; i < layout.size; ++i) {
      const int c = layout.velocities()[i][axis];
      if (c == 0) continue;
      // Where the next step looks for population i, in the layers that it reached across the cut.
      Real* slot = address(sweep.populations + layout.link_offset[1 - parity][i], 0);
      if (layout.is_sparse()) {
        // That covers the entries of closed links too, which their rules then set again.
        const Index layer = (parity == 0) == (c > 0) ? cut - 1 : cut;
        add(side, c * outward > 0, slot, grid_.fluid->of_rows(partition_.rows_of(layer, 1)));
      } else {
        const Index first = cut + std::min(c, 0) + home_shift(i, layout.velocities()[i])[axis];
        add(side, c * outward > 0, slot, Range{first, first + std::abs(c)}.times(stride));
      }
    }
    for (Real* saved : {sweep.links.saved[parity], sweep.links.carried[parity]}) {
      if (saved == nullptr) continue;
      if (donors_.at(part).shared[side]) add(side, true, saved, donors_in(part, {edge, edge + 1}));
      add(side, false, saved, donors_in(part, {edge + outward, edge + outward + 1}));
    }
  }
}

template <class Real>
void SlabStepper<Real>::post(std::span<const Message> messages) {
  for (const auto& [side, outgoing, bytes] : messages) {
    outgoing ? grid_.ranks().send(side, bytes) : grid_.ranks().receive(side, bytes);
  }
}

template <class Real>
void SlabStepper<Real>::trade_through(Staging& staging, std::span<const Message> messages) {
  std::size_t total = 0;
  for (const Message& message : messages) total += message.bytes.size();
  std::byte* free = staging.pinned(total);
  std::vector<Message> staged;
  for (const auto& [side, outgoing, bytes] : messages) {
    staged.push_back({side, outgoing, {free, bytes.size()}});
    if (outgoing) staging.to_host(free, bytes);
    free += bytes.size();
  }
  staging.wait();
  post(staged);
  grid_.ranks().finish_messages();
  for (std::size_t i = 0; i < messages.size(); ++i) {
    if (!messages[i].outgoing) staging.to_device(messages[i].bytes, staged[i].bytes.data());
  }
  staging.wait();
}

template class SlabStepper<float>;
template class SlabStepper<double>;

}  // namespace advecta::internal
