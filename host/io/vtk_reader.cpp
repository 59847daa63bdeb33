#include <fmt/format.h>
#include <fmt/ranges.h>
#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkDataArraySelection.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStructuredPoints.h>
#include <vtkStructuredPointsReader.h>
#include <vtkXMLImageDataReader.h>
#include <vtkXMLPImageDataReader.h>

#include <cmath>

#include "advecta/error.hpp"
#include "io/image.hpp"
#include "io/vtk_arrays.hpp"
#include "io/vtk_messages.hpp"
#include "io/vtk_xml.hpp"

namespace advecta::internal {
namespace {

vtkSmartPointer<vtkAlgorithm> reader_for(const std::filesystem::path& file) {
  const std::array<vtkSmartPointer<vtkXMLReader>, 2> candidates{
      make_vtk_object<PromptReader<vtkXMLImageDataReader>>(),
      make_vtk_object<PromptPiecesReader<vtkXMLPImageDataReader, vtkXMLImageDataReader>>()};
  for (const vtkSmartPointer<vtkXMLReader>& xml : candidates) {
    xml->SetFileName(file.c_str());
    if (xml->CanReadFile(file.c_str()) != 0) return xml;
  }
  const auto legacy = vtkSmartPointer<vtkStructuredPointsReader>::New();
  legacy->SetFileName(file.c_str());
  if (legacy->IsFileStructuredPoints() == 0) {
    throw InputError("it is no VTK file, or is cut short or damaged");
  }
  legacy->ReadAllScalarsOn();
  legacy->ReadAllVectorsOn();
  legacy->ReadAllFieldsOn();
  return legacy;
}

/// An XML file is read in parts; a legacy file can only be read whole.
class VtkImageFile {
 public:
  VtkImageFile(const std::filesystem::path& file, const ImageRequest& request) {
    const VtkMessages messages;
    reader_ = reader_for(file);
    reader_->UpdateInformation();
    messages.throw_if_any();
    reader_->GetOutputInformation(0)->Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(),
                                          extent_.data());
    checked_image_size({points(0), points(1), points(2)});

    // A file that is cut short lacks the end of one of its arrays, which need not be ours.
    vtkImageData& image = load(std::max(extent_[4], extent_[5] - 1), extent_[5]);
    if (!image.GetDirectionMatrix()->IsIdentity()) throw InputError("its axes are rotated");
    const ChosenArray chosen = choose_array(image, request);
    name_ = chosen.name;
    of_cells_ = chosen.is_of_cells;
    image_.components = chosen.values->GetNumberOfComponents();
    image_.format = "VTK image, " + chosen.description();
    place(image);
    if (auto* xml = vtkXMLReader::SafeDownCast(reader_); xml != nullptr && !name_.empty()) {
      xml->GetPointDataArraySelection()->DisableAllArrays();
      xml->GetCellDataArraySelection()->DisableAllArrays();
      (of_cells_ ? xml->GetCellDataArraySelection() : xml->GetPointDataArraySelection())
          ->EnableArray(name_.c_str());
    }
  }

  const Image& description() const { return image_; }

  Field read_plane(int z) {
    const int first = extent_[4] + z;
    vtkImageData& part = load(first, of_cells_ ? std::min(first + 1, extent_[5]) : first);
    vtkDataArray* values = name_.empty() ? data_of(part, of_cells_).GetArray(0)
                                         : data_of(part, of_cells_).GetArray(name_.c_str());
    const Vector<int> cells{image_.cells[0], image_.cells[1], 1};
    const Index start = (first - part.GetExtent()[4]) * cell_count(cells);
    const int components = image_.components;
    if (values == nullptr || values->GetNumberOfComponents() != components || start < 0 ||
        values->GetNumberOfTuples() < start + cell_count(cells)) {
      throw InputError("its array does not fill its grid");
    }
    Field plane(cells, components,
                values->GetDataType() == VTK_DOUBLE ? Precision::float64 : Precision::float32);
    plane.visit([&]<class Real>(std::span<Real> out) {
      if (values->GetDataType() == (sizeof(Real) == 4 ? VTK_FLOAT : VTK_DOUBLE)) {
        std::copy_n(static_cast<const Real*>(values->GetVoidPointer(start * components)),
                    out.size(), out.begin());
        return;
      }
      for (Index i = 0; i < std::ssize(out); ++i) {
        out[i] = static_cast<Real>(
            values->GetComponent(start + i / components, static_cast<int>(i % components)));
      }
    });
    return plane;
  }

