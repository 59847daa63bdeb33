#include "io/companions.hpp"

#include <vtkSmartPointer.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLUtilities.h>

#include "io/converter.hpp"
#include "io/formats.hpp"
#include "io/openfoam_case.hpp"
#include "io/vtk_messages.hpp"

namespace advecta::internal {
namespace {

void add_named_files(vtkXMLDataElement& element, const std::filesystem::path& folder,
                     std::vector<std::filesystem::path>& files) {
  for (const char* key : {"Source", "file"}) {
    if (const char* name = element.GetAttribute(key)) files.push_back(folder / name);
  }
  for (int n = 0; n < element.GetNumberOfNestedElements(); ++n)
    add_named_files(*element.GetNestedElement(n), folder, files);
}

}  // namespace

std::vector<std::filesystem::path> companions_of(const std::filesystem::path& file) {
  const std::string ending = file_ending(file);
  if (is_openfoam_case(file)) return OpenFoamCase(file).data_folders();
  if (ending == ".mhd" || ending == ".mha" || ending == ".nhdr" || ending == ".nrrd")
    return {voxel_file_of(file)};
  if (ending == ".hdr" || ending == ".img")
    return {std::filesystem::path(file).replace_extension(ending == ".hdr" ? ".img" : ".hdr")};
  std::vector<std::filesystem::path> files = parts_of_result(file);
  if (ending != ".vtm" && !ending.starts_with(".pvt")) return files;
  const VtkMessages messages;
  if (const auto root = vtkSmartPointer<vtkXMLDataElement>::Take(
          vtkXMLUtilities::ReadElementFromFile(file.c_str())))
    add_named_files(*root, file.parent_path(), files);
  return files;
}

}  // namespace advecta::internal
