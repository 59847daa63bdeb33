// The medium of a scalar in the link form, at any time.
#pragma once

#include "medium/medium.hpp"
#include "medium/projection.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

class MediumSource {
 public:
  /// The device must outlive this. `precision` is that of the back end.
  MediumSource(std::shared_ptr<const Plan> plan, int part, Precision precision,
               ArrayDevice& device);

  /// `sides` are the velocity's if they are known already, and otherwise null.
  Medium medium_at(const Velocity& velocity, double time,
                   std::shared_ptr<const SideVelocity> sides);
  /// Of a series of frames.
  MediumBlend blend_at(const Velocity& velocity, double time);

 private:
  SideVelocity projected(const Velocity& velocity, double time);

  std::shared_ptr<const Plan> plan_;
  int part_;
  Precision precision_;
  std::shared_ptr<const MediumCells> cells_;
  std::optional<std::vector<SideVelocity::OpenSide>> open_sides_;
  Projector projector_;
  std::map<std::size_t, std::shared_ptr<const Medium>> frames_;  ///< two of a series
};

}  // namespace advecta::internal
