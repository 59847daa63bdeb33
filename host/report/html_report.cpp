#include "report/html_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/files.hpp"
#include "parallel/threads.hpp"
#include "report/html_page.hpp"
#include "report/svg_plot.hpp"

namespace advecta::internal {
namespace {

using std::numbers::pi;

class PartPlots {
 public:
  explicit PartPlots(const Assessment& assessment)
      : assessment_(assessment),
        velocity_(assessment.regime.velocity),
        speed_(std::sqrt(dot(velocity_, velocity_))),
        along_(speed_ > 0 ? scaled(velocity_, 1 / speed_) : Vector<double>{1, 0, 0}) {}

  std::string html() const {
    std::string plots;
    if (speed_ > 0) {
      plots += figure(against_angle(), "Advection error against angle",
                      "A long wave's phase runs ahead by h V k³ a step. The wave vector turns from "
                      "the velocity (0°) "
                      "through a full circle. An isotropic error is a pure cosine, and no error is "
                      "a flat line.");
      plots += figure(
          against_wave_number(
              "|relative error of the speed|",
              [&](std::complex<double> rate, double k) { return -rate.imag() / (speed_ * k) - 1; }),
          "Dispersion", "For waves along the velocity. At k = 0.4 a wave is 16 cells long.");
    }
    plots += figure(
        against_wave_number("|relative error of the damping|",
                            [&](std::complex<double> rate, double k) {
                              return -rate.real() / (assessment_.regime.transport * k * k) - 1;
                            }),
        "Damping", speed_ > 0 ? "For waves along the velocity." : "For waves along x.");
    return plots + figure(stability_map(), "Stability map",
                          assessment_.regime.model->dimensions == 3
                              ? "The largest factor by which a wave changes in a step, over all kz."
                              : "The largest factor by which a wave changes in a step.");
  }

 private:
  /// `values(dispersion)` gives a curve for the scheme and one for BGK.
  template <class Values>
  std::string beside_bgk(LinePlot plot, Values values) const {
    plot.curves = {
        {assessment_.choice.name, values(Dispersion(assessment_.choice.scheme, velocity_))},
        {"BGK", values(Dispersion(assessment_.bgk, velocity_)), true}};
    return plot.html();
  }

  std::string against_angle() const {
    const double flat = std::hypot(along_[0], along_[1]);
    const Vector<double> across =
        flat > 0 ? Vector<double>{-along_[1] / flat, along_[0] / flat, 0} : Vector<double>{1, 0, 0};
    std::vector<double> degrees;
    for (int angle = 0; angle <= 360; angle += 3) degrees.push_back(angle);
    return beside_bgk({"angle from the velocity, in degrees", "h", degrees, 45, {}},
                      [&](const Dispersion& dispersion) {
                        std::vector<double> h;
                        for (const double angle : degrees) {
                          Vector<double> direction = scaled(along_, std::cos(angle * pi / 180));
                          for (int a = 0; a < 3; ++a)
                            direction[a] += across[a] * std::sin(angle * pi / 180);
                          h.push_back(dispersion.long_wave(direction).dispersion / speed_);
                        }
                        return h;
                      });
  }

  template <class Error>
  std::string against_wave_number(const std::string& y_label, Error error) const {
    std::vector<double> numbers;
    for (int n = 2; n <= 150; ++n) numbers.push_back(n / 100.0);
    return beside_bgk(
        {"wave number k", y_label, numbers, 0.25, {}, true}, [&](const Dispersion& dispersion) {
          std::vector<double> errors(numbers.size());
          std::ranges::transform(dispersion.rates(along_, numbers), numbers, errors.begin(), error);
          return errors;
        });
  }

  std::string stability_map() const {
    const Mode& worst = assessment_.choice.stability.worst;
    const Scheme& scheme = assessment_.choice.scheme;
    const bool flat = scheme.model->dimensions == 2;
    RadiusMap map{flat ? 61 : 25, {}};
    std::vector<double> heights{0};
    for (int n = 1; n <= 6 && !flat; ++n) heights.insert(heights.end(), {pi * n / 6, -pi * n / 6});
    if (worst.grows()) heights.insert(heights.end(), {worst.k[2], -worst.k[2]});

    // k and −k have the same radius.
    const int count = map.points * map.points;
    const double spacing = 2 * pi / (map.points - 1);
    map.radius.resize(count);
    parallel_for(count / 2 + 1, [&](Index n) {
      const Index row = n / map.points;
      const double kx = static_cast<double>(n % map.points) * spacing - pi;
      const double ky = static_cast<double>(row) * spacing - pi;
      for (const double kz : heights)
        map.radius[n] =
            std::max(map.radius[n], spectral_radius(scheme, worst.velocity, {kx, ky, kz}));
      map.radius[count - 1 - n] = map.radius[n];
    });
    if (worst.grows()) {  // however narrow its peak
      const auto place = [&](int axis) { return std::lround((worst.k[axis] + pi) / spacing); };
      const Index n = place(1) * map.points + place(0);
      map.radius[n] = map.radius[count - 1 - n] = worst.radius;
    }
    return map.svg();
  }

  const Assessment& assessment_;
  Vector<double> velocity_;
  double speed_;
  Vector<double> along_;
};

std::string scheme_text(const Scheme& scheme) {
  std::vector<std::string> values;
  for (const UsualValue& usual : scheme.model->usual) {
    values.push_back(fmt::format("{}&nbsp;=&nbsp;{:.5g}", name_of(usual.parameter),
                                 scheme.parameters[usual.parameter]));
  }
  for (const Group group : scheme.model->relaxed_groups) {
    values.push_back(
        fmt::format("σ<sub>{}</sub>&nbsp;=&nbsp;{:.5g}", name_of(group), scheme.sigma[group]));
  }
  return fmt::format("{}", fmt::join(values, ", "));
}

}  // namespace

std::string html_report(const std::string& title, std::span<const Assessment> assessments) {
  std::string page;
  for (const Assessment& assessment : assessments) {
    page += fmt::format("<h2>{}: {}, scheme {}</h2>\n<dl>\n<dt>Scheme</dt><dd>{}</dd>\n",
                        escape_markup(assessment.name), assessment.regime.model->lattice,
                        assessment.choice.name, scheme_text(assessment.choice.scheme));
    for (const Statement& statement : assessment.statements()) {
      page += fmt::format("<dt>{}</dt><dd>{}</dd>\n", escape_markup(statement.subject),
                          escape_markup(statement.text));
    }
    page += fmt::format("</dl>\n<div class=\"plots\">\n{}</div>\n", PartPlots(assessment).html());
  }
  return html_page(title + ": scheme analysis", page);
}

}  // namespace advecta::internal
