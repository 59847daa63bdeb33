#include "case/file_report.hpp"

#include <cmath>
#include <numeric>

#include "parallel/stop_request.hpp"

namespace advecta::internal {
namespace {

/// The values of a plane, or the lengths of its vectors.
std::vector<float> sizes_in(const Field& plane) {
  return plane.visit([components = plane.components()](auto values) {
    if (components == 1) return std::vector<float>(values.begin(), values.end());
    std::vector<float> lengths(values.size() / components);
    for (std::size_t n = 0; n < lengths.size(); ++n) {
      const auto vector = values.subspan(n * components, components);
      lengths[n] = static_cast<float>(
          std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0)));
    }
    return lengths;
  });
}

}  // namespace

ImageSurvey survey_image(const Image& image, const FluidValues& fluid) {
  ImageSurvey survey;
  std::vector<float>& distinct = survey.distinct;
  const Index width = image.cells[0];
  Index fluid_count = 0;
  Index rough_count = 0;
  std::vector<float> last;
  for (int z = 0; z < image.cells[2]; ++z) {
    abandon_if_asked();
    std::vector<float> plane = sizes_in(image.read_plane(z));
    bool is_fluid = false;
    for (Index n = 0; n < std::ssize(plane); ++n) {
      const float value = plane[n];
      const bool changes = n == 0 || value != plane[n - 1];
      if (changes) {
        is_fluid = fluid.holds(value);
        survey.values.include(value);
        if (distinct.size() <= ImageSurvey::most_labels && !std::isnan(value) &&
            std::ranges::count(distinct, value) == 0)
          distinct.push_back(value);
      }
      fluid_count += is_fluid ? 1 : 0;
      if (!is_fluid &&
          (changes || (n >= width && value != plane[n - width]) || (z > 0 && value != last[n])))
        ++rough_count;
    }
    last = std::move(plane);
  }
  if (distinct.size() > ImageSurvey::most_labels) distinct.clear();
  std::ranges::sort(distinct);
  const Index count = cell_count(image.cells);
  survey.fluid_share = static_cast<double>(fluid_count) / static_cast<double>(count);
  survey.roughness = static_cast<double>(rough_count) /
                     static_cast<double>(std::max<Index>(count - fluid_count, 1));
  return survey;
}

std::pair<double, double> suggest_threshold(const Image& image, const ValueRange& values) {
  constexpr int bins = 256;
  std::array<double, bins> shares{};
  const double width = values.width() / (bins - 1);
  for (int z = 0; z < image.cells[2]; ++z) {
    for (const float value : sizes_in(image.read_plane(z))) {
      const double place = (value - values.least) / width + 0.5;
      shares[place >= 0 && place < bins ? static_cast<int>(place) : bins - 1] +=
          1 / static_cast<double>(cell_count(image.cells));
    }
  }
  double mean = 0;
  for (int bin = 0; bin < bins; ++bin) mean += bin * shares[bin];
  // Across a gap in the values the variance between the classes is the same, so take its middle.
  double best = -1;
  double share_below = 0;
  Range best_bins;
  double below = 0;
  double moment = 0;
  for (int bin = 0; bin + 1 < bins; ++bin) {
    below += shares[bin];
    moment += bin * shares[bin];
    const double variance = std::pow(mean * below - moment, 2) / (below * (1 - below));
    if (variance > best)
      std::tie(best, share_below, best_bins) = std::tuple(variance, below, Range{bin, bin});
    if (variance == best) best_bins.end = bin + 1;
  }
  return {values.least + static_cast<double>(best_bins.first + best_bins.end) / 2 * width,
          share_below};
}

}  // namespace advecta::internal
