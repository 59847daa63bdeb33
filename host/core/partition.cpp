#include "core/partition.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"

namespace advecta::internal {
namespace {

std::shared_ptr<const Partition::Cuts> cuts_at(Ranks& ranks, std::vector<int> layers) {
  const int offset = layers[ranks.in_run().rank] - Partition::ghost_layers;
  return std::make_shared<Partition::Cuts>(Partition::Cuts{&ranks, std::move(layers), offset});
}

}  // namespace

std::shared_ptr<const Partition::Cuts> Partition::even_cuts(Ranks& ranks) const {
  const int count = ranks.in_run().count;
  if (count == 1) return nullptr;
  const int layers = whole()[axis_];
  if (layers < Index{ghost_layers} * count) {
    throw InputError(fmt::format(
        "domain.cells: each rank needs {} cells along {}, and the domain has {}; use at most {} of "
        "the {} ranks",
        ghost_layers, "xyz"[axis_], layers, std::max(1, layers / ghost_layers), count));
  }
  std::vector<int> cuts;
  for (Index rank = 0; rank <= count; ++rank)
    cuts.push_back(static_cast<int>(layers * rank / count));
  return cuts_at(ranks, std::move(cuts));
}

std::shared_ptr<const Partition::Cuts> Partition::balanced_cuts(std::span<const Index> work) const {
  const std::vector<Index> in_layer = ranks().gather(work);
  const Index total = std::reduce(in_layer.begin(), in_layer.end());
  const int count = ranks().in_run().count;
  const int layers = whole()[axis_];
  std::vector<int> cuts{0};
  Index below_cut = 0;
  for (int rank = 1, cut = 0; rank < count; ++rank) {
    const int last = layers - (count - rank) * ghost_layers;
    while (cut < cuts.back() + ghost_layers ||
           (cut < last && below_cut + in_layer[cut] / 2 < total * rank / count))
      below_cut += in_layer[cut++];
    cuts.push_back(cut);
  }
  cuts.push_back(layers);
  return cuts_at(ranks(), std::move(cuts));
}

Vector<int> Partition::held_between(const Cuts& cuts) const {
  const int rank = cuts.ranks->in_run().rank;
  return with_layers(cuts.at[rank + 1] - cuts.at[rank] + 2 * ghost_layers);
}

Cell Partition::offset() const {
  Cell cell{};
  if (is_split()) cell[axis_] = cuts_->offset;
  return cell;
}

std::optional<Cell> Partition::owned(Cell cell) const {
  cell[axis_] -= offset()[axis_];
  return own_layers().contains(cell[axis_]) ? std::optional(cell) : std::nullopt;
}

Vector<Range> Partition::share_of(int rank) const {
  Vector<Range> share{{{0, held_[0]}, {0, held_[1]}, {0, held_[2]}}};
  if (is_split()) share[axis_] = {cuts_->at[rank], cuts_->at[rank + 1]};
  return share;
}

}  // namespace advecta::internal
