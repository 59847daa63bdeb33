// Steps of a slab, between which it trades populations with its neighbours.
#pragma once

#include <map>

#include "advecta/internal/kernel/device.hpp"
#include "core/grid.hpp"
#include "core/links.hpp"

namespace advecta::internal {

/// The layers at the cuts go first, and what they send travels while the interior is updated. In
/// memory, what crosses a cut is whole layers of single populations, so nothing needs packing.
template <class Real>
class SlabStepper {
 public:
  /// Both must outlive the stepper.
  SlabStepper(const Grid& grid, Device<Real>& device);

  void set_links(int part, const Links& links);
  /// The rules that follow the step are those of the `next` stage.
  void step(const Stage<Real>& stage, const Stage<Real>& next, int parity);

 private:
  struct Message {
    Side side;
    bool outgoing;
    std::span<std::byte> bytes;
  };
  struct Donors {
    std::vector<Index> layer_starts;  ///< and the end of the last layer
    std::array<bool, 2> shared{};
  };

  Range donors_in(int part, Range layers) const;
  void update(const Stage<Real>& stage, int parity, Range layers);
  void list_messages(int part, const Sweep<Real>& sweep, int parity,
                     std::vector<Message>& list) const;
  void post(std::span<const Message> messages);
  void trade_through(Staging& staging, std::span<const Message> messages);

  const Grid& grid_;
  Partition partition_;
  Device<Real>& device_;
  bool sends_from_gpu_;
  std::map<int, Donors> donors_;  ///< by part
};

}  // namespace advecta::internal
