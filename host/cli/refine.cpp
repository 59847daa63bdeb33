#include <fmt/format.h>

#include "cli/common.hpp"
#include "study/refine.hpp"

namespace advecta::internal::cli {
namespace {

/// To the second digit of its uncertainty.
std::string rounded_to(double value, double uncertainty) {
  if (!(uncertainty > 0) || value == 0) return fmt::format("{:.6g}", value);
  const double digits =
      std::floor(std::log10(std::abs(value))) - std::floor(std::log10(uncertainty)) + 2;
  return fmt::format("{:.{}g}", value, static_cast<int>(std::clamp(digits, 1.0, 9.0)));
}

void print_result(const std::string& name, const Json& result) {
  const std::array<double, 3> values = result["values"];
  if (result["uncertainty"].is_null())
    return fmt::print("{:<32} does not converge: {:.3g}\n", name, fmt::join(values, ", "));
  const double uncertainty = result["uncertainty"];
  fmt::print("{:<32} {} ± {:.2g}", name, rounded_to(values[0], uncertainty), uncertainty);
  if (!result["order"].is_null())
    fmt::print(", order {:.1f}, extrapolated {}", result["order"].get<double>(),
               rounded_to(result["extrapolated"], uncertainty));
  fmt::print("{}\n",
             result["converges"] ? "" : ", but it swings, and does not converge in one direction");
}

}  // namespace

int refine(const Options& options) {
  const Json all = refine_case({std::filesystem::path(options.case_file), options.overrides},
                               options.spacings, choose_backend(options), terminal(options));
  if (options.json) {
    fmt::print("{}", to_text(all));
    return success;
  }
  fmt::print("spacings: {:.4g}\n", fmt::join(all["spacings"].get<std::vector<double>>(), ", "));
  for (const auto& item : all["results"].items()) print_result(item.key(), item.value());
  for (const Json& note : all["notes"]) fmt::print("note: {}\n", note.get<std::string>());
  return success;
}

}  // namespace advecta::internal::cli
