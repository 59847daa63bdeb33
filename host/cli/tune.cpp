#include <fmt/format.h>

#include "advecta/error.hpp"
#include "case/write_case.hpp"
#include "cli/common.hpp"

namespace advecta::internal::cli {

int tune(const Options& options) {
  Case setup = load_case(options);
  // Values beside `name: auto` stay fixed; any other scheme is what the search is to replace.
  const auto release = [](SchemeRequest& request) {
    if (request.preset != Preset::automatic) request = {Preset::automatic, {}, {}, {}};
  };
  if (setup.flow) release(setup.flow->scheme);
  for (ScalarCase& scalar : setup.scalars) release(scalar.scheme);
  const Plan plan = make_plan(filled(empty_domain(std::move(setup), Ranks::alone())),
                              {.effort = Effort::thorough, .by_hand = true});
  if (const std::string instability = describe_instability(plan); !instability.empty()) {
    throw InputError(instability);
  }

  Json result;
  std::string comments;
  for (const PartPlan& part : plan.parts) {
    const Regime& regime = part.regime;
    const Scheme bgk = Scheme::bgk(*regime.model, regime.transport);
    const double error = predict_error(part.choice.scheme, regime);
    const double bgk_error = predict_error(bgk, regime);
    const bool bgk_stable = check_stability(bgk, regime.velocities).stable();
    entry_of(result, part) = {{"scheme", scheme_json(part.choice.scheme)},
                              {"predicted_error", error},
                              {"bgk_predicted_error", bgk_error},
                              {"bgk_stable", bgk_stable},
                              {"fallback", !part.choice.fallback.empty()}};
    comments +=
        fmt::format("# {}\n#   predicted relative L2 error {:.2e}; BGK has {:.2e}{}\n",
                    part_heading(part), error, bgk_error, bgk_stable ? "" : ", and is unstable");
  }
  fmt::print("{}", options.json ? to_text(result)
                                : comments + schemes_yaml(plan.setup(), plan.problem.parts));
  return success;
}

}  // namespace advecta::internal::cli
