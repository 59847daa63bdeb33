// What carries a scalar, in the user's units.
#pragma once

#include "core/solver.hpp"
#include "expression/frame_series.hpp"
#include "expression/profile.hpp"

namespace advecta::internal {

class SideVelocity;

class Velocity {
 public:
  enum class Source { formula, file, flow };

  /// At rest.
  Velocity() = default;
  Velocity(VectorProfile profile, Source source) : profile_(std::move(profile)), source_(source) {}
  Velocity(const std::shared_ptr<FrameSeries>& series, const std::string& citation)
      : source_(Source::file), series_(series) {
    for (int axis = 0; axis < 3; ++axis)
      profile_[axis] = {Profile::TimedLookup([=](const Vector<double>& position, double time) {
                          return series->at(axis, position, time);
                        }),
                        citation};
  }
  static Velocity of_the_flow() { return {{}, Source::flow}; }

  /// That of a flow which is held. It acts like a file's, but for the exact fluxes of its sides.
  static Velocity held(VectorProfile at_centres, std::shared_ptr<const SideVelocity> sides) {
    Velocity velocity(std::move(at_centres), Source::file);
    velocity.sides_ = std::move(sides);
    return velocity;
  }

  /// Null unless it is held.
  const std::shared_ptr<const SideVelocity>& sides() const { return sides_; }

  bool is_from_file() const { return source_ == Source::file; }
  bool is_from_flow() const { return source_ == Source::flow; }
  std::optional<Vector<double>> uniform() const {
    return is_from_flow() ? std::nullopt : constant_of(profile_);
  }
  bool is_at_rest() const { return uniform() == Vector<double>{}; }
  bool is_unsteady() const { return internal::is_unsteady(profile_); }
  Carrier carrier() const {
    if (is_from_flow()) return Carrier::flow;
    return uniform() ? Carrier::uniform : Carrier::field;
  }

  // The rest is for a velocity that is given. That of a flow is known only as it runs.

  /// Null unless it comes from several frames.
  const FrameSeries* series() const { return series_.get(); }
  const VectorProfile& profile() const { return profile_; }
  Vector<double> at(const Vector<double>& position, double time) const {
    return {profile_[0](position, time), profile_[1](position, time), profile_[2](position, time)};
  }
  Field at_centres(const Grid& grid, double time, double scale, Precision precision) const {
    return sample(profile_, grid, time, scale, precision);
  }

 private:
  VectorProfile profile_;
  Source source_ = Source::formula;
  std::shared_ptr<const FrameSeries> series_;
  std::shared_ptr<const SideVelocity> sides_;
};

}  // namespace advecta::internal
