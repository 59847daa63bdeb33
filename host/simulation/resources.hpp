// The memory and disk that a case needs, and what the machine has.
#pragma once

#include "plan/plan.hpp"
#include "simulation/backend.hpp"

namespace advecta::internal {

/// In bytes, as doubles so that no size overflows. The memory is one rank's.
struct Resources {
  double solver = 0;              ///< populations and the arrays that drive them, on the back end
  double fields = 0;              ///< the most that set-up or a frame holds on the host
  double planning = 0;            ///< what Poisson solves hold, before the others are in use
  double planning_on_device = 0;  ///< the part of that which is the back end's
  double frame = 0;               ///< on disk
  double checkpoint = 0;
};

/// Of a domain that may be empty yet, and of its problem if that is known.
Resources estimate_resources(const Domain& domain, const Backend& backend,
                             const Problem* problem = nullptr);

/// Throws `InputError` if the case cannot fit in the memory of the host, its cgroup or the GPU.
void require_memory(const Domain& domain, const Backend& backend, const Problem* problem = nullptr);

// These require it before each stage of the planning, and again after.
Domain make_domain_within_memory(Case setup, const Backend& backend);
Plan make_plan_within_memory(Domain domain, const Backend& backend, PlanOptions options = {});
Plan make_plan_within_memory(Case setup, const Backend& backend, PlanOptions options = {});

/// If the run goes to its limit.
Index frame_count(const Plan& plan);
/// If its frames cannot fit. All ranks must ask.
std::optional<std::string> disk_warning(const Plan& plan, const Backend& backend);

/// The most that this process has held.
double peak_memory();

/// Such as "1.5 GB".
std::string bytes_text(double bytes);

}  // namespace advecta::internal
