// Fields as VTK image files, and the list of them that ParaView opens.
#pragma once

#include <filesystem>
#include <string>

#include "core/field.hpp"

namespace advecta {

struct NamedField {
  std::string name;
  Field field;
};

/// Point data at the cell centres.
void write_image(const std::filesystem::path& file, const Grid& grid,
                 std::span<const NamedField> fields);

struct Frame {
  double time = 0;
  std::string file;  ///< relative to the list
};

void write_frame_list(const std::filesystem::path& file, std::span<const Frame> frames);

}  // namespace advecta
