// A YAML file with its overrides, and the problems found in it so far.
#pragma once

#include <yaml-cpp/yaml.h>

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "expression/compile.hpp"

namespace advecta::internal {

class Document {
 public:
  /// Throws `InputError` if the text is not YAML, or is past the limits on size and depth.
  Document(const std::string& text, std::filesystem::path file,
           std::span<const std::string> overrides);

  const YAML::Node& root() const { return root_; }
  const std::filesystem::path& file() const { return file_; }
  /// For its formulas.
  Names& names() { return names_; }
  /// Those that have been read, if the document has tables.
  std::vector<Expression>& formulas() { return formulas_; }

  /// "file:line: key", or "--set key" where an override gave the value. Without a file, it is the
  /// key.
  std::string citation(int line, const std::string& key) const;

  void report(int line, const std::string& key, const std::string& message);
  /// Throws one `InputError` with all the problems, in the order of the file.
  void throw_if_any() const;

 private:
  void apply(const std::string& assignment);

  std::filesystem::path file_;
  YAML::Node root_;
  Names names_;
  std::vector<Expression> formulas_;
  std::vector<std::string> overridden_;
  std::vector<std::pair<int, std::string>> problems_;
};

/// Throws `InputError` if the file cannot be read, or is past the limit on its size.
std::string read_case_text(const std::filesystem::path& file);

}  // namespace advecta::internal
