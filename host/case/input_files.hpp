// The files that a case names: fields and geometry.
#pragma once

#include <map>

#include "case/case.hpp"
#include "io/dataset.hpp"
#include "io/formats.hpp"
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
  /// Each with the citation of its key.
  using Meshes = std::vector<std::pair<std::string, std::shared_ptr<const Dataset>>>;

  /// The last two are as in `ImageRequest`.
  InputFiles(std::filesystem::path case_file, HeldArrays arrays, bool is_literal,
             bool follows_release_2)
      : paths_{std::move(case_file)},
        arrays_(std::move(arrays)),
        is_literal_(is_literal),
        follows_release_2_(follows_release_2) {}

  /// The case file, then the others.
  const std::vector<std::filesystem::path>& paths() const { return paths_; }

  const std::vector<FileReport>& reports() const { return reports_; }
  const std::vector<std::string>& warnings() const { return warnings_; }
  bool any_failed() const { return any_failed_; }
  bool is_literal() const { return is_literal_; }
  bool follows_release_2() const { return follows_release_2_; }
  /// Whether the `file` of this entry is an array in memory.
  bool holds(const Entry& entry) const {
    return arrays_.contains(entry["file"].text().value_or(""));
  }

  /// From the keys beside `file`.
  ImageRequest request_of(const Entry& entry, bool is_vector = false) const;
  /// Starts the report on the file of an entry. It is valid until the next.
  FileReport& report(const Entry& entry, const std::string& format);
  FileReport& report(const Entry& entry, const Image& image, const ImageSurvey& survey);
  FileReport& report(const Entry& entry, const Dataset& dataset);
  void warn(const Entry& entry, const std::string& message) {
    warnings_.push_back(entry.citation() + ": " + message);
  }

  /// Of a file that another one leads to.
  void note(const std::filesystem::path& file) { paths_.push_back(file); }

  /// Calls `read(path)` for the file in `entry`, and reports what it throws.
  void open(const Entry& entry, const std::function<void(const std::filesystem::path&)>& read);

  /// The grid of the first field file that the case names.
  std::optional<FileGrid> first_field_grid(const Entry& root);

  /// Of the velocities that are given on a mesh, and not on an image.
  Meshes meshes_of_velocities(const Entry& root);

  /// Read {file, array}, and interpolate it linearly. The file must cover the domain.
  Profile scalar_field(const Entry& entry, const Grid& grid);
  VectorProfile vector_field(const Entry& entry, const Grid& grid);
  /// The same, but it may be a series in time.
  Velocity velocity(const Entry& entry, const Grid& grid);

 private:
  /// It is empty if the file could not be read.
  struct FieldFile {
    std::optional<Image> image;
    std::shared_ptr<const Dataset> dataset;
    std::vector<ListedFile> frames;  ///< of a series, whose first frame is one of the above
    ImageRequest request;

    static FieldFile read(const std::filesystem::path& file, const ImageRequest& request);
    Image on(const Grid& grid) const;
  };

  const FieldFile& field_file(const Entry& entry, bool is_vector);
  std::vector<Profile> profiles(const Entry& entry, const Grid& grid, bool is_vector);

  std::vector<std::filesystem::path> paths_;
  HeldArrays arrays_;
  bool is_literal_;
  bool follows_release_2_;
  std::map<std::string, FieldFile> fields_;  ///< by the entry's citation
  std::vector<FileReport> reports_;
  std::vector<std::string> warnings_;
  bool any_failed_ = false;
};

FileGrid grid_of(const Image& image);
FileGrid grid_of(const Dataset& dataset);

/// The sides of the voxels of an image without a placement, in units of the shortest.
Vector<double> relative_sides(const Image& image);

/// Reports an image without a placement that would be distorted by filling the domain.
void check_proportions(const Entry& entry, const Image& image, const Grid& grid);

/// Reports a file that reaches into none of the domain's outer cells, and whose values stop more
/// than their own spacing short of them.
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
  std::function<std::vector<std::string>(const Grid&)> warnings;
};

GeometrySource read_scan(const Entry& entry, const std::filesystem::path& path, bool is_raw,
                         InputFiles& files);
GeometrySource read_geometry(const Entry& entry, InputFiles& files);

}  // namespace advecta::internal
