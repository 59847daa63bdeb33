#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/files.hpp"
#include "plot/sections.hpp"

namespace advecta::internal {
namespace {

std::string value_text(const Json& value) {
  if (value.is_number_float()) return fmt::format("{:.6g}", value.get<double>());
  if (value.is_boolean()) return value.get<bool>() ? "yes" : "no";
  return value.is_string() ? value.get<std::string>() : value.dump();
}

std::string row(std::string_view key, const Json& value) {
  return fmt::format("<dt>{}</dt><dd>{}</dd>\n", escape_markup(key),
                     escape_markup(value_text(value)));
}

/// The flow and the scalars, by their names.
std::vector<std::pair<std::string, Json>> part_summaries(const Json& summary) {
  std::vector<std::pair<std::string, Json>> parts;
  if (summary.contains("flow")) parts.emplace_back("flow", summary["flow"]);
  if (summary.contains("scalars")) {
    for (const auto& item : summary["scalars"].items())
      parts.emplace_back(item.key(), item.value());
  }
  return parts;
}

std::string list_of(const Json& summary, const char* key) {
  std::string items;
  for (const Json& item : summary.value(key, Json::array()))
    items += fmt::format("<li>{}</li>\n", escape_markup(value_text(item)));
  return items.empty() ? "" : fmt::format("<ul class=\"{}\">\n{}</ul>\n", key, items);
}

/// What an engineer looks for first. Walls that pass nothing are left out.
bool is_a_main_result(const std::string& key, const Json& values) {
  if (key.starts_with("flux.")) {
    double largest = 0;
    for (const auto& item : values.items()) {
      if (item.key().starts_with("flux.") && item.value().is_number())
        largest = std::max(largest, std::abs(item.value().get<double>()));
    }
    return values[key].is_number() && std::abs(values[key].get<double>()) > 1e-5 * largest;
  }
  constexpr std::array starts{"permeability", "effective_diffusivity",
                              "tortuosity",   "error_l2",
                              "pressure.",    "force_",
                              "torque_",      "outlet.",
                              "variation.",   "residence_",
                              "plane.",       "resolved_share"};
  return key == "min" || key == "max" || key == "max_speed" ||
         std::ranges::any_of(starts, [&](const char* start) { return key.starts_with(start); });
}

std::string main_results(const Json& summary) {
  std::string tables;
  for (const auto& [name, values] : part_summaries(summary)) {
    std::string rows;
    for (const auto& item : values.items()) {
      if (is_a_main_result(item.key(), values))
        rows += row(fmt::format("{}: {}", name, item.key()), item.value());
    }
    tables += "<div><dl>\n" + rows + "</dl></div>\n";
  }
  std::string rows;
  for (const char* key : {"time", "steps", "steady", "porosity", "connected_porosity"}) {
    if (summary.contains(key)) rows += row(key, summary[key]);
  }
  return "<div class=\"thirds\">\n" + tables + "<div><dl>\n" + rows + "</dl></div></div>\n";
}

std::string table_of(const std::string& title, const Json& values) {
  std::string rows;
  for (const auto& item : values.items()) {
    if (item.value().is_primitive()) rows += row(item.key(), item.value());
  }
  return fmt::format("<div><h3>{}</h3>\n<dl>\n{}</dl></div>\n", escape_markup(title), rows);
}

std::string all_results(const Json& summary) {
  std::string tables = table_of("run", summary);
  for (const auto& [name, values] : part_summaries(summary)) tables += table_of(name, values);
  if (summary.contains("seconds")) tables += table_of("seconds", summary["seconds"]);
  return fmt::format(
      "<details><summary>The whole summary</summary>\n<div class=\"thirds\">\n{}</div></details>\n",
      tables);
}

std::string state_so_far(const StoredRun& run) {
  std::string text = "This run has not finished: it is still going, or it has stopped early.";
  const std::vector<Column>& history = run.history();
  if (!history.empty() && !history[0].values.empty()) {
    text += fmt::format(" Its history ends at t = {:g}, which is step {:.0f}",
                        history[1].values.back(), history[0].values.back());
    const StoredRun::Outline& outline = run.outline();
    text += outline.steps && !outline.until_steady ? fmt::format(" of {}.", *outline.steps) : ".";
  }
  return fmt::format(
      "<ul class=\"warnings\"><li>{} The summary and its warnings come at the end.</li></ul>\n",
      text);
}

}  // namespace

std::string summary_section(const StoredRun& run) {
  std::string html;
  if (const std::vector<Index>& cells = run.outline().cells; !cells.empty())
    html = fmt::format("<p>{} cells. All values are in the units of the case.</p>\n",
                       fmt::join(cells, " × "));
  const Json& summary = run.summary();
  if (summary.is_null()) return html + state_so_far(run);
  if (const std::string warnings = list_of(summary, "warnings"); !warnings.empty())
    html += "<h2>Warnings</h2>\n" + warnings;
  return html + "<h2>Results</h2>\n" + main_results(summary) + list_of(summary, "notes") +
         all_results(summary);
}

}  // namespace advecta::internal
