// A case that has not been read yet.
#pragma once

#include "case/case.hpp"
#include "yaml/document.hpp"

namespace advecta::internal {

struct CaseSource {
  std::variant<std::filesystem::path, std::string> file_or_text;
  std::vector<std::string> overrides;
  HeldArrays arrays;

  /// With `more` overrides after its own.
  Case read(StopRequest* stop, const std::vector<std::string>& more = {}) const {
    const Abandonable nothing_is_written(stop);
    std::vector<std::string> all = overrides;
    all.insert(all.end(), more.begin(), more.end());
    if (const auto* file = std::get_if<std::filesystem::path>(&file_or_text))
      return parse_case(read_case_text(*file), *file, all, arrays);
    return parse_case(std::get<std::string>(file_or_text), {}, all, arrays);
  }
};

}  // namespace advecta::internal
