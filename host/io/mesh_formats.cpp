#include "io/mesh_formats.hpp"

#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPoints.h>
#include <vtkPolygon.h>

#include <cmath>

#include "io/voxel_type.hpp"
#include "io/vtk_messages.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

/// All that matters in these files is ASCII, so of UTF-16 the lower bytes will do.
std::string narrowed(std::string text) {
  if (text.starts_with("\xEF\xBB\xBF")) return text.substr(3);
  const bool has_mark = text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF");
  const std::size_t zero = text.find('\0');
  if (!has_mark && zero > 1) return text;
  std::string narrow;
  const bool is_big = has_mark ? text[0] == '\xFE' : zero == 0;
  for (std::size_t at = has_mark ? 2 : 0; at + 1 < text.size(); at += 2)
    narrow += text[at + (is_big ? 0 : 1)] != 0 ? '?' : text[at + (is_big ? 1 : 0)];
  return narrow;
}

/// Nothing unless it has the form of one.
std::optional<std::vector<Triangle>> parse_text_stl(const std::string& text) {
  WordReader words(text);
  std::vector<Triangle> triangles;
  std::size_t corners = 0;
  bool ended = false;
  for (std::string word; !(word = lowered(words.next())).empty();) {
    if (word.ends_with("solid")) {
      ended = word == "endsolid";
      words.line();  // the name
    } else if (word == "vertex") {
      if (corners % 3 == 0) triangles.emplace_back();
      for (double& coordinate : triangles.back()[corners % 3]) coordinate = words.number();
      ++corners;
    }
  }
  return ended && corners > 0 && corners % 3 == 0 ? std::optional(std::move(triangles))
                                                  : std::nullopt;
}

/// Corners, and polygons that give their numbers.
class Polygons {
 public:
  std::vector<Vector<double>> corners;
  std::vector<std::vector<Index>> faces;

  std::vector<Triangle> triangles() const {
    const VtkMessages silence;
    std::vector<Triangle> all;
    for (const std::vector<Index>& face : faces) {
      for (const Index number : face) {
        if (number < 0 || number >= std::ssize(corners))
          throw InputError("it is cut short or damaged: a face has a corner that is not there");
        if (!std::isfinite(dot(corners[number], corners[number])))
          throw InputError("a corner of a face is not finite");
      }
      const std::vector<Index> order = split(face);
      for (std::size_t i = 0; i + 2 < order.size(); i += 3)
        all.push_back(
            {corners[face[order[i]]], corners[face[order[i + 1]]], corners[face[order[i + 2]]]});
    }
    return all;
  }

 private:
  /// A fan closes any polygon, but may reach outside one that is not convex.
  std::vector<Index> split(const std::vector<Index>& face) const {
    const Index count = std::ssize(face);
    std::vector<Index> order;
    if (count > 3 && count < 1000) {
      const vtkNew<vtkPolygon> polygon;
      polygon->GetPoints()->SetDataTypeToDouble();
      for (Index i = 0; i < count; ++i) {
        polygon->GetPoints()->InsertNextPoint(corners[face[i]].data());
        polygon->GetPointIds()->InsertNextId(i);
      }
      const vtkNew<vtkIdList> ids;
      const vtkNew<vtkPoints> points;
      if (polygon->Triangulate(0, ids, points) != 0 && ids->GetNumberOfIds() == 3 * (count - 2))
        return {ids->begin(), ids->end()};
    }
    for (Index i = 1; i + 1 < count; ++i) order.insert(order.end(), {0, i, i + 1});
    return order;
  }
};

struct PlyProperty {
  std::string name;
  VoxelType type{};
  std::optional<VoxelType> count_type;  ///< of a list
};

struct PlyElement {
  std::string name;
  Index count = 0;
  std::vector<PlyProperty> properties;
};

class PlyReader {
 public:
  explicit PlyReader(std::string_view bytes) : words_(bytes) {
    if (words_.line() != "ply") throw InputError("it is no PLY file");
    while (read_header_line(WordReader(words_.line()))) {
      if (words_.rest().empty()) throw InputError("it is cut short within its header");
    }
    binary_ = words_.rest();
  }

  Polygons read() && {
    for (const PlyElement& element : elements_) {
      for (Index n = 0; n < element.count && !element.properties.empty(); ++n) read_one(element);
    }
    return std::move(result_);
  }

