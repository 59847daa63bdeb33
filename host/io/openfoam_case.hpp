// Where an OpenFOAM case keeps its newest results, and what its patches are.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace advecta::internal {

/// Its folder, or a .foam file in that.
bool is_openfoam_case(const std::filesystem::path& path);

class OpenFoamCase {
 public:
  /// With `is_whole`, the processors' folders count only if there are no other results. Throws
  /// `InputError` if the newest results cannot be read.
  explicit OpenFoamCase(const std::filesystem::path& path, bool is_whole = false);

  /// The case itself, or each processor's folder, which is like a case of its own.
  const std::vector<std::filesystem::path>& pieces() const { return pieces_; }
  /// Those of the mesh and of the newest time, in all pieces.
  std::vector<std::filesystem::path> data_folders() const;

 private:
  std::vector<std::filesystem::path> pieces_;
};

/// Those of the first `count` points of a piece, in all their digits. It is empty if there are
/// fewer.
std::vector<double> mesh_coordinates(const std::filesystem::path& piece, std::size_t count);

/// The names of the patches of a piece that join two faces of its mesh.
std::vector<std::string> cyclic_patches(const std::filesystem::path& piece);

}  // namespace advecta::internal
