// A vector field that files give at several times.
#pragma once

#include <map>
#include <mutex>
#include <shared_mutex>

#include "expression/profile.hpp"

namespace advecta::internal {

/// It is linear in time between two frames, and constant before the first and after the last. Only
/// two frames are in memory, so all users should ask for one time before they go on to the next.
class FrameSeries {
 public:
  /// There must be two times or more, in order.
  FrameSeries(std::vector<double> times, std::function<VectorProfile(std::size_t frame)> load)
      : times_(std::move(times)), load_(std::move(load)) {}

  const std::vector<double>& times() const { return times_; }

  /// The frame before a time, and the weight of the next one.
  std::pair<std::size_t, double> locate(double time) const {
    const auto next = std::upper_bound(times_.begin() + 1, times_.end() - 1, time);
    return {next - 1 - times_.begin(),
            std::clamp((time - next[-1]) / (next[0] - next[-1]), 0.0, 1.0)};
  }

  double at(int component, const Vector<double>& position, double time) {
    const auto [first, weight] = locate(time);
    return (weight < 1 ? (1 - weight) * in_frame(first, first, component, position) : 0) +
           (weight > 0 ? weight * in_frame(first + 1, first, component, position) : 0);
  }

 private:
  /// The two frames from `first` on may stay.
  double in_frame(std::size_t frame, std::size_t first, int component,
                  const Vector<double>& position) {
    const auto value = [&](const VectorProfile& profile) {
      return profile[component].if_finite(position, 0).value_or(NAN);
    };
    if (const std::shared_lock reading(mutex_); loaded_.contains(frame))
      return value(loaded_.at(frame));
    const std::lock_guard writing(mutex_);
    std::erase_if(loaded_,
                  [&](const auto& held) { return held.first != first && held.first != first + 1; });
    if (!loaded_.contains(frame)) loaded_.emplace(frame, load_(frame));
    return value(loaded_.at(frame));
  }

  std::vector<double> times_;
  std::function<VectorProfile(std::size_t)> load_;
  std::shared_mutex mutex_;
  std::map<std::size_t, VectorProfile> loaded_;
};

}  // namespace advecta::internal
