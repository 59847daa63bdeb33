#include "case/write_case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <yaml-cpp/yaml.h>

#include "case/sections.hpp"
#include "io/result_files.hpp"

namespace advecta::internal {
namespace {

template <class T>
YAML::Node list_of(const Vector<T>& values, int dimensions) {
  return YAML::Load(fmt::format("[{}]", fmt::join(std::span(values).first(dimensions), ", ")));
}

/// Calls `visit(node, transport, part)` for the flow and for each scalar.
template <class Visit>
void for_each_part(YAML::Node& root, const Case& setup, std::span<const Part> parts, Visit visit) {
  auto part = parts.begin();
  if (setup.flow) visit(root["flow"], *setup.flow, *part++);
  for (const ScalarCase& scalar : setup.scalars) {
    if (const Part& own = *part++; !scalar.is_still())
      visit(root["scalars"][scalar.name], scalar, own);
  }
}

/// Materials have no one scheme.
YAML::Node written_scheme(const Part& part) {
  return YAML::Load(part.has_cell_rates ? "auto" : scheme_yaml(part.scheme));
}

/// A scheme that is written out no longer asks for what `auto` gave it.
void write_form(YAML::Node& scalar, const ScalarForm& form) {
  scalar["divergence_free"] = form.on_links;
  if (!form.bounded || !scalar["bounds"].IsSequence())
    scalar["bounds"] = form.bounded ? "auto" : "none";
}

/// A copy in which no two places share a node, as aliases make them do, and in which the files
/// can be found from anywhere. The arrays will lie beside the copy.
YAML::Node unshared(const YAML::Node& node, const Case& setup) {
  if (!node.IsMap() && !node.IsSequence()) return YAML::Clone(node);
  YAML::Node copy(node.Type());
  copy.SetStyle(node.Style());
  for (const auto& child : node) {
    if (node.IsMap() && child.first.Scalar() == "file" && child.second.IsScalar() &&
        !setup.arrays.contains(child.second.Scalar())) {
      const std::filesystem::path folder = setup.input_files.front().parent_path();
      copy["file"] = std::filesystem::absolute(folder / child.second.Scalar()).string();
    } else if (node.IsMap()) {
      copy.force_insert(child.first.Scalar(), unshared(child.second, setup));
    } else {
      copy.push_back(unshared(child, setup));
    }
  }
  return copy;
}

void write_choices(YAML::Node& root, const Case& setup, std::span<const Part> parts,
                   const RunChoices& choices) {
  // A case that counts in steps would have other weights, and one that gives its step no implicit
  // steps.
  const bool follows_flux =
      std::ranges::any_of(parts, [](const Part& p) { return p.form.follows_flux(); });
  if (!setup.time.end || !(follows_flux || setup.time.until_steady)) {
    root["time"].remove("end");
    root["time"]["steps"] = choices.steps;
  }
  if (choices.method != Method::implicit)
    root["time"]["step"] = fmt::format("{}", choices.time_step);
  for_each_part(root, setup, parts,
                [](YAML::Node node, const TransportCase& transport, const Part& part) {
                  node["lattice"] = std::string(part.scheme.model->lattice);
                  node["scheme"] = written_scheme(part);
                  if (!part.is_flow()) write_form(node, part.form);
                  node["start"] = start_names.at(static_cast<std::size_t>(transport.start));
                });
  if (choices.fits_inlets) root["flow"]["initial"]["divergence_free"] = true;
}

}  // namespace

std::string scheme_yaml(const Scheme& scheme) {
  if (scheme.by_cumulants) return "{name: cumulant}";
  std::vector<std::string> entries;
  for (const UsualValue& usual : scheme.model->usual) {
    entries.push_back(
        fmt::format("{}: {}", name_of(usual.parameter), scheme.parameters[usual.parameter]));
  }
  std::vector<std::string> rates;
  for (const Group group : scheme.model->relaxed_groups) {
    if (group == scheme.model->transport_group()) continue;
    rates.push_back(fmt::format("{}: {}", name_of(group), scheme.sigma[group]));
  }
  return fmt::format("{{{}, sigma: {{{}}}}}", fmt::join(entries, ", "), fmt::join(rates, ", "));
}

SchemeRequest parse_scheme(const std::string& yaml, const Model& model) {
  Document document(yaml, "scheme", {});
  const SchemeRequest request = read_scheme(Entry(document), model);
  document.throw_if_any();
  return request;
}

std::string schemes_yaml(const Case& setup, std::span<const Part> parts) {
  YAML::Node root(YAML::NodeType::Map);
  for_each_part(root, setup, parts, [](YAML::Node node, const TransportCase&, const Part& part) {
    node["scheme"] = written_scheme(part);
    if (part.form.on_links) write_form(node, part.form);
  });
  return YAML::Dump(root) + "\n";
}

std::string resolved_yaml(const Case& setup, std::span<const Part> parts,
                          const RunChoices& choices) {
  YAML::Node root = unshared(YAML::Load(setup.document), setup);
  const Grid& grid = setup.box;
  root["domain"]["cells"] = list_of(grid.whole(), grid.dimensions);
  root["domain"]["spacing"] = fmt::format("{}", grid.spacing);
  root["domain"]["origin"] = list_of(grid.origin, grid.dimensions);
  root["precision"] = precision_names.at(static_cast<std::size_t>(setup.precision));
  if (!choices.may_hold_flow) write_choices(root, setup, parts, choices);
  // With the cells given, a face without a condition would be periodic.
  const auto close_faces = [](YAML::Node node, const Boundaries& boundaries) {
    for (int face = 0; face < solid_surface; ++face) {
      if (boundaries.closed_by_solid[face]) node["boundaries"][surface_names[face]] = "solid";
    }
  };
  if (const std::optional<FlowCase>& flow = setup.flow ? setup.flow : setup.held_flow)
    close_faces(root["flow"], flow->boundaries);
  for (const ScalarCase& scalar : setup.scalars)
    close_faces(root["scalars"][scalar.name], scalar.boundaries);
  if (setup.geometry && setup.geometry->solid->shape && !setup.geometry->solid->is_curved)
    root["geometry"]["walls"] = "staircase";
  root["output"]["fields"] = setup.output.fields;
  root["output"]["fields"].SetStyle(YAML::EmitterStyle::Flow);
  // Running this file must not aim at the results that it lies among.
  root["output"].remove("directory");
  return std::string(case_file_start) + YAML::Dump(root) + "\n";
}

}  // namespace advecta::internal