 private:
  static VoxelType type_of(std::string_view name) {
    if (const std::optional<VoxelType> type = find_voxel_type(name)) return *type;
    throw InputError("its header has the unknown type " + in_quotes(name));
  }

  /// False after the last.
  bool read_header_line(WordReader line) {
    const std::string_view word = line.next();
    if (word == "format") format_ = line.next();
    if (word == "element") elements_.push_back({std::string(line.next()), as_count(line.number())});
    if (word == "property" && !elements_.empty()) {
      PlyProperty& property = elements_.back().properties.emplace_back();
      std::string_view type = line.next();
      if (type == "list") {
        property.count_type = type_of(line.next());
        type = line.next();
      }
      property.type = type_of(type);
      property.name = line.next();
    }
    return word != "end_header";
  }

  double value(VoxelType type) {
    if (format_ == "ascii") return words_.number();
    if (std::ssize(binary_) < size_of(type))
      throw InputError("it is cut short: it holds less than its header says");
    const double result = voxel_value(binary_.data(), type, format_ == "binary_big_endian");
    binary_.remove_prefix(size_of(type));
    return result;
  }

  void read_one(const PlyElement& element) {
    if (element.name == "vertex") result_.corners.emplace_back();
    for (const auto& [name, type, count_type] : element.properties) {
      if (!count_type) {
        const double number = value(type);
        if (element.name == "vertex" && (name == "x" || name == "y" || name == "z"))
          result_.corners.back()[name[0] - 'x'] = number;
        continue;
      }
      std::vector<Index> list;
      for (Index left = as_count(value(*count_type)); left > 0; --left)
        list.push_back(as_count(value(type)));
      if (element.name == "face" && name.starts_with("vertex_ind"))
        result_.faces.push_back(std::move(list));
    }
  }

  WordReader words_;
  std::string_view binary_;
  std::string format_;
  std::vector<PlyElement> elements_;
  Polygons result_;
};

}  // namespace

/// A binary file may start with "solid" too, and bytes may follow its last triangle.
std::vector<Triangle> parse_stl(std::string bytes) {
  constexpr Index header_bytes = 84;
  constexpr Index facet_bytes = 50;
  const Index room = std::ssize(bytes) - header_bytes;
  const Index count =
      room < 0 ? 0 : as_count(voxel_value(&bytes[header_bytes - 4], VoxelType::uint32, false));
  if (room != count * facet_bytes) {
    if (count == 0 || room < count * facet_bytes) {
      if (auto triangles = parse_text_stl(narrowed(std::move(bytes)))) return std::move(*triangles);
      throw InputError(
          "it is no STL file, or is cut short: it has neither the length of a binary one nor the "
          "form of a text one");
    }
    if (auto triangles = parse_text_stl(narrowed(bytes))) return std::move(*triangles);
  }
  std::vector<Triangle> triangles(count);
  for (Index n = 0; n < count; ++n) {
    const char* corners = &bytes[header_bytes + n * facet_bytes + 12];  // after the normal
    for (int i = 0; i < 9; ++i) triangles[n][i / 3][i % 3] = read_as<float>(corners + 4 * i, false);
  }
  return triangles;
}

std::vector<Triangle> parse_obj(std::string bytes) {
  std::string text = narrowed(std::move(bytes));
  // A backslash continues a line.
  for (std::size_t at = 0; (at = text.find('\\', at)) != std::string::npos; ++at) {
    const std::size_t length = text.compare(at + 1, 2, "\r\n") == 0 ? 3
                               : text[at + 1] == '\n'               ? 2
                                                                    : 0;
    text.replace(at, length, length, ' ');
  }
  Polygons polygons;
  for (WordReader lines(text); !lines.rest().empty();) {
    const std::string_view line = lines.line();
    WordReader words(line.substr(0, line.find('#')));
    const std::string_view kind = words.next();
    if (kind == "v") polygons.corners.push_back({words.number(), words.number(), words.number()});
    if (kind != "f") continue;
    std::vector<Index>& face = polygons.faces.emplace_back();
    for (std::string_view word; !(word = words.next()).empty();) {
      const double number = WordReader(word.substr(0, word.find('/'))).number();
      face.push_back(number < 0 ? std::ssize(polygons.corners) - as_count(-number)
                                : as_count(number) - 1);
    }
  }
  return polygons.triangles();
}

std::vector<Triangle> parse_ply(const std::string& bytes) {
  return PlyReader(bytes).read().triangles();
}

}  // namespace advecta::internal
