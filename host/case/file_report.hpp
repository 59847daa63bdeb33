// What advecta has understood of an input file.
#pragma once

#include "core/value_range.hpp"
#include "io/image.hpp"

namespace advecta::internal {

struct FileReport {
  std::string citation;
  std::string file;
  std::string format;
  std::optional<Vector<int>> voxels;
  std::optional<Vector<double>> voxel;  ///< its sides
  std::optional<Index> cells;           ///< or triangles
  std::optional<Vector<ValueRange>> box;
  ValueRange values;               ///< of a vector, its length
  std::vector<float> distinct;     ///< all its values, if they are few
  std::optional<double> porosity;  ///< of a scan's own voxels
};

/// Which voxels of a scan are fluid.
struct FluidValues {
  std::vector<float> listed;
  std::optional<float> below;
  std::optional<float> above;

  bool holds(float value) const {
    if (!below && !above) return std::ranges::find(listed, value) != listed.end();
    return (!below || value < *below) && (!above || value > *above);
  }
};

struct ImageSurvey {
  static constexpr std::size_t most_labels = 16;

  ValueRange values;
  std::vector<float> distinct;  ///< in order; empty if there are more than `most_labels`
  double fluid_share = 0;
  double roughness = 0;  ///< the share of the other voxels that differ from one before them
};

/// It goes through all planes, so that damage shows at once.
ImageSurvey survey_image(const Image& image, const FluidValues& fluid);

/// Otsu's threshold, and the share of the voxels below it.
std::pair<double, double> suggest_threshold(const Image& image, const ValueRange& values);

}  // namespace advecta::internal
