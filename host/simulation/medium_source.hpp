// The medium of a scalar in the link form, at any time.
#pragma once

#include "medium/projection.hpp"
#include "medium/weigh_links.hpp"
#include "plan/plan.hpp"
#include "simulation/frame_blend.hpp"
#include "solver/device_code.hpp"

namespace advecta::internal {

class MediumSource {
 public:
  /// The device must outlive this. `precision` is that of the back end.
  MediumSource(std::shared_ptr<const Plan> plan, int part, Precision precision,
               ArrayDevice& device);

  /// On the host. `sides` are the velocity's if they are known already, and otherwise null.
  Medium medium_at(const Velocity& velocity, double time,
                   std::shared_ptr<const SideVelocity> sides);
  /// Gives the solver that of a velocity that depends on time. It is made on the device, but for
  /// each new frame of a series.
  void follow(const Velocity& velocity, double time, Solver& solver);
  const std::shared_ptr<const MediumCells>& cells() const { return cells_; }

 private:
  Medium blank_medium() const;
  SideVelocity sides_at_rest();
  LinkWeigher weigher_on(ArrayDevice& device, const Medium& medium) const;
  void weigh(LinkWeigher& weigher, const SideView& sides, double time, AnyArray links) const;

  std::shared_ptr<const Plan> plan_;
  int part_;
  Precision precision_;
  ArrayDevice& device_;
  std::shared_ptr<const MediumCells> cells_;
  std::optional<std::vector<OpenSide>> open_sides_;
  Projector projector_;

  // For a velocity that depends on time.
  std::optional<Medium> blank_;
  FrameBlend frames_;  ///< of a series. The others are for formulas.
  DeviceCode code_;
  Vector<Code> formulas_{};
  std::unique_ptr<DeviceSides> sides_;
  std::unique_ptr<LinkWeigher> weigher_;
};

}  // namespace advecta::internal
