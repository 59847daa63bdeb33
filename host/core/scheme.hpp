// A model with numbers for its parameters and rates, in lattice units.
#pragma once

#include <optional>

#include "core/model.hpp"

namespace advecta::internal {

struct Scheme {
  const Model* model = nullptr;
  PerParameter<double> parameters{};
  /// Hénon's parameter of each group: σ = 1/s − 1/2.
  PerGroup<double> sigma{};
  /// A flow may relax cumulants in place of moments. The numbers above are then those of the MRT
  /// scheme that it equals at rest.
  bool by_cumulants = false;

  /// The usual weights, and one rate that gives this diffusivity or viscosity.
  static Scheme bgk(const Model& model, double transport);

  /// s of moment `k`; zero where it is conserved.
  double rate(int k) const;

  /// Whether every σ is positive and finite.
  bool has_valid_rates() const;

  CellValues equilibrium_moments(double rho, const Vector<double>& u) const;
  /// The equilibrium populations at unit density.
  CellValues weights(const Vector<double>& u = {}) const;

  /// Σ w cxᵖ cy^q at rest if p is even; if p is odd, its derivative by the velocity along x.
  double raw_moment(int p, int q) const;
  /// Σ w cx² at rest: a flow's squared speed of sound, a scalar's diffusivity over σ_flux.
  double sound_speed_square() const { return raw_moment(2, 0); }
  /// Diffusivity or viscosity, over the σ of the transport group.
  double transport_factor() const;
  double transport() const { return transport_factor() * sigma[model->transport_group()]; }

  /// Sets the σ of the transport group, so that the diffusivity or viscosity is `transport`.
  void fit_rate(double transport);
  /// Sets the parameter that governs `transport_factor` (α of a scalar, c1 of D2Q13) to the same
  /// end. False if the model has no such parameter.
  bool fit_equilibrium(double transport);
};

/// How the non-conserved moments start.
enum class Start {
  consistent,  ///< from the gradient of the initial field, to first order
  equilibrium,
};
inline constexpr std::array start_names{"consistent", "equilibrium"};

enum class Preset { automatic, bgk, trt, isotropic, cubic_1, cubic_2, quartic, cumulant };
inline constexpr std::array preset_names{"auto",    "bgk",     "trt",     "isotropic",
                                         "cubic-1", "cubic-2", "quartic", "cumulant"};

/// What a case says about a scheme. Without a preset, what is not given is as in BGK.
struct SchemeRequest {
  std::optional<Preset> preset;
  PerParameter<std::optional<double>> parameters{};
  PerGroup<std::optional<double>> sigma{};
  std::optional<double> magic;

  bool fixes_a_value() const {
    return parameters.values != decltype(parameters.values){} ||
           sigma.values != decltype(sigma.values){};
  }
};

/// Sets `parameter` so that `measure(scheme)`, which must be affine in it, equals `target`.
template <class Measure>
void solve_for(Scheme& scheme, Parameter parameter, Measure measure, double target) {
  scheme.parameters[parameter] = 1;
  const double at_one = measure(scheme);
  scheme.parameters[parameter] = 0;
  const double at_zero = measure(scheme);
  scheme.parameters[parameter] = (target - at_zero) / (at_one - at_zero);
}

}  // namespace advecta::internal
