#include <fmt/format.h>
#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkStructuredPoints.h>
#include <vtkStructuredPointsReader.h>
#include <vtkXMLImageDataReader.h>

#include "core/error.hpp"
#include "io/image.hpp"
#include "io/vtk_messages.hpp"

namespace advecta {
namespace {

vtkSmartPointer<vtkImageData> load_image_data(const std::filesystem::path& file) {
  const VtkMessages messages;
  vtkSmartPointer<vtkImageData> image;
  const vtkNew<vtkXMLImageDataReader> xml;
  if (xml->CanReadFile(file.c_str()) != 0) {
    xml->SetFileName(file.c_str());
    xml->Update();
    image = xml->GetOutput();
  } else {
    const vtkNew<vtkStructuredPointsReader> legacy;
    legacy->SetFileName(file.c_str());
    if (legacy->IsFileStructuredPoints() == 0) {
      throw InputError(
          "it is neither VTK image data (.vti) nor legacy structured points (.vtk); "
          "ParaView's Resample To Image converts other grids");
    }
    legacy->ReadAllScalarsOn();
    legacy->ReadAllVectorsOn();
    legacy->ReadAllFieldsOn();
    legacy->Update();
    image = legacy->GetOutput();
  }
  if (!messages.first().empty())
    throw InputError("it is cut short or damaged: " + messages.first());
  if (!image->GetDirectionMatrix()->IsIdentity()) throw InputError("its axes are rotated");
  return image;
}

/// The array, and whether it belongs to the cells.
std::pair<vtkDataArray*, bool> find_array(vtkImageData& image, const std::string& name, int least,
                                          int most) {
  std::vector<std::string> names;
  std::vector<std::pair<vtkDataArray*, bool>> fitting;
  for (const bool of_cells : {false, true}) {
    vtkFieldData* data =
        of_cells ? static_cast<vtkFieldData*>(image.GetCellData()) : image.GetPointData();
    for (int i = 0; i < data->GetNumberOfArrays(); ++i) {
      vtkDataArray* array = data->GetArray(i);
      if (array == nullptr) continue;
      const std::string own = array->GetName() != nullptr ? array->GetName() : "";
      const int components = array->GetNumberOfComponents();
      names.push_back(fmt::format("{} ({})", own, components));
      if ((name.empty() || own == name) && components >= least && components <= most)
        fitting.emplace_back(array, of_cells);
    }
  }
  if (fitting.size() == 1 || (!fitting.empty() && !name.empty())) return fitting.front();
  throw InputError(fmt::format(
      "'array' must name one of its arrays that has {} component{}; it has: {}", most,
      most == 1 ? "" : "s", names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "))));
}

}  // namespace

Image read_vtk_image(const std::filesystem::path& file, const std::string& array,
                     int least_components, int most_components) {
  const vtkSmartPointer<vtkImageData> image = load_image_data(file);
  const auto [values, of_cells] = find_array(*image, array, least_components, most_components);

  Placement placement;
  Vector<int> cells{};
  for (int axis = 0; axis < 3; ++axis) {
    const int points = image->GetDimensions()[axis];
    const bool between_points = of_cells && points > 1;
    cells[axis] = between_points ? points - 1 : points;
    placement.spacing[axis] = image->GetSpacing()[axis];
    if (points > 1 && !(placement.spacing[axis] > 0))
      throw InputError("its spacing is not positive");
    if (points == 1 && !(placement.spacing[axis] > 0))
      placement.spacing[axis] = placement.spacing[0];
    placement.first[axis] =
        image->GetOrigin()[axis] +
        (image->GetExtent()[2 * axis] + (between_points ? 0.5 : 0)) * placement.spacing[axis];
  }
  check_image_size({cells[0], cells[1], cells[2]});
  if (values->GetNumberOfTuples() != cell_count(cells))
    throw InputError("its array does not fill its grid");

  const int components = values->GetNumberOfComponents();
  Field field(cells, components,
              values->GetDataType() == VTK_DOUBLE ? Precision::float64 : Precision::float32);
  field.visit([&, source = values]<class Real>(std::span<Real> out) {
    for (Index i = 0; i < std::ssize(out); ++i) {
      out[i] =
          static_cast<Real>(source->GetComponent(i / components, static_cast<int>(i % components)));
    }
  });
  return {std::move(field), placement};
}

}  // namespace advecta
