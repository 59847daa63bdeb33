// Where the fluid crosses the boundaries.
#pragma once

#include <map>

#include "boundary/boundaries.hpp"
#include "medium/side_velocity.hpp"

namespace advecta::internal {

struct Opening {
  bool inward = false;
  bool outward = false;
  int leaning = 0;  ///< of one patch: 1 if the fluid mostly enters, and −1 if it mostly leaves

  bool is_open() const { return inward || outward; }
  friend Opening operator+(const Opening& a, const Opening& b) {
    return {a.inward || b.inward, a.outward || b.outward};
  }
};

/// A patch of a surface is open or closed as a whole.
class Openings {
 public:
  /// The speeds above which the fluid counts as crossing a patch: both must be exceeded.
  struct Threshold {
    double largest = 0;
    double root_mean_square = 0;
  };
  using VelocityAt = std::function<Vector<double>(const BoundarySide& side, double time)>;

  Openings() = default;
  /// Asks the velocity where a condition leaves the answer to it.
  Openings(const Grid& grid, const Boundaries& boundaries, const VelocityAt& velocity,
           std::span<const double> times, Threshold threshold);

  /// Those that the open sides of a velocity lie on, whatever their conditions.
  Openings(const SideVelocity& sides, const Boundaries& boundaries);

  Opening at(int surface, const Condition& condition) const {
    const auto found = open_.find({surface, &condition});
    return found == open_.end() ? Opening{} : found->second;
  }
  /// A face of the box that is closed although the velocity crosses it.
  std::optional<int> blocking_face() const { return blocking_face_; }

 private:
  std::map<std::pair<int, const Condition*>, Opening> open_;
  std::optional<int> blocking_face_;
};

}  // namespace advecta::internal
