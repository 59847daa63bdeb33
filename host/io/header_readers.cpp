// MetaImage and NRRD: a header of text, and raw voxels. VTK's readers load all planes at once, and
// do not notice that a file is cut short.
#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <map>
#include <utility>

#include "io/rearrange.hpp"
#include "io/voxel_axes.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

/// Lines of the form `key = value` or `key: value`. Keys are in lower case, and have no spaces.
class Header {
 public:
  /// It ends after the line with `last_key`, or else at an empty line.
  Header(const std::filesystem::path& file, char separator, const std::string& last_key) {
    std::string text(std::size_t{1} << 20, '\0');
    text.resize(std::ifstream(file, std::ios::binary).read(text.data(), std::ssize(text)).gcount());
    WordReader lines(text);
    while (!lines.rest().empty() && !values_.contains(last_key)) {
      const std::string_view line = lines.line();
      if (line.empty() && last_key.empty()) break;
      const std::size_t at = line.find(separator);
      if (at == line.npos || at == 0 || line.starts_with('#') ||
          line.substr(at + 1).starts_with('='))
        continue;
      std::string key = lowered(line.substr(0, at));
      std::erase(key, ' ');
      std::string& value = values_[key] = line.substr(at + 1);
      value.erase(value.find_last_not_of(" \t") + 1).erase(0, value.find_first_not_of(" \t"));
    }
    length_ = std::ssize(text) - std::ssize(lines.rest());
  }

  Index length() const { return length_; }

  /// Of the first of these keys that it has.
  std::string text(std::initializer_list<const char*> keys) const {
    for (const char* key : keys) {
      if (const auto found = values_.find(key); found != values_.end()) return found->second;
    }
    return {};
  }
  std::string word(std::initializer_list<const char*> keys) const { return lowered(text(keys)); }

  /// MetaImage takes any word that starts with T or 1 for true.
  bool is_true(std::initializer_list<const char*> keys) const {
    return word(keys).find_first_of("t1") == 0;
  }

  std::vector<std::string> words(std::initializer_list<const char*> keys) const {
    const std::string all = word(keys);
    std::vector<std::string> found;
    for (WordReader reader(all); !reader.rest().empty();) found.emplace_back(reader.next());
    return found;
  }

  /// It leaves out `none` and `nan`, which stand for the axis of a vector's components.
  std::vector<double> numbers(std::initializer_list<const char*> keys) const {
    const std::string all = text(keys);
    std::vector<double> values;
    for (WordReader words(all, " \t(),"); !words.rest().empty();) {
      const std::optional<double> value = WordReader::as_number(words.next());
      if (value && std::isfinite(*value)) values.push_back(*value);
    }
    return values;
  }

 private:
  std::map<std::string, std::string> values_;
  Index length_ = 0;
};

/// What both formats tell.
struct Volume {
  std::vector<double> sizes;
  Index components = 1;
  std::string type;
  bool big_endian = false;
  bool is_compressed = false;
  std::string data_file;        ///< empty if the voxels follow the header
  double skip = 0;              ///< −1 if they end with the file
  std::vector<double> spacing;  ///< this and the next two as in `VoxelAxes`
  std::vector<double> origin;
  std::vector<double> directions;
  bool has_components_last = false;
};

