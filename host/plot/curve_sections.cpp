#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plot/sections.hpp"
#include "report/html_page.hpp"
#include "report/svg_plot.hpp"

namespace advecta::internal {
namespace {

/// The columns of the flow or of one scalar, each labelled with its key.
struct PartCurves {
  std::string name;
  bool is_flow = false;
  std::vector<Curve> all;

  /// Those with this start, which their labels lose.
  std::vector<Curve> under(std::string_view start) const {
    std::vector<Curve> found;
    for (const Curve& curve : all) {
      if (curve.label.starts_with(start))
        found.push_back({curve.label.substr(start.size()), curve.y});
    }
    return found;
  }

  std::vector<Curve> named(std::initializer_list<std::string_view> keys) const {
    std::vector<Curve> found;
    std::ranges::copy_if(all, std::back_inserter(found), [&](const Curve& curve) {
      return std::ranges::count(keys, curve.label) > 0;
    });
    return found;
  }
};

/// Names may hold dots, so a part is known by its first two columns.
std::vector<PartCurves> parts_of(const std::vector<Column>& history) {
  std::vector<PartCurves> parts;
  for (std::size_t i = 2; i < history.size(); ++i) {
    const std::string& name = history[i].name;
    const std::string stem = name.substr(0, name.rfind('.'));
    const bool starts_scalar =
        name == stem + ".total" && i + 1 < history.size() && history[i + 1].name == stem + ".min";
    if (starts_scalar || name == "flow.mass") parts.push_back({stem, !starts_scalar, {}});
    if (!parts.empty() && name.starts_with(parts.back().name + "."))
      parts.back().all.push_back({name.substr(parts.back().name.size() + 1), history[i].values});
  }
  return parts;
}

double largest_size(const Curve& curve) {
  return std::abs(std::ranges::max(curve.y, {}, [](double y) { return std::abs(y); }));
}

/// Closed walls would only crowd the legend.
std::vector<Curve> fluxes_of(const PartCurves& part) {
  std::vector<Curve> fluxes = part.under("flux.");
  double largest = 0;
  for (const Curve& flux : fluxes) largest = std::max(largest, largest_size(flux));
  std::erase_if(fluxes, [&](const Curve& flux) { return largest_size(flux) <= 1e-5 * largest; });
  return fluxes;
}

std::vector<Curve> ending_in(std::vector<Curve> curves, std::string_view end) {
  std::erase_if(curves, [&](const Curve& curve) { return !curve.label.ends_with(end); });
  for (Curve& curve : curves) curve.label.resize(curve.label.size() - end.size());
  return curves;
}

/// From row to row, over the largest value.
Curve change_of(const Curve& curve) {
  Curve change{curve.label, {NAN}};
  const double scale = largest_size(curve);
  for (std::size_t i = 1; i < curve.y.size(); ++i)
    change.y.push_back(scale > 0 ? (curve.y[i] - curve.y[i - 1]) / scale : 0);
  return change;
}

class CurveFigures {
 public:
  explicit CurveFigures(const std::vector<Column>& history)
      : times_(history[1].values), parts_(parts_of(history)) {}

  std::string html() const {
    std::string outlets;
    std::string fluxes;
    std::string loads;
    std::string probes;
    std::string settling;
    for (const PartCurves& part : parts_) {
      outlets += plot(part, "breakthrough", "mean at the outlet", part.under("outlet."),
                      "The mean over each outflow, weighted by the velocity.");
      fluxes += plot(part, "fluxes", part.is_flow ? "mass per unit time" : "amount per unit time",
                     fluxes_of(part),
                     "What enters is positive. Boundaries that pass next to nothing are left out.");
      outlets += plot(part, "variation", "standard deviation over the mean",
                      part.under("variation."), "At each outflow, weighted by the velocity.");
      loads += plot(part, "pressures", "pressure", part.under("pressure."),
                    "The mean over each boundary.") +
               plot(part, "force", "force", part.under("force_"), "On the solid.") +
               plot(part, "torque", "torque", part.under("torque_"), "On the solid.");
      probes += probe_plot(part);
      for (const std::string amount : {"flux", "mean", "variation", "pressure"})
        probes += plot(part, "planes", amount, ending_in(part.under("plane."), "." + amount), "");
      settling += settling_plots(part);
    }
    return section("Breakthrough and fluxes", outlets + fluxes) +
           section("Pressures and loads", loads) + section("Probes and planes", probes) +
           section("Approach to a steady state", settling);
  }

 private:
  static std::string section(std::string_view title, const std::string& figures) {
    return figures.empty()
               ? ""
               : fmt::format("<h2>{}</h2>\n<div class=\"plots\">\n{}</div>\n", title, figures);
  }

  std::string plot(const PartCurves& part, std::string_view title, const std::string& y_label,
                   std::vector<Curve> curves, std::string_view caption,
                   bool logarithmic = false) const {
    if (curves.empty()) return {};
    const LinePlot lines{"time", y_label, times_, 0, std::move(curves), logarithmic, 0};
    return figure(lines.html(), fmt::format("{}: {}", part.name, title), caption);
  }

  std::string probe_plot(const PartCurves& part) const {
    std::vector<Curve> probes = part.under("probe.");
    if (!part.is_flow) return plot(part, "probes", "value", std::move(probes), "");
    const std::string pressures =
        plot(part, "probes", "pressure", ending_in(probes, ".pressure"), "");
    std::erase_if(probes, [](const Curve& probe) {
      return probe.label.ends_with(".density") || probe.label.ends_with(".pressure");
    });
    return plot(part, "probes", "velocity", std::move(probes), "") + pressures;
  }

  std::string settling_plots(const PartCurves& part) const {
    const std::vector<Curve> watched =
        part.is_flow ? part.named({"kinetic_energy", "max_speed"}) : part.named({"total", "max"});
    std::string course = part.is_flow ? plot(part, "speed", "velocity",
                                             part.named({"max_speed", "mean_velocity_x",
                                                         "mean_velocity_y", "mean_velocity_z"}),
                                             "The top speed, and the mean over the fluid.")
                                      : plot(part, "total", "amount", part.named({"total"}),
                                             "The integral over the fluid.");
    if (times_.size() < 3) return course;
    std::vector<Curve> changes(watched.size());
    std::ranges::transform(watched, changes.begin(), change_of);
    return course + plot(part, "change", "relative change", std::move(changes),
                         "From one row of the history to the next, over the largest value. It "
                         "falls as the run settles.",
                         true);
  }

  const std::vector<double>& times_;
  std::vector<PartCurves> parts_;
};

}  // namespace

std::string curve_sections(const StoredRun& run) {
  if (run.history().empty() || run.history().front().values.empty()) return {};
  return CurveFigures(run.history()).html();
}

}  // namespace advecta::internal
