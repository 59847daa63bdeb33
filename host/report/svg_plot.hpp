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
  double x_tick = 1;
  std::vector<Curve> curves;
  bool logarithmic = false;  ///< shows |y|

  std::string svg() const;
};

/// The spectral radius over −π … π in two wave numbers.
struct RadiusMap {
  int points = 0;
  std::vector<double> radius;  ///< by rows, from −π up

  std::string svg() const;
};

}  // namespace advecta::internal
