// An array of a solver that follows a series of frames, blended on the device.
#pragma once

#include "advecta/internal/kernel/array_device.hpp"
#include "expression/frame_series.hpp"

namespace advecta::internal {

class FrameBlend {
 public:
  /// `load(time)` puts the frame of that time into the array, and `find()` then says where that is.
  /// Each frame is loaded once, and kept for as long as it counts.
  template <class Load, class Find>
  void fill(ArrayDevice& device, const FrameSeries& series, double time, Load load, Find find) {
    const auto [first, share] = series.locate(time);
    frames_.erase(frames_.begin(), frames_.lower_bound(first));
    for (const std::size_t frame : {first, first + 1}) {
      if (frames_.contains(frame)) continue;
      load(series.times()[frame]);
      const AnySpan array = find();
      frames_[frame] = array.values.visit([&]<class Real>(Real*) {
        const std::shared_ptr<void> memory = device.allocate(array.size * Index{sizeof(Real)});
        return Kept{static_cast<Real*>(memory.get()), memory};
      });
      device.run(array.size, Combine{frames_[frame].values, {{{1, array.values}}}});
    }
    const AnySpan array = find();
    device.run(array.size,
               Combine{array.values,
                       {{{1 - share, frames_[first].values}, {share, frames_[first + 1].values}}}});
  }

 private:
  struct Kept {
    AnyArray values;
    std::shared_ptr<void> memory;
  };

  std::map<std::size_t, Kept> frames_;
};

}  // namespace advecta::internal
