#include "io/vtk_loader.hpp"

#include <fmt/format.h>
#include <vtkAppendFilter.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSetReader.h>
#include <vtkDoubleArray.h>
#include <vtkInformation.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkOpenFOAMReader.h>
#include <vtkPolyData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>
#include <vtkTriangleFilter.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLMultiBlockDataReader.h>
#include <vtkXMLPRectilinearGridReader.h>
#include <vtkXMLPStructuredGridReader.h>
#include <vtkXMLPUnstructuredGridReader.h>
#include <vtkXMLPolyDataReader.h>
#include <vtkXMLRectilinearGridReader.h>
#include <vtkXMLStructuredGridReader.h>
#include <vtkXMLUnstructuredGridReader.h>
#include <vtkXMLUtilities.h>

#include <cmath>
#include <fstream>

#include "io/converter.hpp"
#include "io/dataset.hpp"
#include "io/openfoam_case.hpp"
#include "io/temporary_folder.hpp"
#include "io/vtk_messages.hpp"
#include "io/vtk_xml.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

std::string start_of(const std::filesystem::path& file) {
  std::string text(4096, '\0');
  text.resize(std::ifstream(file, std::ios::binary).read(text.data(), std::ssize(text)).gcount());
  return lowered(text);
}

/// VTK would copy the points of a structured piece that it failed to read, and crash.
template <class Whole, class InPieces>
class CarefulPiecesReader final : public PromptPiecesReader<InPieces, Whole> {
  int ReadPieceData() override {
    if constexpr (std::is_base_of_v<vtkXMLPStructuredDataReader, InPieces>) {
      vtkXMLDataReader* piece = this->PieceReaders[this->Piece];
      piece->UpdateWholeExtent();
      if (piece->GetOutputAsDataSet()->GetNumberOfPoints() == 0) return 0;
    }
    return InPieces::ReadPieceData();
  }
};

template <class Whole, class InPieces>
vtkSmartPointer<vtkXMLReader> xml_reader(bool is_in_pieces) {
  if (is_in_pieces) return make_vtk_object<CarefulPiecesReader<Whole, InPieces>>();
  return make_vtk_object<PromptReader<Whole>>();
}

vtkSmartPointer<vtkAlgorithm> mesh_reader_for(const std::filesystem::path& file,
                                              const std::string& type) {
  if (start_of(file).starts_with("# vtk")) {
    const auto legacy = vtkSmartPointer<vtkDataSetReader>::New();
    legacy->SetFileName(file.c_str());
    legacy->ReadAllScalarsOn();
    legacy->ReadAllVectorsOn();
    legacy->ReadAllFieldsOn();
    return legacy;
  }
  const bool is_in_pieces = type.starts_with('p');
  vtkSmartPointer<vtkXMLReader> xml;
  if (type.ends_with("unstructuredgrid")) {
    xml = xml_reader<vtkXMLUnstructuredGridReader, vtkXMLPUnstructuredGridReader>(is_in_pieces);
  } else if (type.ends_with("structuredgrid")) {
    xml = xml_reader<vtkXMLStructuredGridReader, vtkXMLPStructuredGridReader>(is_in_pieces);
  } else if (type.ends_with("rectilineargrid")) {
    xml = xml_reader<vtkXMLRectilinearGridReader, vtkXMLPRectilinearGridReader>(is_in_pieces);
  } else if (type == "polydata") {
    xml = make_vtk_object<PromptReader<vtkXMLPolyDataReader>>();
  } else if (type == "vtkmultiblockdataset") {
    xml = vtkSmartPointer<vtkXMLMultiBlockDataReader>::New();
  } else {
    throw InputError("it is no VTK grid, or is cut short or damaged");
  }
  xml->SetFileName(file.c_str());
  return xml;
}

