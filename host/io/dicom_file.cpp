#include "io/dicom_file.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fstream>

#include "io/rearrange.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

constexpr std::string_view implicit_little_endian = "1.2.840.10008.1.2";
constexpr std::string_view explicit_little_endian = "1.2.840.10008.1.2.1";
constexpr std::uint32_t undefined_length = 0xffff'ffff;
constexpr std::uint32_t end_of_sequence = 0xfffe'e0dd;

std::string take_bytes(std::istream& in, std::size_t count) {
  std::string bytes(count, '\0');
  if (!in.read(bytes.data(), std::ssize(bytes))) throw InputError("it is cut short or damaged");
  return bytes;
}

template <class T>
std::uint32_t take_number(std::istream& in) {
  return static_cast<std::uint32_t>(read_as<T>(take_bytes(in, sizeof(T)).data(), false));
}

struct DicomElement {
  std::uint32_t tag = 0;
  std::uint32_t length = 0;
  bool is_unknown = false;  ///< then what it holds has implicit types
};

DicomElement take_element(std::istream& in, bool has_types) {
  const std::uint32_t group = take_number<std::uint16_t>(in);
  const std::uint32_t tag = group << 16U | take_number<std::uint16_t>(in);
  if (group == 0xfffe || (group != 2 && !has_types)) return {tag, take_number<std::uint32_t>(in)};
  const std::string type = take_bytes(in, 2);
  const std::uint32_t length = take_number<std::uint16_t>(in);
  constexpr std::string_view long_types = "OB OD OF OL OV OW SQ SV UC UN UR UT UV";
  return {tag, long_types.find(type) != long_types.npos ? take_number<std::uint32_t>(in) : length,
          type == "UN"};
}

/// Of a sequence whose length is undefined.
void skip_sequence(std::istream& in, bool has_types, int depth) {
  if (depth > 64) throw InputError("it is damaged: its sequences nest too deep");
  for (DicomElement next; (next = take_element(in, has_types)).tag != end_of_sequence;) {
    if (next.length != undefined_length) {
      in.seekg(next.length, std::ios::cur);
    } else if (next.tag >> 16U != 0xfffe) {
      skip_sequence(in, has_types && !next.is_unknown, depth + 1);
    }
  }
}

}  // namespace

DicomFile::DicomFile(std::filesystem::path file) : path_(std::move(file)) {
  constexpr std::uint32_t longest_kept = 256;
  std::ifstream in(path_, std::ios::binary);
  if (!in.seekg(128) || !take_bytes(in, 4).starts_with("DICM"))
    throw InputError("it is no DICOM file; save it as a TIFF stack, for example in Fiji");
  for (int first = 0; (first = in.peek()) != EOF;) {
    const std::string syntax = text(DicomTag::transfer_syntax);
    if (first != 2 && syntax != implicit_little_endian && syntax != explicit_little_endian)
      throw InputError("its transfer syntax " + in_quotes(syntax) +
                       " is compressed or big-endian; unpack it with gdcmconv --raw, or convert it "
                       "to NIfTI with dcm2niix");
    const bool has_types = syntax == explicit_little_endian;
    const DicomElement next = take_element(in, has_types);
    const auto tag = static_cast<DicomTag>(next.tag);
    if (tag == DicomTag::pixels) {
      pixels_ = in.tellg();
      return;
    }
    values_[tag] = take_bytes(in, next.length <= longest_kept ? next.length : 0);
    if (next.length == undefined_length) {
      skip_sequence(in, has_types && !next.is_unknown, 0);
    } else if (next.length > longest_kept) {
      in.seekg(next.length, std::ios::cur);
    }
  }
  if (values_.contains(DicomTag::rows)) throw InputError("it is cut short, and has no pixels");
}

std::string DicomFile::text(DicomTag tag) const {
  const auto found = values_.find(tag);
  if (found == values_.end()) return {};
  return found->second.substr(0, found->second.find_last_not_of(std::string_view(" \0", 2)) + 1);
}

std::vector<double> DicomFile::numbers(DicomTag tag, std::size_t count) const {
  const std::string all = text(tag);
  std::vector<double> found;
  for (WordReader words(all, " \\"); !words.rest().empty();) {
    if (!std::isfinite(found.emplace_back(words.number())))
      throw InputError("its header is damaged");
  }
  return found.size() == count ? found : std::vector<double>();
}

double DicomFile::number(DicomTag tag, double otherwise) const {
  const std::vector<double> found = numbers(tag, 1);
  return found.empty() ? otherwise : found.front();
}

Index DicomFile::binary_number(DicomTag tag) const {
  const auto found = values_.find(tag);
  if (found == values_.end() || found->second.size() != 2) return 0;
  return as_count(read_as<std::uint16_t>(found->second.data(), false));
}

Image DicomFile::image() const {
  if (binary_number(DicomTag::samples) > 1 || text(DicomTag::photometry).starts_with("PALETTE"))
    throw InputError("it is in colour; save it as grey values");
  if (values_.contains(DicomTag::lookup_table) || values_.contains(DicomTag::shared_groups) ||
      values_.contains(DicomTag::frame_groups))
    throw InputError(
        "it has a modality lookup table or functional groups; convert it to NIfTI with dcm2niix");
  const bool is_signed = binary_number(DicomTag::is_signed) != 0;
  const Index bits = binary_number(DicomTag::bits_allocated);
  const std::optional<VoxelType> type =
      find_voxel_type(fmt::format("{}int{}", is_signed ? "" : "u", bits));
  if (!type)
    throw InputError(fmt::format("its pixels have {} bits; save it as a TIFF stack", bits));
  Image image =
      read_raw_voxels(path_, {{binary_number(DicomTag::columns), binary_number(DicomTag::rows),
                               as_count(number(DicomTag::frames, 1))},
                              1,
                              *type,
                              false,
                              pixels_});
  // The bits above the stored ones may hold anything.
  if (const Index stored = binary_number(DicomTag::bits_stored); stored > 0 && stored < bits) {
    image.read_plane = [read = image.read_plane, is_signed,
                        range = std::ldexp(1.F, static_cast<int>(stored))](int z) {
      Field plane = read(z);
      for (float& value : plane.as<float>())
        value -= range * std::floor(value / range + (is_signed ? 0.5F : 0));
      return plane;
    };
  }
  return rescaled(std::move(image), number(DicomTag::slope, 1), number(DicomTag::intercept, 0));
}

}  // namespace advecta::internal
