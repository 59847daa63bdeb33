// The memory and disk that a case needs, and what the machine has.
#pragma once

#include "plan/plan.hpp"
#include "simulation/backend.hpp"

namespace advecta::internal {

/// In bytes, as doubles so that no size overflows. The memory is one rank's.
struct Resources {
  double solver = 0;    ///< populations and the arrays that drive them, on the back end
  double fields = 0;    ///< the most that set-up or a frame holds on the host
  double planning = 0;  ///< what Poisson solves hold on the host, before the others are in use
  double frame = 0;     ///< on disk
  double checkpoint = 0;
};

/// The cells of a geometry count only once its solid is filled in, and the weights of the link form
/// only with the `parts` of a plan.
Resources estimate_resources(const Case& setup, const Backend& backend,
                             std::span<const Part> parts = {});

/// Throws `InputError` if the case cannot fit in the memory of the host, its cgroup or the GPU.
void require_memory(const Case& setup, const Backend& backend, std::span<const Part> parts = {});

/// Requires it before the plan is made, and again after.
Plan make_plan_within_memory(Case setup, const Backend& backend, const Notice& notice = {});

/// The most that this process has held.
double peak_memory();

/// Such as "1.5 GB".
std::string bytes_text(double bytes);

}  // namespace advecta::internal