/// VTK trusts what a file says, and would read past the ends of its arrays.
void check_whole(vtkDataSet& data) {
  const Index points = data.GetNumberOfPoints();
  bool is_whole = data.CheckAttributes() == 0;
  std::array<int, 3> sizes{};
  if (auto* grid = vtkStructuredGrid::SafeDownCast(&data)) {
    grid->GetDimensions(sizes.data());
    is_whole = is_whole && 1.0 * sizes[0] * sizes[1] * sizes[2] == static_cast<double>(points);
  } else if (auto* lines = vtkRectilinearGrid::SafeDownCast(&data)) {
    lines->GetDimensions(sizes.data());
    const std::array axes{lines->GetXCoordinates(), lines->GetYCoordinates(),
                          lines->GetZCoordinates()};
    for (int a = 0; a < 3; ++a)
      is_whole = is_whole && axes[a] != nullptr && axes[a]->GetNumberOfTuples() == sizes[a];
  } else if (auto* mesh = vtkUnstructuredGrid::SafeDownCast(&data);
             mesh != nullptr && mesh->GetCells() != nullptr) {
    const double* numbers = mesh->GetCells()->GetConnectivityArray()->GetRange();
    is_whole = is_whole && mesh->GetCells()->IsValid() && numbers[0] >= 0 &&
               numbers[1] < static_cast<double>(points) && mesh->GetCellTypesArray() != nullptr &&
               mesh->GetCellTypesArray()->GetNumberOfTuples() == mesh->GetNumberOfCells();
  }
  if (!is_whole) throw InputError("it is cut short or damaged: its arrays do not fit its mesh");
}

vtkSmartPointer<vtkDataSet> joined(vtkCompositeDataSet& blocks, bool shares_points = false) {
  const vtkNew<vtkAppendFilter> all;
  all->SetMergePoints(shares_points ? 1 : 0);
  all->SetOutputPointsPrecision(vtkAlgorithm::DOUBLE_PRECISION);
  int most = 0;
  const auto block = vtkSmartPointer<vtkCompositeDataIterator>::Take(blocks.NewIterator());
  for (block->InitTraversal(); block->IsDoneWithTraversal() == 0; block->GoToNextItem()) {
    vtkDataSet* data = vtkDataSet::SafeDownCast(block->GetCurrentDataObject());
    if (data == nullptr || data->GetNumberOfCells() == 0) continue;
    check_whole(*data);
    const int dimensions = data->GetCell(0)->GetCellDimension();
    if (dimensions > most) all->RemoveAllInputs();
    most = std::max(most, dimensions);
    if (dimensions == most) all->AddInputData(data);
  }
  if (most == 0) return nullptr;
  all->Update();
  return all->GetOutput();
}

/// A cyclic patch is flat along the axis that it makes periodic.
void open_cyclic_axes(vtkCompositeDataSet& blocks, std::span<const std::string> patches,
                      Vector<bool>& is_closed) {
  const auto block = vtkSmartPointer<vtkCompositeDataIterator>::Take(blocks.NewIterator());
  for (block->InitTraversal(); block->IsDoneWithTraversal() == 0; block->GoToNextItem()) {
    vtkDataSet* data = vtkDataSet::SafeDownCast(block->GetCurrentDataObject());
    const char* name = block->GetCurrentMetaData()->Get(vtkCompositeDataSet::NAME());
    if (data == nullptr || data->GetNumberOfCells() == 0 || name == nullptr ||
        std::ranges::count(patches, name) == 0)
      continue;
    const double* box = data->GetCell(0)->GetBounds();
    const std::array widths{box[1] - box[0], box[3] - box[2], box[5] - box[4]};
    is_closed.at(std::ranges::min_element(widths) - widths.begin()) = false;
  }
}

/// Whether float32 would move its points by a good share of a cell, as in a map's projection.
bool is_far_from_origin(vtkDataSet& data) {
  const double* box = data.GetBounds();
  const double farthest = std::max({-box[0], box[1], -box[2], box[3], -box[4], box[5]});
  return farthest > 100 * data.GetLength();
}

