// Which files of a folder are the slices of a scan.
#include <fmt/format.h>

#include <map>
#include <utility>

#include "io/image.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

using Files = std::vector<std::filesystem::path>;

std::string ending_of(const std::filesystem::path& file) {
  const std::string ending = lowered(file.extension().string());
  return ending.starts_with(".tif") ? ".tif" : ending;
}

/// The name with a mark for each number.
std::string pattern_of(const std::filesystem::path& file) {
  std::string pattern;
  for (const char c : file.stem().string()) {
    const bool is_digit = c >= '0' && c <= '9';
    if (!is_digit || !pattern.ends_with('#')) pattern += is_digit ? '#' : c;
  }
  return pattern + ending_of(file);
}

bool is_preview(const std::filesystem::path& file) {
  const std::string name = lowered(file.stem().string());
  return name.find("preview") != name.npos || name.find("thumb") != name.npos ||
         name.ends_with("_spr");
}

/// The one series of numbered pictures. If there is none, it is all of them but for previews.
Files choose_slices(const Files& pictures) {
  const bool has_others = !std::ranges::all_of(pictures, is_preview);
  std::map<std::string, Files> groups;
  for (const std::filesystem::path& file : pictures) {
    if (!has_others || !is_preview(file)) groups[pattern_of(file)].push_back(file);
  }
  for (const bool must_be_series : {true, false}) {
    for (const std::string ending : {".tif", ".png", ".bmp"}) {
      Files found;
      for (const auto& [pattern, files] : groups) {
        if (!pattern.ends_with(ending) || (must_be_series && files.size() < 2)) continue;
        if (must_be_series && !found.empty())
          throw InputError(fmt::format("it holds two series, such as {} and {}; move one out",
                                       found.front().filename().string(),
                                       files.front().filename().string()));
        found.insert(found.end(), files.begin(), files.end());
      }
      if (!found.empty()) return found;
    }
  }
  throw InputError("the folder holds no .tif, .png or .bmp file, and is no OpenFOAM case");
}

/// The last number in its name.
std::optional<double> number_of(const std::filesystem::path& file) {
  const std::string name = file.stem().string();
  const std::size_t end = name.find_last_of("0123456789") + 1;
  const std::size_t first = end == 0 ? 0 : name.find_last_not_of("0123456789", end - 1) + 1;
  return WordReader::as_number(std::string_view(name).substr(first, end - first));
}

std::optional<std::string> gap_in(const Files& files) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < files.size(); ++i)
    steps.push_back(number_of(files[i]).value_or(0) - number_of(files[i - 1]).value_or(0));
  if (steps.empty() || std::ranges::min(steps) <= 0 ||
      std::ranges::min(steps) == std::ranges::max(steps))
    return std::nullopt;
  return fmt::format("slices seem to be missing after {}",
                     files[std::ranges::max_element(steps) - steps.begin()].filename().string());
}

/// An error in one of the files names it.
template <class Read>
auto in_file(const std::filesystem::path& file, Read read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.filename().string(), error.what()));
  }
}

}  // namespace

Image read_slices(const std::filesystem::path& folder, const ImageRequest& request) {
  Files pictures;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::string ending = ending_of(entry.path());
    if (entry.is_regular_file() && !entry.path().filename().string().starts_with('.') &&
        (ending == ".tif" || ending == ".png" || ending == ".bmp"))
      pictures.push_back(entry.path());
  }
  // Shorter names come first, which puts slice9 before slice10.
  const auto in_order = [](const std::filesystem::path& file) {
    return std::pair(file.stem().native().size(), file);
  };
  std::ranges::sort(pictures, {}, in_order);
  Files files = choose_slices(pictures);
  std::ranges::sort(files, {}, in_order);

  ImageRequest of_slice = request;
  of_slice.is_slice = files.size() > 1;
  const std::string ending = ending_of(files.front());
  const auto open = [=, reader = ending == ".tif"   ? read_tiff
                                 : ending == ".png" ? read_png
                                                    : read_bmp](std::size_t n) {
    return in_file(files[n], [&] { return reader(files[n], of_slice); });
  };
  Image image = open(0);
  std::vector<std::pair<std::size_t, int>> planes;  // the file, and the plane in it
  for (std::size_t n = 0; n < files.size(); ++n) {
    for (int z = 0, depth = ending == ".tif" ? open(n).cells[2] : 1; z < depth; ++z)
      planes.emplace_back(n, z);
    checked_image_size({image.cells[0], image.cells[1], std::ssize(planes)});
  }
  image.cells[2] = static_cast<int>(planes.size());
  image.format = fmt::format("{}, in the {} files from {} to {}", image.format, files.size(),
                             files.front().filename().string(), files.back().filename().string());
  for (const std::filesystem::path& file : pictures) {
    if (std::ranges::binary_search(files, in_order(file), {}, in_order)) continue;
    image.warnings.push_back(
        fmt::format("{} is not one of the slices, and is left out{}", file.filename().string(),
                    pictures.size() > files.size() + 1
                        ? fmt::format(", like {} more", pictures.size() - files.size() - 1)
                        : ""));
    break;
  }
  if (const std::optional<std::string> gap = gap_in(files)) image.warnings.push_back(*gap);
  image.read_plane = [=, cells = image.cells, slice = Image(),
                      opened = files.size()](int z) mutable {
    const std::size_t n = planes[z].first;
    if (opened != n) slice = open(n);
    opened = n;
    return in_file(files[n], [&] {
      if (slice.cells[0] != cells[0] || slice.cells[1] != cells[1])
        throw InputError("it differs in size from the first slice");
      return slice.read_plane(planes[z].second);
    });
  };
  return image;
}

}  // namespace advecta::internal
