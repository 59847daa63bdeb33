// The result of a CFD program: values on a mesh of any kind, which VTK reads.
#pragma once

#include <memory>

#include "core/value_range.hpp"
#include "io/image.hpp"

namespace advecta::internal {

class Dataset {
 public:
  struct Facts {
    std::string format;
    Vector<ValueRange> box;
    int dimensions = 3;  ///< two if it is flat along z, or one cell thick
    Index cells = 0;
    double spacing = 1;  ///< of a grid with as many cells
    int components = 0;
    ValueRange values;         ///< of a vector, its length
    Vector<bool> is_closed{};  ///< the axes along which the file says that it is not periodic
  };

  virtual ~Dataset() = default;

  virtual const Facts& facts() const = 0;
  /// One for each cell whose centre lies outside the mesh.
  virtual SolidMask outside(const Grid& grid) const = 0;
  /// On the cells of the domain. Where the mesh is finer, a cell gets the mean over it. Outside the
  /// mesh a vector is zero, and any other value not a number.
  virtual Image sampled_on(const Grid& grid) const = 0;
};

/// Without a request, it reads only the mesh. `file` may be an OpenFOAM case.
std::shared_ptr<const Dataset> read_dataset(const std::filesystem::path& file,
                                            const std::optional<ImageRequest>& request,
                                            bool follows_release_2 = false);

/// What a VTK file says that it holds, such as "imagedata" or "unstructuredgrid"; empty if it is
/// none.
std::string vtk_type_of(const std::filesystem::path& file);

struct ListedFile {
  double time = 0;
  std::filesystem::path file;
};

/// The frames of a .pvd file, in the order of their times.
std::vector<ListedFile> read_frame_list(const std::filesystem::path& file,
                                        bool skips_missing = false);

}  // namespace advecta::internal