/// VTK reads an OpenFOAM mesh in float32.
void restore_digits(vtkUnstructuredGrid& mesh, const std::filesystem::path& piece) {
  const std::vector<double> exact = mesh_coordinates(piece, mesh.GetNumberOfPoints());
  const vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  for (vtkIdType n = 0; n < mesh.GetNumberOfPoints(); ++n) {
    const auto is_near = [](double a, double b) { return std::abs(a - b) <= 1e-6 * std::abs(a); };
    if (exact.empty() || !std::equal(&exact[3 * n], &exact[3 * n] + 3, mesh.GetPoint(n), is_near))
      throw InputError("its mesh lies too far from the origin; move it with transformPoints");
    points->InsertNextPoint(&exact[3 * n]);
  }
  mesh.SetPoints(points);
}

/// At the newest time that the case has.
LoadedMesh load_openfoam(const std::filesystem::path& path, bool follows_release_2) {
  const OpenFoamCase foam(path, follows_release_2);
  LoadedMesh mesh;
  mesh.is_closed.fill(!follows_release_2);
  const vtkNew<vtkMultiBlockDataSet> pieces;
  for (const std::filesystem::path& piece : foam.pieces()) {
    const vtkNew<vtkOpenFOAMReader> reader;
    reader->SetFileName((piece / "case.foam").c_str());
    reader->CreateCellToPointOff();
    reader->UpdateInformation();
    vtkDoubleArray* times = reader->GetTimeValues();
    if (times == nullptr || times->GetNumberOfTuples() == 0)
      throw InputError("it is no OpenFOAM case, or has no folder for any time");
    const double last = times->GetValue(times->GetNumberOfTuples() - 1);
    const std::vector<std::string> cyclic = cyclic_patches(piece);
    if (!cyclic.empty()) reader->EnableAllPatchArrays();
    reader->UpdateTimeStep(last);
    const auto inner_mesh = [&] {
      return vtkUnstructuredGrid::SafeDownCast(reader->GetOutput()->GetBlock(0));
    };
    if (inner_mesh() != nullptr && !follows_release_2 && is_far_from_origin(*inner_mesh())) {
      reader->DecomposePolyhedraOff();  // which would add points
      reader->UpdateTimeStep(last);
      restore_digits(*inner_mesh(), piece);
    }
    open_cyclic_axes(*reader->GetOutput(), cyclic, mesh.is_closed);
    pieces->SetBlock(pieces->GetNumberOfBlocks(), reader->GetOutput());
    mesh.format = fmt::format("OpenFOAM case at the time {:g}", last);
  }
  if (foam.pieces().front().filename() == "processor0") mesh.format += ", from its processors";
  mesh.data = joined(*pieces, foam.pieces().size() > 1);
  return mesh;
}

}  // namespace

std::string vtk_type_of(const std::filesystem::path& file) {
  const std::string text = start_of(file);
  std::size_t at = text.find("<vtkfile");
  if (text.starts_with("# vtk")) {
    WordReader lines(text);
    lines.line();
    lines.line();  // the title
    at = text.find("dataset", text.size() - lines.rest().size());
  } else if (at != text.npos) {
    at = text.find(" type", at);
  }
  if (at == text.npos) return {};
  WordReader words(std::string_view(text).substr(at), " \t\r\n=\"'");
  words.next();
  std::string type(words.next());
  std::erase(type, '_');
  return type == "structuredpoints" ? "imagedata" : type;
}

