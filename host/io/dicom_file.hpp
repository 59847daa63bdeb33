// The header of one DICOM file. VTK's reader knows no sequences, frames or transfer syntaxes.
#pragma once

#include <filesystem>
#include <map>
#include <vector>

#include "io/image.hpp"

namespace advecta::internal {

/// The group, and then the element.
enum class DicomTag : std::uint32_t {
  transfer_syntax = 0x0002'0010,
  slice_thickness = 0x0018'0050,
  slice_spacing = 0x0018'0088,
  series = 0x0020'000e,
  instance = 0x0020'0013,
  position = 0x0020'0032,
  orientation = 0x0020'0037,
  samples = 0x0028'0002,
  photometry = 0x0028'0004,
  frames = 0x0028'0008,
  rows = 0x0028'0010,
  columns = 0x0028'0011,
  pixel_spacing = 0x0028'0030,
  bits_allocated = 0x0028'0100,
  bits_stored = 0x0028'0101,
  is_signed = 0x0028'0103,
  intercept = 0x0028'1052,
  slope = 0x0028'1053,
  lookup_table = 0x0028'3000,
  shared_groups = 0x5200'9229,
  frame_groups = 0x5200'9230,
  pixels = 0x7fe0'0010,
};

class DicomFile {
 public:
  explicit DicomFile(std::filesystem::path file);

  const std::filesystem::path& path() const { return path_; }
  bool has_pixels() const { return pixels_ > 0; }
  std::string text(DicomTag tag) const;
  /// Of an element that holds them as text. Empty unless it has `count`.
  std::vector<double> numbers(DicomTag tag, std::size_t count) const;
  double number(DicomTag tag, double otherwise) const;
  /// All its frames, with the values that they stand for.
  Image image() const;

 private:
  Index binary_number(DicomTag tag) const;

  std::filesystem::path path_;
  std::map<DicomTag, std::string> values_;
  Index pixels_ = 0;  ///< their offset
};

}  // namespace advecta::internal
