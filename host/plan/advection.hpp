// Whether a scalar's velocity can be put on the links without divergence, and at what price.
#pragma once

#include "core/notice.hpp"
#include "domain/domain.hpp"
#include "domain/side_velocity.hpp"
#include "medium/following.hpp"
#include "plan/velocity_survey.hpp"

namespace advecta::internal {

struct Advection {
  bool is_free = false;  ///< of divergence, on the links
  /// Why it is not, if the case would have it so.
  std::string obstacle;
  bool compresses = false;  ///< on purpose, which is no cause for a warning

  /// Among the scalar's patches, or among the flow's if that carries it.
  Openings openings;
  /// Whether the fluid crosses a surface that holds the scalar back.
  Opening at_mirrors;

  // Of a given velocity that is free.
  std::optional<double> change;
  double top_speed = 0;
  /// `inflows_of` a steady one from a file, before and after.
  std::map<std::string, double> given_inflows;
  std::map<std::string, double> inflows;
  /// Of a steady one. A simulation takes them out of its plan, and drops them once it has its
  /// medium.
  std::shared_ptr<const SideVelocity> sides;
};

/// `sides` are those of its velocity, unless that is trivial.
SideTransport side_transport(const Domain& domain, const ScalarCase& scalar,
                             const SideVelocity* sides);

/// Of the fluid, at this speed. Where its diffusivity varies, the mean along the least axis counts.
double cell_peclet(const Domain& domain, const ScalarCase& scalar, double speed);

/// Rest, and a uniform velocity that meets no boundary, have no divergence in any form.
bool is_trivial(const Case& setup, const ScalarCase& scalar);

/// Whether the velocity may need a Poisson solve.
bool may_be_projected(const Case& setup, const ScalarCase& scalar);

/// `speeds` are those of the scalar's velocity, and `duration` is the length of the run.
Advection advection_of(const Domain& domain, const ScalarCase& scalar, const VelocitySurvey& speeds,
                       double duration, ArrayDevice& device, const Notice& notice);

}  // namespace advecta::internal
