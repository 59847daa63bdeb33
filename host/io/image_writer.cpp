#include "io/image_writer.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <vtkLZ4DataCompressor.h>
#include <vtkNew.h>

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

/// All that comes before the values. Its length does not depend on the `offsets` of the arrays.
std::string image_header(const Grid& grid, const std::array<int, 6>& extent,
                         std::span<const NamedField> fields, std::span<const std::uint64_t> offsets,
                         bool is_packed) {
  std::vector<ArrayType> arrays;
  std::string list;
  for (const auto& [name, field] : fields) {
    const ArrayType& array =
        arrays.emplace_back(ArrayType{name, field.components(), field.precision()});
    const std::string offset = fmt::format("\"{}\"", offsets[arrays.size() - 1]);
    list += fmt::format("        <DataArray {} format=\"appended\" offset={:<22}/>\n",
                        attributes_of(array), offset);
  }
  return fmt::format(
      R"(<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64"{5}>
  <ImageData WholeExtent="{0}" Origin="{1}" Spacing="{2} {2} {2}">
    <Piece Extent="{0}">
      <PointData{3}>
{4}      </PointData>
    </Piece>
  </ImageData>
  <AppendedData encoding="raw">
   _)",
      fmt::join(extent, " "), fmt::join(first_centre(grid), " "), grid.spacing,
      active_arrays(arrays), list, is_packed ? R"( compressor="vtkLZ4DataCompressor")" : "");
}

class GrowingFile {
 public:
  explicit GrowingFile(const std::filesystem::path& path)
      : file_(path, O_WRONLY | O_CREAT | O_TRUNC) {
    if (!file_) throw_write_error(path, errno);
  }

  std::uint64_t length() const { return length_; }
  void write_at(std::uint64_t offset, const auto& values) const {
    file_.write(std::as_bytes(std::span(values)), offset);
  }
  void append(const auto& values) {
    write_at(length_, values);
    length_ += std::span(values).size_bytes();
  }

 private:
  OpenFile file_;
  std::uint64_t length_ = 0;
};

/// In VTK's form: the number of blocks, the size of each and of the last before they were packed,
/// their sizes after that, and then the blocks.
template <class Real>
void append_packed(const Field& field, Range rows, GrowingFile& out) {
  const Index row_bytes = Index{field.cells()[0]} * field.components() * Index{sizeof(Real)};
  const Index block_rows = std::min(rows.size(), (Index{1} << 18) / row_bytes + 1);
  const Index blocks = (rows.size() - 1) / block_rows + 1;
  std::vector<Index> sizes{blocks, block_rows * row_bytes, rows.size() % block_rows * row_bytes};
  const std::uint64_t start = out.length();
  out.append(std::vector<Index>(3 + blocks));
  const vtkNew<vtkLZ4DataCompressor> packer;
  std::vector<unsigned char> packed(packer->GetMaximumCompressionSpace(block_rows * row_bytes));
  std::vector<Real> block;
  for (Index first = rows.first; first < rows.end; first += block_rows) {
    const Range part{first, std::min(rows.end, first + block_rows)};
    block.resize(part.size() * row_bytes / sizeof(Real));
    field.copy_rows(part, std::span(block));
    const std::size_t size =
        packer->Compress(reinterpret_cast<const unsigned char*>(block.data()),
                         block.size() * sizeof(Real), packed.data(), packed.size());
    out.append(std::span(packed).first(size));
    sizes.push_back(static_cast<Index>(size));
  }
  out.write_at(start, sizes);
}

/// Its length in bytes comes first.
template <class Real>
void append_plain(std::span<const Real> values, Index row_size, Range rows, GrowingFile& out) {
  const std::span<const Real> own = values.subspan(rows.first * row_size, rows.size() * row_size);
  out.append(std::array{own.size_bytes()});
  out.append(own);
}

}  // namespace

// VTK's own writer needs whole images in memory, which for a rock are larger than the solver.
void write_image(const std::filesystem::path& file, const Grid& grid,
                 std::span<const NamedField> fields) {
  const std::array<int, 6> extent = extent_of(grid, grid.ranks().in_run().rank);
  const Index row_total = Index{extent[3] - extent[2] + 1} * (extent[5] - extent[4] + 1);
  const Range rows{grid.own_rows().first, grid.own_rows().first + row_total};
  // The digits of a field do not pack well, but a solid does.
  const bool is_packed = std::ranges::any_of(fields, &Field::is_sparse, &NamedField::field);

  replace_file(file, [&](const std::filesystem::path& to) {
    GrowingFile out(to);
    std::vector<std::uint64_t> offsets(fields.size());
    out.append(image_header(grid, extent, fields, offsets, is_packed));
    const std::uint64_t start = out.length();
    for (std::size_t n = 0; n < fields.size(); ++n) {
      offsets[n] = out.length() - start;
      const Field& field = fields[n].field;
      field.visit([&]<class Real>(std::span<const Real> values) {
        is_packed ? append_packed<Real>(field, rows, out)
                  : append_plain(values, Index{grid.cells[0]} * field.components(), rows, out);
      });
    }
    out.append(std::string_view("\n  </AppendedData>\n</VTKFile>\n"));
    out.write_at(0, image_header(grid, extent, fields, offsets, is_packed));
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
