#include "yaml/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>

#include "advecta/error.hpp"
#include "yaml/yaml_text.hpp"

namespace advecta::internal {
namespace {

constexpr std::size_t largest_file = std::size_t{1} << 20;

/// A new tree with `value` at `keys`. The old one is left alone, since aliases may share its parts.
YAML::Node with_value(const YAML::Node& node, std::span<const std::string> keys,
                      const YAML::Node& value) {
  if (keys.empty()) return value;
  const std::span<const std::string> rest = keys.subspan(1);
  if (node.IsSequence()) {
    YAML::Node list(YAML::NodeType::Sequence);
    bool found = false;
    for (std::size_t i = 0; i < node.size(); ++i) {
      const bool here = std::to_string(i) == keys.front();
      list.push_back(here ? with_value(node[i], rest, value) : node[i]);
      found = found || here;
    }
    if (found) return list;
    throw InputError(fmt::format("the list has no entry '{}'; they count from 0", keys.front()));
  }

  YAML::Node map(YAML::NodeType::Map);
  bool found = false;
  for (const auto& entry : node) {
    const bool here = entry.first.Scalar() == keys.front();
    found = found || here;
    if (here && rest.empty() && value.IsNull()) continue;
    // `scheme: trt` is short for `scheme: {name: trt}`.
    YAML::Node child = entry.second;
    if (here && !rest.empty() && keys.front() == "scheme" && child.IsScalar()) {
      child.reset(YAML::Node(YAML::NodeType::Map));
      child["name"] = entry.second;
    }
    map.force_insert(entry.first, here ? with_value(child, rest, value) : child);
  }
  if (!found && !value.IsNull()) map[keys.front()] = with_value(YAML::Node(), rest, value);
  return map;
}

}  // namespace

std::string read_case_text(const std::filesystem::path& file) {
  if (std::filesystem::is_directory(file)) {
    throw InputError(fmt::format("{}: this is a folder, not a case file", file.string()));
  }
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw InputError(fmt::format("{}: cannot open it: {}", file.string(), std::strerror(errno)));
  }
  std::string text(largest_file + 1, '\0');
  stream.read(text.data(), std::ssize(text));
  text.resize(stream.gcount());
  if (text.size() > largest_file) {
    throw InputError(
        fmt::format("{}: a case file may have {} bytes at most", file.string(), largest_file));
  }
  return text;
}

Document::Document(const std::string& text, std::filesystem::path file,
                   std::span<const std::string> overrides)
    : file_(std::move(file)), root_(load_yaml(text, file_.empty() ? "the case" : file_.string())) {
  if (!root_.IsMap()) {
    throw InputError(fmt::format("{}:1: a case is a YAML map, with keys such as domain and time",
                                 file_.string()));
  }
  for (const std::string& assignment : overrides) apply(assignment);
}

void Document::apply(const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const std::string key = assignment.substr(0, equals);
  std::vector<std::string> keys;
  std::istringstream parts(key);
  for (std::string part; std::getline(parts, part, '.');) keys.push_back(part);
  if (equals == std::string::npos || keys.empty() || std::ssize(keys) > deepest_nesting ||
      std::ranges::any_of(keys, &std::string::empty)) {
    throw InputError(fmt::format("--set {}: write it as dotted.key=value", assignment));
  }
  const YAML::Node value = load_yaml(assignment.substr(equals + 1), "--set " + key);
  try {
    root_.reset(with_value(root_, keys, value));
  } catch (const InputError& error) {
    throw InputError(fmt::format("--set {}: {}", key, error.what()));
  }
  overridden_.push_back(key);
}

std::string Document::citation(int line, const std::string& key) const {
  for (const std::string& set : overridden_) {
    if (key == set || key.starts_with(set + ".") || (line == 0 && set.starts_with(key + "."))) {
      return "--set " + key;
    }
  }
  if (file_.empty()) return key.empty() ? "the case" : key;
  return fmt::format("{}:{}{}{}", file_.string(), std::max(line, 1), key.empty() ? "" : ": ", key);
}

void Document::report(int line, const std::string& key, const std::string& message) {
  std::pair problem(line, fmt::format("{}: {}", citation(line, key), message));
  if (std::ranges::find(problems_, problem) == problems_.end()) problems_.push_back(problem);
  // A file with this many is not a case at all, and reading on could take long.
  constexpr std::size_t most_problems = 100;
  if (problems_.size() >= most_problems) throw_if_any();
}

void Document::throw_if_any() const {
  if (problems_.empty()) return;
  auto sorted = problems_;
  std::ranges::stable_sort(sorted, {}, &std::pair<int, std::string>::first);
  std::string all;
  for (const auto& [line, message] : sorted) all += (all.empty() ? "" : "\n") + message;
  throw InputError(all);
}

}  // namespace advecta::internal