Image read_volume(const std::filesystem::path& file, const Header& header, const Volume& volume,
                  const ImageRequest& request, const std::string& format) {
  if (volume.sizes.size() < 2 || volume.sizes.size() > 3)
    throw InputError(fmt::format(
        "it is no {} file of two or three dimensions, or its header is damaged", format));
  if (request.is_vector ? volume.components != 2 && volume.components != 3 : volume.components != 1)
    throw InputError(fmt::format("its voxels have {} components, and must have {}",
                                 volume.components, request.is_vector ? "2 or 3" : "one"));
  const std::optional<VoxelType> type = find_voxel_type(volume.type);
  if (!type) throw InputError("its type " + in_quotes(volume.type) + " is unknown");
  if (volume.data_file.starts_with("LIST") || volume.data_file.find('%') != std::string::npos)
    throw InputError("its voxels lie in many files; save it as one");
  const std::filesystem::path data =
      volume.data_file.empty() ? file : file.parent_path() / volume.data_file;
  if (!std::filesystem::is_regular_file(data))
    throw InputError("its voxels should be in " + in_quotes(volume.data_file) +
                     ", which is not there");
  if (volume.is_compressed && volume.skip != 0)
    throw InputError("it skips bytes of compressed data; save it without compression");

  RawLayout layout{{as_count(volume.sizes[0]), as_count(volume.sizes[1]),
                    volume.sizes.size() == 3 ? as_count(volume.sizes[2]) : 1},
                   static_cast<int>(volume.components),
                   *type,
                   volume.big_endian,
                   0,
                   volume.is_compressed};
  layout.offset = volume.data_file.empty() ? header.length() : 0;
  layout.offset =
      volume.skip >= 0
          ? layout.offset + as_count(volume.skip)
          : std::max(layout.offset,
                     static_cast<Index>(std::filesystem::file_size(data)) - layout.bytes());
  if (volume.has_components_last) layout.cells[2] *= std::exchange(layout.components, 1);
  Image image = read_raw_voxels(data, layout);
  if (volume.has_components_last)
    image = with_components_joined(std::move(image), static_cast<int>(volume.components));
  image.format = format;
  return placed(std::move(image),
                {volume.sizes.size(), volume.spacing, volume.origin, volume.directions}, request);
}

double first_or(const std::vector<double>& values, double otherwise) {
  return values.empty() ? otherwise : values.front();
}

/// Takes the axis of a vector's components out of the sizes.
void find_nrrd_components(const Header& header, Volume& volume) {
  const std::vector<std::string> kinds = header.words({"kinds"});
  const auto is_of_components = [](const std::string& kind) {
    return kind != "domain" && kind != "space" && kind != "???" && kind != "none";
  };
  Index axis = std::ranges::find_if(kinds, is_of_components) - kinds.begin();
  const Index last = std::ssize(volume.sizes) - 1;
  if (axis == std::ssize(kinds) || axis > last) {
    if (last != 3) return;
    const bool is_last = header.word({"spacedirections"}).ends_with("none") ||
                         header.word({"spacings"}).ends_with("nan");
    axis = is_last ? last : 0;
  } else if (kinds[axis] == "time") {
    throw InputError("one of its 'kinds' is the time; save one frame of it");
  }
  if (axis != 0 && axis != last)
    throw InputError("by its 'kinds', its components lie between two axes; make them the first");
  volume.components = as_count(volume.sizes[axis]);
  volume.has_components_last = axis == last && last > 0;
  volume.sizes.erase(volume.sizes.begin() + axis);
}

/// Without a space, each axis may have its two ends. Those of cells lie half a voxel further out.
void place_by_nrrd_axes(const Header& header, Volume& volume) {
  const std::vector<double> least = header.numbers({"axismins"});
  const std::vector<double> most = header.numbers({"axismaxs"});
  std::vector<std::string> centres = header.words({"centers", "centerings"});
  if (centres.size() > volume.sizes.size() && !volume.has_components_last)
    centres.erase(centres.begin());
  const bool has_spacing = volume.spacing.size() >= volume.sizes.size();
  if (least.size() != volume.sizes.size() || (!has_spacing && most.size() != least.size())) return;
  volume.spacing.resize(least.size());
  volume.origin.resize(least.size());
  for (std::size_t a = 0; a < least.size(); ++a) {
    const bool is_node = a < centres.size() && centres[a] == "node";
    if (!has_spacing)
      volume.spacing[a] = (most[a] - least[a]) / (volume.sizes[a] - (is_node ? 1 : 0));
    volume.origin[a] = least[a] + (is_node ? 0 : volume.spacing[a] / 2);
  }
}

}  // namespace

std::filesystem::path voxel_file_of(const std::filesystem::path& header) {
  const std::string name = lowered(header.extension().string()).starts_with(".mh")
                               ? Header(header, '=', "elementdatafile").text({"elementdatafile"})
                               : Header(header, ':', "").text({"datafile"});
  return name.empty() || lowered(name) == "local" ? header : header.parent_path() / name;
}

