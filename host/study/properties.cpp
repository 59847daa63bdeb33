#include "study/properties.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "io/files.hpp"
#include "plot/run_page.hpp"
#include "plot/slice_picture.hpp"
#include "report/html_page.hpp"
#include "study/pore_space.hpp"
#include "study/pore_transport.hpp"

namespace advecta::internal {
namespace {

constexpr double millidarcy = 9.869233e-16;  // m²

/// Below this many voxels across, a tube's permeability changes by several per cent if each voxel
/// is split.
constexpr double least_throat = 10;

class ScanStudy {
 public:
  ScanStudy(const Case& setup, const PropertiesRequest& request, const Backend& backend,
            Listener listener)
      : scan_(setup.box), request_(request), backend_(backend), listener_(std::move(listener)) {
    listener_.warning = [this, tell = listener_.warning](const std::string& line) {
      warnings_.push_back(line);
      tell(line);
    };
    for (const std::string& warning : setup.file_warnings) listener_.warning(warning);
    const Geometry& geometry = setup.geometry.value();
    scan_.solid = std::make_shared<SolidMask>(geometry.fill(scan_));
    is_connected_.resize(scan_.solid->size());
    const Index pores = scan_.fluid_cells();
    if (pores == 0 || pores == cell_count(scan_.cells))
      throw InputError(fmt::format(
          "the scan has no {}; say which values are pores with --set geometry.fluid=VALUE",
          pores == 0 ? "pores" : "solid"));
    porosity_ = share_of(pores);
    surface_ = surface_area(scan_) / static_cast<double>(cell_count(scan_.cells));
    results_ = {{"cells", std::vector(scan_.cells.begin(), scan_.cells.begin() + scan_.dimensions)},
                {"spacing", scan_.spacing},
                {"has_lengths", !setup.time.step},
                {"porosity", porosity_},
                {"connected_porosity", 0},
                {"specific_surface", surface_ / scan_.spacing}};
  }

  Json run() {
    for (int axis = 0; axis < scan_.dimensions; ++axis) study(axis);
    results_["connected_porosity"] = share_of(std::ranges::count(is_connected_, true));
    if (request_.peclet) results_["peclet_length"] = pore_length() * scan_.spacing;
    if (narrowest_ < least_throat)
      listener_.warning(fmt::format(
          "the throats are only about {:.0f} voxels wide, so the permeability may be too high by a "
          "tenth or more. Only a finer scan mends that",
          narrowest_));
    results_["warnings"] = warnings_;
    return results_;
  }

  std::string page() const {
    std::string html;
    for (const std::string& warning : warnings_)
      html += fmt::format("<ul class=\"warnings\"><li>{}</li></ul>\n", escape_markup(warning));
    html += "<table>\n";
    for (const std::vector<std::string>& row : properties_table(results_))
      html += fmt::format("<tr><td>{}</td></tr>\n", fmt::join(row, "</td><td>"));
    return fmt::format(
        "{}</table>\n<h2>Flow</h2>\n<div class=\"thirds\">{}</div>\n<h2>Diffusion</h2>\n<div "
        "class=\"thirds\">{}</div>\n",
        html, flow_figures_, diffusion_figures_);
  }

 private:
  double share_of(Index cells) const {
    return static_cast<double>(cells) / static_cast<double>(cell_count(scan_.cells));
  }
  /// The gap of a slit, or the radius of a tube.
  double pore_length() const { return 2 * porosity_ / surface_; }

  void add(double permeability, double formation_factor, double dispersion) {
    results_["permeability"].push_back(permeability * scan_.spacing * scan_.spacing);
    results_["tortuosity"].push_back(porosity_ * formation_factor);
    results_["formation_factor"].push_back(formation_factor);
    if (request_.peclet) results_["dispersion"].push_back(dispersion);
  }

