// VTK's reader is not used: it takes a file that is cut short for a smaller mesh.
#include "io/stl_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <fstream>
#include <sstream>

#include "advecta/error.hpp"

namespace advecta::internal {
namespace {

constexpr std::size_t header_bytes = 84;
constexpr std::size_t facet_bytes = 50;

/// A binary file may start with "solid" too, so only its length tells.
bool is_binary_stl(const std::string& bytes) {
  if (bytes.size() < header_bytes) return false;
  std::uint32_t count = 0;
  std::memcpy(&count, &bytes[header_bytes - sizeof count], sizeof count);
  return bytes.size() == header_bytes + count * facet_bytes;
}

std::vector<Triangle> parse_binary_stl(const std::string& bytes) {
  std::vector<Triangle> triangles;
  for (std::size_t at = header_bytes; at < bytes.size(); at += facet_bytes) {
    std::array<Vector<float>, 4> normal_and_corners{};
    std::memcpy(&normal_and_corners, &bytes[at], sizeof normal_and_corners);
    Triangle& triangle = triangles.emplace_back();
    for (int i = 0; i < 3; ++i) std::ranges::copy(normal_and_corners[i + 1], triangle[i].begin());
  }
  return triangles;
}

std::vector<Triangle> parse_ascii_stl(const std::string& text) {
  std::istringstream words(text);
  words.imbue(std::locale::classic());
  std::vector<Triangle> triangles;
  std::size_t corners = 0;
  bool ended = false;
  for (std::string word; words >> word;) {
    for (char& c : word) c = static_cast<char>(c | ' ');  // lower case
    if (word.ends_with("solid")) {
      ended = word == "endsolid";
      std::getline(words, word);  // the name
    } else if (word == "vertex") {
      if (corners % 3 == 0) triangles.emplace_back();
      Vector<double>& corner = triangles.back()[corners++ % 3];
      words >> corner[0] >> corner[1] >> corner[2];
    }
  }
  if (!ended || corners % 3 != 0) {
    throw InputError(
        "it is no STL file, or is cut short: it has neither the length of a binary one nor the "
        "form of a text one");
  }
  return triangles;
}

/// An edge of a closed surface belongs to an even number of triangles.
Index count_open_edges(const std::vector<Triangle>& triangles) {
  std::vector<std::pair<Vector<double>, Vector<double>>> edges;
  for (const Triangle& triangle : triangles) {
    for (int i = 0; i < 3; ++i) {
      if (triangle[i] != triangle[(i + 1) % 3])
        edges.emplace_back(std::minmax(triangle[i], triangle[(i + 1) % 3]));
    }
  }
  std::ranges::sort(edges);
  Index open = 0;
  for (auto first = edges.begin(); first != edges.end();) {
    const auto last =
        std::find_if(first, edges.end(), [&](const auto& edge) { return edge != *first; });
    open += (last - first) % 2;
    first = last;
  }
  return open;
}

}  // namespace

std::vector<Triangle> read_closed_mesh(const std::filesystem::path& file) {
  constexpr std::uintmax_t largest_file = std::uintmax_t{1} << 31;
  if (std::filesystem::file_size(file) > largest_file) {
    throw InputError(fmt::format("an STL file may have {} bytes at most", largest_file));
  }
  std::ostringstream content;
  content << std::ifstream(file, std::ios::binary).rdbuf();
  const std::string bytes = std::move(content).str();
  std::vector<Triangle> triangles =
      is_binary_stl(bytes) ? parse_binary_stl(bytes) : parse_ascii_stl(bytes);
  if (triangles.empty()) throw InputError("it has no triangles");
  for (const Triangle& triangle : triangles) {
    for (const Vector<double>& corner : triangle) {
      if (!std::isfinite(dot(corner, corner)))
        throw InputError("a corner of a triangle is not finite");
    }
  }
  if (const Index open = count_open_edges(triangles); open > 0) {
    throw InputError(
        fmt::format("the mesh has {} open edges, so it has no inside; close its holes", open));
  }
  return triangles;
}

}  // namespace advecta::internal