Image read_meta_image(const std::filesystem::path& file, const ImageRequest& request) {
  const Header header(file, '=', "elementdatafile");
  if (!header.word({"binarydata"}).empty() && !header.is_true({"binarydata"}))
    throw InputError("its voxels are text; save them as binary");
  std::string type = header.word({"elementtype"});
  type.erase(0, std::string_view("met_").size());
  std::erase(type, '_');
  if (type.ends_with("array")) type.resize(type.size() - std::string_view("array").size());
  if (type == "long" || type == "ulong") type = type == "long" ? "int" : "uint";
  Volume volume{header.numbers({"dimsize"}),
                as_count(first_or(header.numbers({"elementnumberofchannels"}), 1)),
                type,
                header.is_true({"binarydatabyteordermsb", "elementbyteordermsb"}),
                header.is_true({"compresseddata"}),
                header.word({"elementdatafile"}) == "local" ? "" : header.text({"elementdatafile"}),
                first_or(header.numbers({"headersize"}), 0),
                header.numbers({"elementspacing", "elementsize"}),
                header.numbers({"offset", "position", "origin"}),
                header.numbers({"transformmatrix", "rotation", "orientation"})};
  // HeaderSize counts from the start of the file that has the voxels.
  if (volume.data_file.empty() && volume.skip > 0)
    volume.skip = std::max(0.0, volume.skip - static_cast<double>(header.length()));
  const auto is_moved = [](double place) { return place != 0; };
  if (volume.spacing.empty() && std::ranges::any_of(volume.origin, is_moved) &&
      !request.follows_release_2)
    volume.spacing.assign(3, 1);
  return read_volume(file, header, volume, request, "MetaImage");
}

Image read_nrrd(const std::filesystem::path& file, const ImageRequest& request) {
  const Header header(file, ':', "");
  Volume volume{header.numbers({"sizes"})};
  const std::string encoding = header.word({"encoding"});
  volume.is_compressed = encoding == "gzip" || encoding == "gz";
  if (!volume.sizes.empty() && ((encoding != "raw" && !volume.is_compressed) ||
                                first_or(header.numbers({"lineskip"}), 0) != 0))
    throw InputError("its encoding is " + in_quotes(encoding) +
                     ", or it skips lines; save it as raw or gzip");
  find_nrrd_components(header, volume);
  if (const std::vector<double> frame = header.numbers({"measurementframe"});
      request.is_vector && !frame.empty() &&
      frame != std::vector<double>{1, 0, 0, 0, 1, 0, 0, 0, 1} &&
      frame != std::vector<double>{1, 0, 0, 1})
    throw InputError("its 'measurement frame' turns its vectors; save them along x, y and z");
  // It has many names for a type, such as "unsigned short int" and "uint16_t".
  const std::string type = header.word({"type"});
  for (WordReader words(type, " _"); !words.rest().empty();) {
    const std::string_view word = words.next();
    if (word == "signed" || word == "t" || (word == "int" && volume.type.size() > 1)) continue;
    volume.type += word == "unsigned" ? "u" : word;
  }
  volume.big_endian = header.word({"endian"}) == "big";
  volume.data_file = header.text({"datafile"});
  volume.skip = first_or(header.numbers({"byteskip"}), 0);
  volume.spacing = header.numbers({"spacings"});
  volume.origin = header.numbers({"spaceorigin"});
  volume.directions = header.numbers({"spacedirections"});
  if (const std::size_t length =
          volume.directions.size() / std::max<std::size_t>(volume.sizes.size(), 1);
      length > 0) {
    volume.spacing.assign(volume.directions.size() / length + 1, 0);
    for (std::size_t n = 0; n < volume.directions.size(); ++n)
      volume.spacing[n / length] = std::hypot(volume.spacing[n / length], volume.directions[n]);
  }
  if (volume.directions.empty() && !request.follows_release_2) place_by_nrrd_axes(header, volume);
  return read_volume(file, header, volume, request, "NRRD");
}

}  // namespace advecta::internal
