#include "report/assessment.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numbers>

#include "core/percent.hpp"

namespace advecta::internal {
namespace {

/// The wave that the statements take as their example, and its k².
constexpr int example_length = 16;
constexpr double example_square =
    4 * std::numbers::pi * std::numbers::pi / (example_length * example_length);

std::string listed(const Vector<double>& v, int dimensions) {
  return fmt::format("({:.3g})", fmt::join(std::span(v).first(dimensions), ", "));
}

std::string diffusivity_text(const Findings::Range& range, double wanted) {
  const double low = range.least / wanted - 1;
  const double high = range.most / wanted - 1;
  if (std::max(std::abs(low), std::abs(high)) < 1e-5)
    return fmt::format("{:.6g} in every direction, as asked.", wanted);
  return fmt::format(
      "between {:.6g} ({}) and {:.6g} ({}), depending on the direction of the wave "
      "to the velocity; {:.6g} was asked.",
      range.least, signed_percent(low), range.most, signed_percent(high), wanted);
}

std::string stability_text(const Stability& stability, int dimensions) {
  const Mode& mode = stability.worst;
  if (mode.grows()) {
    return fmt::format(
        "UNSTABLE. At the velocity {}, the wave k = {} grows by a factor {:.6f} a step.",
        listed(mode.velocity, dimensions), listed(mode.k, dimensions), mode.radius);
  }
  if (stability.proven)
    return "stable, spectral radius 1. The collision cannot increase a weighted norm, so no wave "
           "can grow.";
  const Mode& weakest = stability.peaks.front();
  return fmt::format(
      "stable, spectral radius 1, by a scan of the Brillouin zone. The wave that is damped least "
      "for its "
      "length is k = {}, with a factor {:.6f} a step.",
      listed(weakest.k, dimensions), weakest.radius);
}

}  // namespace

Assessment::Assessment(std::string part_name, Regime part_conditions, Choice part_choice)
    : name(std::move(part_name)),
      regime(std::move(part_conditions)),
      choice(std::move(part_choice)),
      bgk(Scheme::bgk(*regime.model, regime.transport)),
      findings(Dispersion(choice.scheme, regime.velocity).findings()),
      error(predict_error(choice.scheme, regime)),
      bgk_error(predict_error(bgk, regime)) {}

std::vector<Statement> Assessment::statements() const {
  const int dimensions = regime.model->dimensions;
  const bool flow = regime.model->kind == Kind::flow;
  const std::string transport = flow ? "viscosity" : "diffusivity";
  std::vector<Statement> all;
  all.push_back(
      {"Velocity",
       listed(regime.velocity, dimensions) +
           (regime.uniform
                ? " in lattice units."
                : " in lattice units. The case's velocity varies, and this is a typical one.")});
  all.push_back(
      {"Effective " + transport, diffusivity_text(findings.diffusivity, regime.transport)});

  if (regime.velocity == Vector<double>{}) {
    all.push_back({"Anomalous advection", "none, since nothing moves."});
  } else {
    all.push_back(
        {"Anomalous advection",
         fmt::format("a {}wave along the velocity travels at V (1 {:+.2e} k²). One {} cells long "
                     "is {} too {} by this term, and at most {} of V off in any direction.",
                     flow ? "shear " : "", findings.advection_along, example_length,
                     percent(std::abs(findings.advection_along) * example_square),
                     findings.advection_along < 0 ? "slow" : "fast",
                     percent(findings.advection_worst * example_square))});
    all.push_back(
        {"Its anisotropy",
         fmt::format("up to {:.2e} k² of V depends on the direction of the wave on the grid, "
                     "which is what makes a round shape lopsided.",
                     findings.advection_anisotropy)});
  }

  const Findings::Range& hyper = findings.hyper_diffusivity;
  all.push_back({"Hyper-" + transport, fmt::format("waves are damped by a further {:.2e} k⁴ to "
                                                   "{:.2e} k⁴, which changes the damping of one {} "
                                                   "cells long by at most {}.",
                                                   hyper.least, hyper.most, example_length,
                                                   percent(std::max(-hyper.least, hyper.most) *
                                                           example_square / regime.transport))});
  if (findings.sound) {
    all.push_back(
        {"Sound", fmt::format("at rest it travels at {:.6g}, and is damped by {:.4g} k² a step.",
                              findings.sound->speed, findings.sound->diffusivity)});
  }
  all.push_back({"Stability", stability_text(choice.stability, dimensions)});
  all.push_back(
      {"Predicted error", fmt::format("{:.2e} (relative L2) after {} steps, where BGK has {:.2e}.",
                                      error, regime.steps, bgk_error)});
  return all;
}

}  // namespace advecta::internal
