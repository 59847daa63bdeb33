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

namespace advecta {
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

}  // namespace

void write_image(const std::filesystem::path& file, const Grid& grid,
                 std::span<const NamedField> fields) {
  const vtkNew<vtkImageData> image;
  image->SetDimensions(grid.cells.data());
  image->SetSpacing(grid.spacing, grid.spacing, grid.spacing);
  image->SetOrigin(grid.centre(Cell{}).data());
  for (const auto& [name, field] : fields) {
    const int components = field.components();
    const auto array = field.visit([&](auto values) { return borrow(values, components); });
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

void write_frame_list(const std::filesystem::path& file, std::span<const Frame> frames) {
  std::string text =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n";
  for (const Frame& frame : frames) {
    text += fmt::format("    <DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", frame.time,
                        escape_markup(frame.file));
  }
  write_text(file, text + "  </Collection>\n</VTKFile>\n");
}

}  // namespace advecta
