// A formula only says which points are solid, so its surface is found by bisection.
#include "core/vectors.hpp"
#include "geometry/shape.hpp"

namespace advecta::internal {
namespace {

class FormulaShape final : public Shape {
 public:
  explicit FormulaShape(std::function<bool(const Vector<double>&)> is_solid)
      : is_solid_(std::move(is_solid)) {}

  std::optional<Hit> hit(const Segment& segment) const override {
    // A surface on the sides of the cells is common, and is found exactly.
    constexpr double hair = 1e-6;
    if (encloses(segment, 0.5 - hair, 0.5 + hair)) return Hit{0.5};
    const std::optional<double> distance = bisect(segment, 0, 1 + hair);
    return distance ? std::optional(Hit{*distance}) : std::nullopt;
  }

  /// From the hits of parallel segments to either side.
  double slant(const Segment& segment) const override {
    const std::optional<Hit> here = hit(segment);
    if (!here) return 1;
    constexpr double aside = 0.004;
    const Vector<double> path = minus(segment.to, segment.from);
    double secant_square = 1;
    for (int axis = 0; axis < 3; ++axis) {
      if (axis == main_axis(path)) continue;
      double rise = 0;
      double run = 0;
      for (const int sign : {-1, 1}) {
        Segment beside = segment;
        for (auto* end : {&beside.from, &beside.to}) (*end)[axis] += sign * aside * length_of(path);
        const std::optional<double> distance =
            bisect(beside, here->distance - 0.2, here->distance + 0.2);
        if (!distance) continue;
        rise += sign * (*distance - here->distance);
        run += aside;
      }
      if (run > 0) secant_square += std::pow(rise / run, 2);
    }
    return 1 / std::sqrt(secant_square);
  }

 private:
  bool is_solid(const Segment& segment, double share) const {
    return is_solid_(moved(segment.from, minus(segment.to, segment.from), share));
  }

  bool encloses(const Segment& segment, double fluid, double solid) const {
    return !is_solid(segment, fluid) && is_solid(segment, solid);
  }

  std::optional<double> bisect(const Segment& segment, double fluid, double solid) const {
    if (!encloses(segment, fluid, solid)) return std::nullopt;
    for (int halving = 0; halving < 20; ++halving) {
      const double middle = (fluid + solid) / 2;
      (is_solid(segment, middle) ? solid : fluid) = middle;
    }
    return (fluid + solid) / 2;
  }

  std::function<bool(const Vector<double>&)> is_solid_;
};

}  // namespace

std::shared_ptr<const Shape> shape_of_formula(std::function<bool(const Vector<double>&)> is_solid) {
  return std::make_shared<FormulaShape>(std::move(is_solid));
}

}  // namespace advecta::internal
