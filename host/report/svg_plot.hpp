// Small plots as inline SVG.
#pragma once

#include <string>
#include <vector>

namespace advecta::internal {

struct Curve {
  std::string label;
  std::vector<double> y;
  bool is_baseline = false;  ///< drawn dashed and grey
};

struct LinePlot {
  std::string x_label;
  std::string y_label;
  std::vector<double> x;
  double x_tick = 0;  ///< zero: chosen to fit
  std::vector<Curve> curves;
  bool logarithmic = false;   ///< shows |y|
  double least_range = 1e-9;  ///< of y; less than this is taken for rounding

  /// With its legend. `x` must not be empty.
  std::string html() const;
};

/// The spectral radius over −π … π in two wave numbers.
struct RadiusMap {
  int points = 0;
  std::vector<double> radius;  ///< by rows, from −π up

  std::string svg() const;
};

}  // namespace advecta::internal
