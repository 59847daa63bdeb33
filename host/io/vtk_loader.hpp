// From a file to one VTK data set.
#pragma once

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

#include <filesystem>
#include <string>

#include "io/mesh_reader.hpp"

namespace advecta::internal {

struct LoadedMesh {
  vtkSmartPointer<vtkDataSet> data;
  std::string format;
  Vector<bool> is_closed{};  ///< as in `Dataset::Facts`
};

/// Of several blocks, it joins those that have the most dimensions. All its cells are whole.
LoadedMesh load_vtk_mesh(const std::filesystem::path& file, bool follows_release_2);

/// The polygons and strips of VTK's polydata.
std::vector<Triangle> load_vtk_surface(const std::filesystem::path& file);

}  // namespace advecta::internal