LoadedMesh load_vtk_mesh(const std::filesystem::path& file, bool follows_release_2) {
  const VtkMessages messages;
  LoadedMesh mesh;
  if (const std::string format = converted_format_of(file); !format.empty()) {
    const TemporaryFolder folder;
    const std::filesystem::path blocks = folder.path() + "/result.vtm";
    convert_result(file, blocks);
    mesh = load_vtk_mesh(blocks, follows_release_2);
    mesh.format = format + " result at its last time";
  } else if (const std::string type = vtk_type_of(file); !type.empty()) {
    const vtkSmartPointer<vtkAlgorithm> reader = mesh_reader_for(file, type);
    reader->Update();
    messages.throw_if_any();
    mesh.format = type.ends_with("rectilineargrid")    ? "VTK rectilinear grid"
                  : type.ends_with("unstructuredgrid") ? "VTK unstructured grid"
                  : type.ends_with("structuredgrid")   ? "VTK structured grid"
                                                       : "VTK blocks";
    vtkDataObject* output = reader->GetOutputDataObject(0);
    auto* blocks = vtkCompositeDataSet::SafeDownCast(output);
    mesh.data =
        blocks != nullptr ? joined(*blocks) : vtkSmartPointer(vtkDataSet::SafeDownCast(output));
  } else {
    mesh = load_openfoam(file, follows_release_2);
  }
  messages.throw_if_any();
  if (!mesh.data || mesh.data->GetNumberOfCells() == 0 || mesh.data->GetNumberOfPoints() == 0)
    throw InputError("it has no cells, or is cut short");
  check_whole(*mesh.data);
  return mesh;
}

std::vector<Triangle> load_vtk_surface(const std::filesystem::path& file) {
  const VtkMessages messages;
  const vtkSmartPointer<vtkAlgorithm> reader = mesh_reader_for(file, vtk_type_of(file));
  reader->Update();
  messages.throw_if_any();
  auto* surface = vtkPolyData::SafeDownCast(reader->GetOutputDataObject(0));
  if (surface == nullptr) throw InputError("it is no VTK surface, or is cut short or damaged");
  for (vtkCellArray* cells : {surface->GetPolys(), surface->GetStrips()}) {
    const double* numbers = cells->GetConnectivityArray()->GetRange();
    if (!cells->IsValid() || numbers[0] < 0 ||
        numbers[1] >= static_cast<double>(surface->GetNumberOfPoints()))
      throw InputError("it is cut short or damaged: its polygons do not fit its points");
  }
  surface->GetCellData()->Initialize();
  const vtkNew<vtkTriangleFilter> filter;
  filter->PassLinesOff();
  filter->PassVertsOff();
  filter->SetInputData(surface);
  filter->Update();
  vtkPolyData& result = *filter->GetOutput();
  std::vector<Triangle> triangles(result.GetNumberOfCells());
  const vtkNew<vtkIdList> corners;
  for (vtkIdType n = 0; n < std::ssize(triangles); ++n) {
    result.GetCellPoints(n, corners);
    for (int k = 0; k < 3; ++k) result.GetPoint(corners->GetId(k), triangles[n][k].data());
  }
  return triangles;
}

std::vector<ListedFile> read_frame_list(const std::filesystem::path& file, bool skips_missing) {
  const VtkMessages messages;
  const auto root =
      vtkSmartPointer<vtkXMLDataElement>::Take(vtkXMLUtilities::ReadElementFromFile(file.c_str()));
  vtkXMLDataElement* list = root ? root->FindNestedElementWithName("Collection") : nullptr;
  if (list == nullptr || list->GetNumberOfNestedElements() == 0)
    throw InputError("it lists no frames, or is cut short or damaged");
  std::vector<ListedFile> frames;
  for (int n = 0; n < list->GetNumberOfNestedElements(); ++n) {
    const char* name = list->GetNestedElement(n)->GetAttribute("file");
    const char* time = list->GetNestedElement(n)->GetAttribute("timestep");
    if (name == nullptr) throw InputError("one of its frames names no file");
    frames.push_back({time != nullptr ? WordReader(time).number() : 0, file.parent_path() / name});
    if (!std::isfinite(frames.back().time)) throw InputError("one of its times is not finite");
    if (std::filesystem::is_regular_file(frames.back().file)) continue;
    if (!skips_missing) throw InputError("its frame " + in_quotes(name) + " is not there");
    frames.pop_back();
  }
  std::ranges::sort(frames, {}, &ListedFile::time);
  if (const auto twin = std::ranges::adjacent_find(frames, {}, &ListedFile::time);
      twin != frames.end())
    throw InputError(fmt::format(
        "it has several parts for the time {:g}; merge the blocks in ParaView, and save it again",
        twin->time));
  return frames;
}

}  // namespace advecta::internal
