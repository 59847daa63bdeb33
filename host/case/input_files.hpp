// The files that a case names: fields and geometry.
#pragma once

#include <map>

#include "case/case.hpp"
#include "io/image.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal {

/// The box that a file suggests for the domain.
struct FileGrid {
  Vector<double> origin{};
  Vector<double> size{};
  int dimensions = 3;
  std::optional<double> spacing;  ///< a mesh has none
  /// A scan without lengths of its own: the domain's spacing is the size of its voxels.
  bool in_voxels = false;
  /// The box of a mesh with the fluid inside must end with a layer of fluid, or it seals an
  /// opening.
  bool ends_in_fluid = false;
};

/// Reads each file once. A problem is reported at the entry that names the file.
class InputFiles {
 public:
  explicit InputFiles(std::filesystem::path case_file) : paths_{std::move(case_file)} {}

  /// The case file, then the others.
  const std::vector<std::filesystem::path>& paths() const { return paths_; }

  bool any_failed() const { return any_failed_; }

  /// Calls `read(path)` for the file in `entry`, and reports what it throws.
  void open(const Entry& entry, const std::function<void(const std::filesystem::path&)>& read);

  /// The grid of the first field file that the case names.
  std::optional<FileGrid> first_field_grid(const Entry& root);

  /// Read {file, array}, and interpolate it linearly. The file must cover the domain.
  Profile scalar_field(const Entry& entry, const Grid& grid);
  VectorProfile vector_field(const Entry& entry, const Grid& grid);

 private:
  std::shared_ptr<const Image> image(const Entry& entry, bool vector);

  std::vector<std::filesystem::path> paths_;
  std::map<std::string, std::shared_ptr<const Image>> images_;  ///< by the entry's citation
  bool any_failed_ = false;
};

FileGrid grid_of(const Image& image);

/// Reports a file whose values stop more than their own spacing short of the domain's outer cells.
void check_coverage(const Entry& entry, const Vector<int>& cells, const Placement& placement,
                    const Grid& grid);

struct GeometrySource {
  std::optional<FileGrid> grid;
  /// Reports what does not fit the domain, once that is known.
  std::function<void(const Grid&)> check;
  std::function<SolidMask(const Grid&)> fill;
  Solid solid;
  std::function<std::vector<FlatPatch>()> flat_patches;
  std::function<Field(const Grid&)> labels;
};

GeometrySource read_geometry(const Entry& entry, InputFiles& files);

}  // namespace advecta::internal
