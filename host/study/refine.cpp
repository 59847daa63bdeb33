#include "study/refine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cstdlib>

#include <regex>

#include "advecta/error.hpp"
#include "io/temporary_folder.hpp"
#include "run/run_case.hpp"
#include "study/convergence.hpp"

namespace advecta::internal {
namespace {

bool is_a_scan(const Case& setup) {
  return setup.geometry && setup.geometry->labels;
}

bool has_box_of_its_mesh(const Case& setup) {
  return setup.geometry && setup.geometry->flat_patches && setup.geometry->solid->closes_box[0];
}

/// Each must fill the box with whole cells, or its faces would move.
std::vector<double> default_spacings(const Case& setup, Json& notes) {
  const double h = setup.box.spacing;
  if (has_box_of_its_mesh(setup)) return {h, std::sqrt(2) * h, 2 * h};
  int common = 0;
  for (const int count : setup.box.cells) common = count > 1 ? std::gcd(common, count) : common;
  if (common % 4 == 0 && !is_a_scan(setup)) return {h, 2 * h, 4 * h};
  if (common >= 3) {
    const double middle = std::round(common / 1.5);
    return {h, h * common / middle, h * common / std::round(middle / 1.5)};
  }
  if (is_a_scan(setup)) return {h, 1.5 * h, 2.25 * h};
  notes.push_back("no two coarser grids fit the box, so finer ones were taken");
  return {h * common / 3, h * common / 2, h * common};
}

/// `end` is the time at which a case ends that counts in steps.
std::vector<std::string> overrides_for(const Case& own, double spacing, std::optional<double> end) {
  const Grid& box = own.box;
  std::vector<std::string> lines{"output.fields=[]",
                                 "output.every=", "output.history_every=", "checkpoint="};
  if (spacing == box.spacing) return lines;
  lines.push_back(fmt::format("domain.spacing={}", spacing));
  if (!has_box_of_its_mesh(own)) {
    std::vector<double> cells;
    for (const int count : std::span(box.cells).first(box.dimensions)) {
      const double exact = count == 1 ? 1 : count * box.spacing / spacing;
      if (std::abs(cells.emplace_back(std::max(1.0, std::round(exact))) - exact) > 1e-6 * exact &&
          !is_a_scan(own))
        throw InputError(fmt::format("cells of the size {:g} do not fill the box", spacing));
    }
    lines.push_back(fmt::format("domain.cells=[{}]", fmt::join(cells, ", ")));
    lines.push_back(fmt::format("domain.origin=[{}]",
                                fmt::join(std::span(box.origin).first(box.dimensions), ", ")));
  }
  if (end) lines.insert(lines.end(), {"time.steps=", fmt::format("time.end={}", *end)});
  if (const std::optional<double> given = own.time.step) {
    const double step = *given * spacing / box.spacing;
    lines.push_back(fmt::format("time.step={}", end > 0.0 ? *end / std::ceil(*end / step) : step));
  }
  return lines;
}

/// By their names in the history. A box that is one cell thick keeps the thickness of the case's
/// own.
Json results_of(const Json& summary, const Case& own, double spacing) {
  double thickness = 1;
  for (const int count : std::span(own.box.cells).first(own.box.dimensions))
    thickness *= count == 1 ? own.box.spacing / spacing : 1;
  Json parts = Json::object();
  if (summary.contains("flow")) parts["flow"] = summary["flow"];
  parts.update(summary["scalars"]);
  Json results;
  for (const auto& part : parts.items()) {
    for (const auto& item : part.value().items()) {
      const std::string& key = item.key();
      constexpr std::array of_the_run{"steps",          "imbalance",       "overshoot",
                                      "resolved_share", "velocity_change", "error_l2"};
      constexpr std::array amounts{"total", "mass", "kinetic_energy", "flux.", "force_", "torque_"};
      const bool is_amount =
          std::ranges::any_of(amounts, [&](const char* start) { return key.starts_with(start); }) ||
          (key.starts_with("plane.") && key.ends_with(".flux"));
      if (std::ranges::count(of_the_run, key) == 0)
        results[part.key() + "." + key] = item.value().get<double>() * (is_amount ? thickness : 1);
    }
  }
  return results;
}

Json json_of(const std::optional<double>& number) {
  return number ? Json(*number) : Json();
}

/// What a result's rounding is measured by. A component shares it with its vector, and a least
/// value with the greatest.
double size_of(const Json& run, const std::string& name) {
  static const std::regex kin(R"(^(.*_)[xyz]$|^(.*\.)(?:min|max)$)");
  const auto family_of = [](const std::string& key) {
    return std::regex_replace(key, kin, "$1$2");
  };
  double size = 0;
  const std::string family = family_of(name);
  for (const auto& item : run.items()) {
    if (item.key().starts_with(family) && family_of(item.key()) == family)
      size = std::max(size, std::abs(item.value().get<double>()));
  }
  return size;
}

Json compare_grids(std::span<const Json> runs, const std::array<double, 3>& spacings,
                   double noise) {
  Json results = Json::object();
  for (const auto& item : runs.front().items()) {
    const std::string& name = item.key();
    if (!runs[1].contains(name) || !runs[2].contains(name)) continue;
    const std::array<double, 3> values{runs[0][name], runs[1][name], runs[2][name]};
    const Convergence found = convergence_of(spacings, values, noise * size_of(runs[0], name));
    results[name] = {{"values", values},
                     {"order", json_of(found.order)},
                     {"extrapolated", json_of(found.extrapolated)},
                     {"uncertainty", json_of(found.uncertainty)},
                     {"converges", found.extrapolated.has_value()}};
  }
  return results;
}

}  // namespace

Json refine_case(const CaseSource& source, std::vector<double> spacings, const Backend& backend,
                 const Listener& listener) {
  const Case own = source.read(listener.stop);
  Json all{{"spacings", nullptr},
           {"results", nullptr},
           {"notes", Json::array()},
           {"warnings", Json::array()}};
  if (spacings.empty()) spacings = default_spacings(own, all["notes"]);
  std::ranges::sort(spacings);
  if (spacings.size() != 3 ||
      !(spacings[0] > 0 && spacings[1] > 1.09 * spacings[0] && spacings[2] > 1.09 * spacings[1]))
    throw InputError("give three spacings, each at least a tenth larger than the one before");
  if (is_a_scan(own))
    all["notes"].push_back(
        "the uncertainty is that of the cells. Finer cells cannot mend the scan's own voxels, "
        "whose error comes on top");
  std::optional<double> end = own.time.until_steady ? std::nullopt : own.time.end;
  if (own.time.steps && !own.time.until_steady)
    end = plan_to_run(own, backend, true, {.stop = listener.stop}).duration();

  std::vector<Json> runs(3);
  for (int k = 2; k >= 0; --k) {
    listener.news(fmt::format("grid {} of 3, with a spacing of {:.4g}", 3 - k, spacings[k]));
    const TemporaryFolder folder;
    const Listener quiet{.display = listener.display, .stop = listener.stop};
    try {
      const Json summary =
          run_case(source.read(listener.stop, overrides_for(own, spacings[k], end)), backend,
                   {folder.path()}, quiet);
      runs[k] = results_of(summary, own, spacings[k]);
      for (const std::string warning : summary["warnings"]) {
        if (k == 0 || !summary.value("steady", true))
          listener.warning(all["warnings"].emplace_back(
              fmt::format("at a spacing of {:.4g}: {}", spacings[k], warning)));
      }
    } catch (const InputError& error) {
      throw InputError(fmt::format("at a spacing of {:.4g}: {}; --spacings chooses other grids",
                                   spacings[k], error.what()));
    } catch (Interrupted& stop) {
      stop.message = "stopped.\n";
      throw;
    }
  }
  const double rounding = own.precision == Precision::float32 ? 1e-6 : 1e-12;
  all["spacings"] = spacings;
  // Two steady runs may each be off by about their tolerance, and in opposite directions.
  all["results"] = compare_grids(runs, {spacings[0], spacings[1], spacings[2]},
                                 std::max(rounding, 3 * own.time.until_steady.value_or(0)));
  return all;
}

}  // namespace advecta::internal
