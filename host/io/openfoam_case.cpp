#include "io/openfoam_case.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <cmath>
#include <cstring>
#include <memory>

#include "io/formats.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

struct TimeFolder {
  double time = -INFINITY;
  std::filesystem::path path;
};

TimeFolder newest_time_in(const std::filesystem::path& folder) {
  TimeFolder newest;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::optional<double> time = WordReader::as_number(entry.path().filename().string());
    if (entry.is_directory() && time > newest.time) newest = {*time, entry.path()};
  }
  return newest;
}

/// Of a file that may be compressed.
std::string text_of(const std::filesystem::path& file) {
  const std::filesystem::path stored = exists(file) ? file.string() : file.string() + ".gz";
  const std::unique_ptr<gzFile_s, decltype(&gzclose)> stream(gzopen(stored.c_str(), "rb"), gzclose);
  std::string text;
  std::vector<char> block(std::size_t{1} << 16);
  for (int count = 0; stream && (count = gzread(stream.get(), block.data(), block.size())) > 0;)
    text.append(block.data(), count);
  return text;
}

}  // namespace

bool is_openfoam_case(const std::filesystem::path& path) {
  if (!is_directory(path)) return file_ending(path) == ".foam" || file_ending(path) == ".openfoam";
  return exists(path / "constant/polyMesh") || exists(path / "processor0/constant/polyMesh");
}

OpenFoamCase::OpenFoamCase(const std::filesystem::path& path, bool is_whole) {
  const std::filesystem::path folder = is_directory(path) ? path : absolute(path).parent_path();
  const double own_time = newest_time_in(folder).time;
  pieces_ = {folder};
  if (is_whole && own_time > 0) return;
  std::vector<std::filesystem::path> processors;
  while (is_directory(folder / fmt::format("processor{}", processors.size())))
    processors.push_back(folder / fmt::format("processor{}", processors.size()));
  const double split_time = processors.empty() ? -INFINITY : newest_time_in(processors[0]).time;

  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::string name = entry.path().filename().string();
    if (!entry.is_directory() || !name.starts_with("processors")) continue;
    if (const double time = newest_time_in(entry).time; time > std::max(own_time, split_time))
      throw InputError(fmt::format(
          "its newest results, of the time {:g}, are collated in {}; run reconstructPar first",
          time, name));
  }
  if (processors.empty() || (split_time <= own_time && exists(folder / "constant/polyMesh")))
    return;
  for (const std::filesystem::path& processor : processors) {
    if (newest_time_in(processor).time != split_time || !exists(processor / "constant/polyMesh"))
      throw InputError(fmt::format(
          "its newest results, of the time {:g}, are split among processors, and {} lacks them or "
          "its mesh; run reconstructPar first",
          split_time, processor.filename().string()));
  }
  pieces_ = processors;
}

std::vector<std::filesystem::path> OpenFoamCase::data_folders() const {
  std::vector<std::filesystem::path> folders;
  for (const std::filesystem::path& piece : pieces_)
    folders.insert(folders.end(), {piece / "constant/polyMesh", newest_time_in(piece).path});
  return folders;
}

std::vector<double> mesh_coordinates(const std::filesystem::path& piece, std::size_t count) {
  const std::string text = text_of(piece / "constant/polyMesh/points");
  const std::size_t header_end = text.find('}');
  const std::size_t start = text.find('(', header_end);
  if (start == text.npos) return {};
  const std::string_view list = std::string_view(text).substr(start + 1);
  std::vector<double> values(3 * count);
  if (text.find("binary") < header_end) {
    if (list.size() < values.size() * sizeof(double)) return {};
    std::memcpy(values.data(), list.data(), values.size() * sizeof(double));
    return values;
  }
  WordReader words(list, " \t\r\n()");
  for (double& value : values) value = WordReader::as_number(words.next()).value_or(NAN);
  return values;
}

std::vector<std::string> cyclic_patches(const std::filesystem::path& piece) {
  const std::string text = text_of(piece / "constant/polyMesh/boundary");
  std::vector<std::string> names;
  std::size_t start = 0;
  for (std::size_t open = 0; (open = text.find('{', start)) != text.npos;) {
    std::string_view name;
    for (WordReader before(std::string_view(text).substr(start, open - start), " \t\r\n(");
         !before.rest().empty();) {
      if (const std::string_view word = before.next(); !word.empty()) name = word;
    }
    start = std::min(text.find('}', open), text.size());
    for (WordReader words(std::string_view(text).substr(open, start - open), " \t\r\n{;");
         !words.rest().empty();) {
      if (words.next() == "type" && lowered(words.next()).find("cyclic") != text.npos)
        names.emplace_back(name);
    }
    start = std::min(start + 1, text.size());
  }
  return names;
}

}  // namespace advecta::internal
