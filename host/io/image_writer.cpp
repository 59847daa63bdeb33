#include "io/image_writer.hpp"

#include <fmt/format.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkXMLImageDataWriter.h>

#include <cerrno>

#include "io/files.hpp"
#include "io/vtk_messages.hpp"

namespace advecta::internal {
namespace {

/// Lends the values to VTK, which only reads them.
template <class Real>
vtkSmartPointer<vtkDataArray> borrow(std::span<const Real> values, int components) {
  using Array = std::conditional_t<std::is_same_v<Real, float>, vtkFloatArray, vtkDoubleArray>;
  const auto array = vtkSmartPointer<Array>::New();
  array->SetNumberOfComponents(components);
  array->SetArray(const_cast<Real*>(values.data()), std::ssize(values), 1);
  return array;
}

/// In VTK's form: the first and the last point along each axis.
std::array<int, 6> extent_of(const Grid& grid, Range layers) {
  const Vector<int> whole = grid.whole();
  const int axis = grid.layer_axis();
  std::array<int, 6> extent{0, whole[0] - 1, 0, whole[1] - 1, 0, whole[2] - 1};
  extent[2 * axis] = static_cast<int>(layers.first);
  extent[2 * axis + 1] = std::min(static_cast<int>(layers.end), whole[axis] - 1);
  return extent;
}

Vector<double> first_centre(const Grid& grid) {
  return {grid.domain_centre(0, 0), grid.domain_centre(1, 0), grid.domain_centre(2, 0)};
}

}  // namespace

void write_image(const std::filesystem::path& file, const Grid& grid,
                 std::span<const NamedField> fields) {
  const vtkNew<vtkImageData> image;
  image->SetExtent(extent_of(grid, grid.share_of(grid.ranks().in_run().rank)).data());
  image->SetSpacing(grid.spacing, grid.spacing, grid.spacing);
  image->SetOrigin(first_centre(grid).data());
  for (const auto& [name, field] : fields) {
    const int components = field.components();
    const auto array = field.visit([&](auto values) {
      return borrow(values.subspan(grid.own_cells().first * components,
                                   image->GetNumberOfPoints() * components),
                    components);
    });
    // VTK's writer puts names into the XML as they are, and its reader decodes them.
    array->SetName(escape_markup(name).c_str());
    vtkPointData* points = image->GetPointData();
    if (components == 1 && points->GetScalars() == nullptr) {
      points->SetScalars(array);
    } else if (components == 3 && points->GetVectors() == nullptr) {
      points->SetVectors(array);
    } else {
      points->AddArray(array);
    }
  }

  replace_file(file, [&](const std::filesystem::path& to) {
    const VtkMessages messages;
    const vtkNew<vtkXMLImageDataWriter> writer;
    writer->SetFileName(to.c_str());
    writer->SetInputData(image);
    writer->SetDataModeToAppended();
    writer->EncodeAppendedDataOff();
    writer->SetCompressorTypeToNone();
    writer->SetHeaderTypeToUInt64();
    errno = 0;
    if (writer->Write() == 0 || writer->GetErrorCode() != 0 || !messages.first().empty()) {
      throw_write_error(to, errno);
    }
  });
}

void write_piece_list(const std::filesystem::path& file, const Grid& grid,
                      std::span<const ArrayType> arrays, std::span<const std::string> pieces) {
  std::string active;
  for (const auto& [role, components] : {std::pair("Scalars", 1), {"Vectors", 3}}) {
    const auto first = std::ranges::find(arrays, components, &ArrayType::components);
    if (first != arrays.end())
      active += fmt::format(R"( {}="{}")", role, escape_markup(first->name));
  }
  std::string text = fmt::format(R"(<?xml version="1.0"?>
<VTKFile type="PImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <PImageData WholeExtent="{0}" GhostLevel="0" Origin="{1}" Spacing="{2} {2} {2}">
    <PPointData{3}>
)",
                                 fmt::join(extent_of(grid, {0, grid.slab.whole}), " "),
                                 fmt::join(first_centre(grid), " "), grid.spacing, active);
  for (const auto& [name, components, precision] : arrays) {
    text +=
        fmt::format("      <PDataArray type=\"Float{}\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n",
                    8 * bytes_of(precision), escape_markup(name), components);
  }
  text += "    </PPointData>\n";
  for (int rank = 0; rank < std::ssize(pieces); ++rank) {
    text += fmt::format("    <Piece Extent=\"{}\" Source=\"{}\"/>\n",
                        fmt::join(extent_of(grid, grid.share_of(rank)), " "),
                        escape_markup(pieces[rank]));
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