 private:
  Index points(int axis) const { return Index{extent_[2 * axis + 1]} - extent_[2 * axis] + 1; }

  static vtkFieldData& data_of(vtkImageData& image, bool of_cells) {
    return *image.GetAttributesAsFieldData(of_cells ? vtkDataObject::CELL : vtkDataObject::POINT);
  }

  /// At least these planes of points.
  vtkImageData& load(int first_z, int last_z) {
    const VtkMessages messages;
    const std::array part{extent_[0], extent_[1], extent_[2], extent_[3], first_z, last_z};
    const bool done =
        reader_->UpdateExtent(vtkXMLReader::SafeDownCast(reader_) != nullptr ? part.data()
                                                                             : extent_.data()) != 0;
    messages.throw_if_any();
    vtkImageData* image = vtkImageData::SafeDownCast(reader_->GetOutputDataObject(0));
    if (!done || image == nullptr) throw InputError("it is cut short or damaged");
    return *image;
  }

  void place(vtkImageData& image) {
    Placement& placement = image_.placement.emplace();
    for (int axis = 0; axis < 3; ++axis) {
      const bool between_points = of_cells_ && points(axis) > 1;
      image_.cells[axis] = static_cast<int>(points(axis)) - (between_points ? 1 : 0);
      double& spacing = placement.spacing[axis] = image.GetSpacing()[axis];
      if (points(axis) == 1 && !(spacing > 0)) spacing = axis > 0 ? placement.spacing[0] : 1;
      placement.first[axis] =
          image.GetOrigin()[axis] + (extent_[2 * axis] + (between_points ? 0.5 : 0)) * spacing;
      if (!(spacing > 0)) throw InputError("its spacing is not positive");
      if (!std::isfinite(placement.first[axis] + spacing * image_.cells[axis]))
        throw InputError("its coordinates are not finite");
    }
  }

  vtkSmartPointer<vtkAlgorithm> reader_;
  std::array<int, 6> extent_{0, -1, 0, -1, 0, -1};
  std::string name_;
  bool of_cells_ = false;
  Image image_;
};

}  // namespace

std::vector<std::pair<std::string, int>> list_vtk_arrays(const std::filesystem::path& file) {
  const VtkMessages messages;
  const vtkSmartPointer<vtkAlgorithm> reader = reader_for(file);
  reader->UpdateInformation();
  std::array<int, 6> plane{};
  reader->GetOutputInformation(0)->Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(),
                                       plane.data());
  plane[4] = plane[5];
  reader->UpdateExtent(plane.data());
  messages.throw_if_any();
  vtkImageData* image = vtkImageData::SafeDownCast(reader->GetOutputDataObject(0));
  std::vector<std::pair<std::string, int>> arrays;
  for (int i = 0; image != nullptr && i < image->GetPointData()->GetNumberOfArrays(); ++i) {
    vtkDataArray* array = image->GetPointData()->GetArray(i);
    if (array != nullptr && array->GetName() != nullptr)
      arrays.emplace_back(array->GetName(), array->GetNumberOfComponents());
  }
  return arrays;
}

Image read_vtk_image(const std::filesystem::path& file, const ImageRequest& request) {
  const auto open = std::make_shared<VtkImageFile>(file, request);
  Image image = open->description();
  image.read_plane = [open](int z) { return open->read_plane(z); };
  return image;
}

}  // namespace advecta::internal
