// Fields as VTK image files, and the list of them that ParaView opens.
#pragma once

#include <filesystem>
#include <string>

#include "core/field.hpp"

namespace advecta::internal {

struct NamedField {
  std::string name;
  Field field;
};

/// Point data at the cell centres. Of a slab it writes the rank's own layers and the next one, so
/// that the pieces meet.
void write_image(const std::filesystem::path& file, const Grid& grid,
                 std::span<const NamedField> fields);

/// What a .pvti file says of a field.
struct ArrayType {
  std::string name;
  int components = 1;
  Precision precision = Precision::float32;
};

/// The .pvti file that joins the pieces, of which there is one for each rank.
void write_piece_list(const std::filesystem::path& file, const Grid& grid,
                      std::span<const ArrayType> arrays, std::span<const std::string> pieces);

struct ListedFrame {
  double time = 0;
  std::string file;  ///< relative to the list
};

inline constexpr std::string_view frame_list_start =
    "<?xml version=\"1.0\"?>\n<!-- Written by advecta -->\n";

void write_frame_list(const std::filesystem::path& file, std::span<const ListedFrame> frames);

}  // namespace advecta::internal
