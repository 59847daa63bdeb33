// Which files of a folder are the slices of a scan.
#include <fmt/format.h>

#include <map>
#include <regex>
#include <set>
#include <utility>

#include "io/image.hpp"
#include "io/in_file.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

using Files = std::vector<std::filesystem::path>;

std::string ending_of(const std::filesystem::path& file) {
  const std::string ending = lowered(file.extension().string());
  return ending.starts_with(".tif") ? ".tif" : ending;
}

/// The name with a mark for each number, and for its sign and its decimals.
std::string pattern_of(const std::filesystem::path& file) {
  static const std::regex number(R"(-?\d+(\.\d+)?)");
  return std::regex_replace(file.stem().string(), number, "#") + ending_of(file);
}

/// The last number in each name. A hyphen that all have is no sign. And a point only divides two
/// counters if, as in 1.9 and 1.10, some decimals end in a zero that others lack.
std::vector<double> numbers_of(const Files& files) {
  static const std::regex last_number(R"((-?)(\d+)(?:\.(\d+))?\D*$)");
  struct Parts {
    bool has_hyphen = false;
    std::string whole;
    std::string decimals;
  };
  std::vector<Parts> all;
  for (const std::filesystem::path& file : files) {
    std::smatch found;
    const std::string name = file.stem().string();
    all.push_back(std::regex_search(name, found, last_number)
                      ? Parts{found.length(1) > 0, found.str(2), found.str(3)}
                      : Parts{});
  }
  const auto digits = [](const Parts& parts) { return parts.decimals.size(); };
  const std::size_t fewest = digits(std::ranges::min(all, {}, digits));
  const bool are_counters = std::ranges::any_of(all, [&](const Parts& parts) {
    return digits(parts) > std::max<std::size_t>(fewest, 1) && parts.decimals.ends_with('0');
  });
  const bool has_signs = !std::ranges::all_of(all, &Parts::has_hyphen);
  const auto value_of = [](const std::string& text) {
    return WordReader::as_number(text).value_or(0);
  };
  std::vector<double> numbers;
  for (const auto& [has_hyphen, whole, decimals] : all) {
    const double size = are_counters ? value_of(whole) + value_of(decimals) * 1e-6
                                     : value_of(whole) + value_of(fmt::format("0.{}0", decimals));
    numbers.push_back(has_signs && has_hyphen ? -size : size);
  }
  return numbers;
}

/// If the names differ in nothing else.
void sort_by_number(Files& files) {
  static const std::regex last_number(R"(-?\d+(\.\d+)?(\D*)$)");
  const auto rest_of = [](const std::filesystem::path& file) {
    return std::regex_replace(file.stem().string(), last_number, "#$2");
  };
  if (std::ranges::any_of(files, [&, first = rest_of(files.front())](const auto& file) {
        return rest_of(file) != first;
      }))
    return;
  const std::vector<double> numbers = numbers_of(files);
  std::multimap<double, std::filesystem::path> sorted;
  for (std::size_t n = 0; n < files.size(); ++n) sorted.emplace(numbers[n], files[n]);
  std::ranges::transform(sorted, files.begin(), [](const auto& entry) { return entry.second; });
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
  throw InputError(
      "the folder holds no .tif, .png or .bmp file and no DICOM slice, and is no OpenFOAM case");
}

std::optional<std::string> gap_in(const Files& files) {
  const std::vector<double> numbers = numbers_of(files);
  std::vector<double> steps;
  for (std::size_t i = 1; i < files.size(); ++i) steps.push_back(numbers[i] - numbers[i - 1]);
  if (steps.empty() || std::ranges::min(steps) <= 0 ||
      std::ranges::max(steps) < 1.4 * std::ranges::min(steps))
    return std::nullopt;
  return fmt::format("slices seem to be missing after {}",
                     files[std::ranges::max_element(steps) - steps.begin()].filename().string());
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
  const std::set<std::filesystem::path> chosen(files.begin(), files.end());
  if (!request.follows_release_2) sort_by_number(files);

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
    if (chosen.contains(file)) continue;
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