  void study(int axis) {
    const char name = "xyz"[axis];
    const Grid pores = passable_pores(scan_, axis);
    if (pores.fluid_cells() == 0) {
      listener_.warning(
          fmt::format("no path through the pores leads along {}, so its results are zero", name));
      return add(0, 0, 0);
    }
    for (Index n = 0; n < std::ssize(is_connected_); ++n)
      is_connected_[n] = is_connected_[n] || !pores.is_solid(n);
    const auto announce = [&](const char* what) {
      listener_.news(
          fmt::format("axis {} of {}: {} along {}", axis + 1, scan_.dimensions, what, name));
    };
    const PoreTransport transport{pores, axis, backend_, listener_};
    announce("flow");
    const PoreTransport::Result flow = transport.permeability();
    announce("diffusion");
    const PoreTransport::Result diffusion = transport.relative_diffusivity();
    if (request_.peclet) announce("dispersion");
    add(flow.value, 1 / diffusion.value,
        request_.peclet ? transport.dispersion(*request_.peclet, pore_length()) : 0);
    // The diameter of the tubes that would pass as much, by flow and by diffusion.
    narrowest_ = std::min(narrowest_, std::sqrt(32 * flow.value / diffusion.value));
    const std::string title = fmt::format("Along {}", name);
    flow_figures_ +=
        figure(slice_picture(flow.picture, false), title,
               "The speed over its mean, in the middle plane. Grey voxels pass nothing.",
               is_long(flow.picture));
    diffusion_figures_ += figure(slice_picture(diffusion.picture, false), title,
                                 "The concentration, from 1 to 0.", is_long(diffusion.picture));
  }

  Grid scan_;
  const PropertiesRequest& request_;
  const Backend& backend_;
  Listener listener_;
  std::vector<std::string> warnings_;
  std::vector<bool> is_connected_;
  double porosity_ = 0;
  double surface_ = 0;  ///< in a voxel of the box
  double narrowest_ = INFINITY;
  Json results_;
  std::string flow_figures_;
  std::string diffusion_figures_;
};

}  // namespace

Json scan_properties(CaseSource source, const PropertiesRequest& request, const Backend& backend,
                     const Listener& listener) {
  if (request.peclet && !(std::isfinite(*request.peclet) && *request.peclet > 0))
    throw InputError("the Péclet number must be greater than zero");
  for (const std::string& line : source.overrides) {
    if (!line.starts_with("geometry.") && !line.starts_with("domain."))
      throw InputError(
          fmt::format("--set {}: only the keys of geometry and of domain can be set here", line));
  }
  if (!request.page.empty()) check_page_is_ours(request.page);
  source.file_or_text = std::string("time: {steps: 0}\nflow: {viscosity: 1}");
  ScanStudy study(source.read(listener.stop), request, backend, listener);
  Json results = study.run();
  if (request.page.empty()) return results;
  write_page(request.page, request.page.stem().string(), study.page());
  results["page"] = request.page.string();
  return results;
}

std::vector<std::vector<std::string>> properties_table(const Json& properties) {
  const bool has_lengths = properties["has_lengths"];
  const char* length = has_lengths ? "m" : "voxel";
  std::vector<std::vector<std::string>> rows;
  const auto add = [&](const std::string& label, const char* key, double unit = 1) {
    if (!properties.contains(key)) return;
    std::vector<std::string>& row = rows.emplace_back(1, label);
    for (const Json& value : properties[key])
      row.push_back(fmt::format("{:.4g}", value.get<double>() / unit));
  };
  if (has_lengths) add("voxel size (m)", "spacing");
  add("porosity", "porosity");
  add("connected porosity", "connected_porosity");
  add(fmt::format("specific surface (1/{})", length), "specific_surface");
  add(fmt::format("length in the Péclet number ({})", length), "peclet_length");
  rows.push_back({"along", "x", "y", "z"});
  rows.back().resize(1 + properties["cells"].size());
  add(fmt::format("permeability ({}²)", length), "permeability");
  if (has_lengths) add("permeability (mD)", "permeability", millidarcy);
  add("tortuosity", "tortuosity");
  add("formation factor", "formation_factor");
  add("dispersion / diffusivity", "dispersion");
  return rows;
}

}  // namespace advecta::internal
