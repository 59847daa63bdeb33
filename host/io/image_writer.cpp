#include "io/image_writer.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cerrno>

#include "io/files.hpp"

namespace advecta::internal {
namespace {

/// In VTK's form: the first and the last point along each axis. A piece ends with the first points
/// of the next.
std::array<int, 6> extent_of(const Grid& grid, int rank) {
  const Vector<Range> share = grid.partition().share_of(rank);
  std::array<int, 6> extent{};
  for (int axis = 0; axis < 3; ++axis) {
    extent[2 * axis] = static_cast<int>(share[axis].first);
    extent[2 * axis + 1] = std::min(static_cast<int>(share[axis].end), grid.whole()[axis] - 1);
  }
  return extent;
}

Vector<double> first_centre(const Grid& grid) {
  return {grid.domain_centre(0, 0), grid.domain_centre(1, 0), grid.domain_centre(2, 0)};
}

/// The attributes that make ParaView show the first scalar and the first vector.
std::string active_arrays(std::span<const ArrayType> arrays) {
  std::string active;
  for (const auto& [role, components] : {std::pair("Scalars", 1), {"Vectors", 3}}) {
    const auto first = std::ranges::find(arrays, components, &ArrayType::components);
    if (first != arrays.end())
      active += fmt::format(R"( {}="{}")", role, escape_markup(first->name));
  }
  return active;
}

std::string attributes_of(const ArrayType& array) {
  return fmt::format(R"(type="Float{}" Name="{}" NumberOfComponents="{}")",
                     8 * bytes_of(array.precision), escape_markup(array.name), array.components);
}

/// All that comes before the values. In those, each array starts with its length in bytes.
std::string image_header(const Grid& grid, const std::array<int, 6>& extent, Index points,
                         std::span<const NamedField> fields) {
  std::vector<ArrayType> arrays;
  std::string list;
  Index offset = 0;
  for (const auto& [name, field] : fields) {
    const ArrayType& array =
        arrays.emplace_back(ArrayType{name, field.components(), field.precision()});
    list += fmt::format("        <DataArray {} format=\"appended\" offset=\"{}\"/>\n",
                        attributes_of(array), offset);
    offset += Index{sizeof(Index)} + points * array.components * bytes_of(array.precision);
  }
  return fmt::format(
      R"(<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <ImageData WholeExtent="{0}" Origin="{1}" Spacing="{2} {2} {2}">
    <Piece Extent="{0}">
      <PointData{3}>
{4}      </PointData>
    </Piece>
  </ImageData>
  <AppendedData encoding="raw">
   _)",
      fmt::join(extent, " "), fmt::join(first_centre(grid), " "), grid.spacing,
      active_arrays(arrays), list);
}

/// Hands out the values of some rows, a megabyte or so at a time.
template <class Real, class Append>
void append_rows(const Field& field, std::span<const Real> values, Range rows, Append append) {
  const Index row_size = Index{field.cells()[0]} * field.components();
  if (!field.is_sparse())
    return append(values.subspan(rows.first * row_size, rows.size() * row_size));
  std::vector<Real> batch;
  for (Range part{rows.first, rows.first}; part.end < rows.end;) {
    part = {part.end, std::min(rows.end, part.end + (Index{1} << 18) / row_size + 1)};
    batch.resize(part.size() * row_size);
    field.copy_rows(part, std::span(batch));
    append(std::span(batch));
  }
}

}  // namespace

// VTK's own writer needs whole images in memory, which for a rock are larger than the solver.
void write_image(const std::filesystem::path& file, const Grid& grid,
                 std::span<const NamedField> fields) {
  const std::array<int, 6> extent = extent_of(grid, grid.ranks().in_run().rank);
  const Index row_total = Index{extent[3] - extent[2] + 1} * (extent[5] - extent[4] + 1);
  const Range rows{grid.own_rows().first, grid.own_rows().first + row_total};
  const Index points = rows.size() * grid.cells[0];

  replace_file(file, [&](const std::filesystem::path& to) {
    const OpenFile out(to, O_WRONLY | O_CREAT | O_TRUNC);
    if (!out) throw_write_error(to, errno);
    std::uint64_t length = 0;
    const auto append = [&](const auto& values) {
      const std::span<const std::byte> bytes = std::as_bytes(std::span(values));
      out.write(bytes, length);
      length += bytes.size();
    };
    append(image_header(grid, extent, points, fields));
    for (const NamedField& named : fields) {
      const Field& field = named.field;
      append(std::array{points * field.components() * bytes_of(field.precision())});
      field.visit([&](auto values) { append_rows(field, values, rows, append); });
    }
    append(std::string_view("\n  </AppendedData>\n</VTKFile>\n"));
  });
}

void write_piece_list(const std::filesystem::path& file, const Grid& grid,
                      std::span<const ArrayType> arrays, std::span<const std::string> pieces) {
  std::string text =
      fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="PImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <PImageData WholeExtent="{0}" GhostLevel="0" Origin="{1}" Spacing="{2} {2} {2}">
    <PPointData{3}>
)",
                  fmt::join(extent_of({grid.dimensions, grid.whole()}, 0), " "),
                  fmt::join(first_centre(grid), " "), grid.spacing, active_arrays(arrays));
  for (const ArrayType& array : arrays)
    text += fmt::format("      <PDataArray {}/>\n", attributes_of(array));
  text += "    </PPointData>\n";
  for (int rank = 0; rank < std::ssize(pieces); ++rank) {
    text += fmt::format("    <Piece Extent=\"{}\" Source=\"{}\"/>\n",
                        fmt::join(extent_of(grid, rank), " "), escape_markup(pieces[rank]));
  }
  write_text(file, text + "  </PImageData>\n</VTKFile>\n");
}

void write_frame_list(const std::filesystem::path& file, std::span<const ListedFrame> frames) {
  std::string text(frame_list_start);
  text += "<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n";
  for (const ListedFrame& frame : frames) {
    text += fmt::format("    <DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", frame.time,
                        escape_markup(frame.file));
  }
  write_text(file, text + "  </Collection>\n</VTKFile>\n");
}

}  // namespace advecta::internal
