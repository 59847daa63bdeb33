#include "case/fingerprint.hpp"

#include <fmt/format.h>

#include <set>

#include "io/checksum.hpp"
#include "io/companions.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal {
namespace {

/// `prefix` is the node's dotted key, with a dot after it.
void add_values(const YAML::Node& node, const std::string& prefix,
                const std::filesystem::path& folder, Checksums& known, Fingerprint& values) {
  int index = 0;
  for (const auto& child : node) {
    const std::string key =
        prefix + (node.IsMap() ? child.first.Scalar() : std::to_string(index++));
    const YAML::Node value = node.IsMap() ? child.second : static_cast<YAML::Node>(child);
    if (!value.IsScalar()) {
      add_values(value, key + ".", folder, known, values);
    } else if (key.ends_with(".file")) {
      const std::filesystem::path file =
          known.contains(value.Scalar())
              ? std::filesystem::path(value.Scalar())
              : std::filesystem::weakly_canonical(folder / value.Scalar());
      if (!known.contains(file)) known[file] = checksum_of_file(file);
      values[key] = fmt::format("a file with the checksum {:016x}", known[file]);
    } else if (const std::optional<double> number = parse_number(value.Scalar())) {
      values[key] = fmt::format("{:.17g}", *number);
    } else {
      values[key] = key.ends_with(".array") || key.ends_with(".scalar") ? value.Scalar()
                                                                        : lowered(value.Scalar());
      std::erase(values[key], ' ');
    }
  }
}

/// With no more digits than it needs.
std::string shown(const Fingerprint& values, const std::string& key) {
  if (!values.contains(key)) return "not given";
  const std::optional<double> number = parse_number(values.at(key));
  return number ? fmt::format("{}", *number) : values.at(key);
}

}  // namespace

Fingerprint fingerprint(const std::string& yaml, const std::filesystem::path& folder,
                        Checksums& known) {
  const YAML::Node root = YAML::Load(yaml);
  Fingerprint values;
  add_values(root, "", folder, known, values);
  std::erase_if(values, [](const auto& entry) {
    const std::string& key = entry.first;
    return (key.starts_with("time.") && key != "time.step") || key.starts_with("checkpoint.") ||
           (key.starts_with("output.") && !key.starts_with("output.probes.") &&
            !key.starts_with("output.planes.") && !key.starts_with("output.averages."));
  });
  // The order of these is that of the arrays and the columns.
  for (const auto& scalar : root["scalars"]) values["scalars"] += "'" + scalar.first.Scalar() + "'";
  for (const auto& probe : root["output"] ? root["output"]["probes"] : YAML::Node())
    values["output.probes"] += "'" + probe.first.Scalar() + "'";
  for (const auto& plane : root["output"] ? root["output"]["planes"] : YAML::Node())
    values["output.planes"] += "'" + plane.first.Scalar() + "'";
  if (root["output"] && root["output"]["averages"]) values["output.averages"] = "given";
  for (const auto& opening : root["geometry"] ? root["geometry"]["openings"] : YAML::Node())
    values["geometry.openings"] += "'" + opening.first.Scalar() + "'";
  return values;
}

std::string checksum_of_data(std::span<const std::filesystem::path> files, Checksums& known) {
  std::set<std::uint64_t> all;
  for (const std::filesystem::path& given : files) {
    std::vector<std::filesystem::path> parts = companions_of(given);
    parts.push_back(given);
    for (const std::filesystem::path& part : parts) {
      const std::filesystem::path file = std::filesystem::weakly_canonical(part);
      if (!known.contains(file)) known[file] = checksum_of_file(file);
      all.insert(known[file]);
    }
  }
  const std::vector<std::uint64_t> in_order(all.begin(), all.end());
  return fmt::format("a set with the checksum {:016x}",
                     checksum(std::as_bytes(std::span(in_order)), 0));
}

std::vector<std::string> differences(const Fingerprint& there, const Fingerprint& here) {
  Fingerprint both = there;
  both.insert(here.begin(), here.end());
  std::vector<std::string> found;
  for (const bool is_there : {true, false}) {
    for (const auto& [key, value] : both) {
      if (there.contains(key) == is_there && shown(there, key) != shown(here, key))
        found.push_back(
            fmt::format("{} is {} there and {} here", key, shown(there, key), shown(here, key)));
    }
  }
  return found;
}

}  // namespace advecta::internal
