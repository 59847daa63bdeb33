#include "tuning/preset_rules.hpp"

#include <fmt/format.h>

#include <cmath>

#include "advecta/error.hpp"

namespace advecta::internal {
namespace {

class RuleBook {
 public:
  RuleBook(const SchemeRequest& request, Scheme& scheme)
      : request_(request), scheme_(scheme), model_(*scheme.model) {}

  Dependents dependents;

  double own() const { return scheme_.sigma[model_.transport_group()]; }

  /// The transport group's parity shares its σ; the other has the product `magic` with it.
  void two_rates(double magic) {
    const bool own_parity = model_.is_odd(model_.transport_group());
    for (const Group group : model_.relaxed_groups) {
      set(group, model_.is_odd(group) == own_parity ? own() : magic / own());
    }
  }

  /// Third-order errors are isotropic if the third moments of the equilibrium are (the usual d1),
  /// or else if 12 σ_flux σ_stress = 1. These are the first and the second case of the paper's
  /// section 5
  /// and appendix 2; PaperIdentities.BothCasesOfAppendix2 tests them.
  void isotropic_scalar() {
    if (has_heat_flux() && !has_unusual(Parameter::d1)) {
      keep_usual(Parameter::d1);
    } else {
      set(Group::stress, 1 / (12 * own()));
    }
    keep_usual(Parameter::d2);
  }

  void cubic_1_scalar() {
    if (!has_heat_flux()) {
      throw InputError(fmt::format("it sets the heat flux, which {} does not have; use cubic-2",
                                   model_.lattice));
    }
    keep_usual(Parameter::d1);
    cancel_anomalous_advection();
  }

  void cubic_2_scalar() {
    set(Group::stress, 1 / (12 * own()));
    cancel_anomalous_advection();
  }

  void isotropic_flow() {
    for (const Group group : model_.relaxed_groups) {
      if (model_.is_odd(group)) set(group, 1 / (12 * own()));
    }
  }

  /// Fixes the transport group's σ at 1/√12, so that the equilibrium has to give the transport.
  void one_twelfth() {
    const double transport = scheme_.transport();
    Scheme fitted = scheme_;
    fitted.sigma[model_.transport_group()] = sigma_one_twelfth;
    if (fitted.fit_equilibrium(transport)) {
      scheme_ = fitted;
      dependents.parameters[model_.kind == Kind::scalar ? Parameter::alpha : Parameter::c1] = true;
    } else if (std::abs(own() / sigma_one_twelfth - 1) > 1e-3) {
      throw InputError(
          fmt::format("on {} it exists only at a viscosity of {:.6f} in lattice units, "
                      "and this case has {:.6g}; change the time step, or use isotropic",
                      model_.lattice, fitted.transport(), transport));
    }
    if (model_.kind == Kind::scalar && scheme_.sound_speed_square() >= 1) {
      throw InputError(
          fmt::format("it needs a diffusivity below {:.4f} in lattice units, and this "
                      "case has {:.6g}; shorten the time step",
                      sigma_one_twelfth, transport));
    }
  }

 private:
  bool has_heat_flux() const { return model_.has(Parameter::d1); }

  double usual(Parameter parameter) const { return Scheme::bgk(model_, 1).parameters[parameter]; }

  bool has_unusual(Parameter parameter) const {
    return std::abs(request_.parameters[parameter].value_or(usual(parameter)) - usual(parameter)) >
           1e-9;
  }

  void keep_usual(Parameter parameter) {
    scheme_.parameters[parameter] = usual(parameter);
    dependents.parameters[parameter] = true;
  }

  void set(Group group, double sigma) {
    scheme_.sigma[group] = sigma;
    dependents.sigma[group] = true;
  }

  /// Once it is isotropic, the anomalous advection on every lattice is proportional to
  ///   (1 − 3θ)/12 + σ_flux ((θ − h) σ_energy − (1 − h) σ_stress) + 2 θ σ_flux²,
  /// with θ = Σ w cx², and h = Σ w cx |c|² / (Vx · dimensions).
  /// On D2Q9 that is the paper's A₁ or A₂, which PaperIdentities.D2Q9Scalar tests.
  void cancel_anomalous_advection() {
    keep_usual(Parameter::d2);
    const double theta = scheme_.sound_speed_square();
    const double h = (1 + (model_.dimensions - 1) * scheme_.raw_moment(1, 2)) / model_.dimensions;
    const double rest = (1 - 3 * theta) / 12 - own() * (1 - h) * scheme_.sigma[Group::stress] +
                        2 * theta * own() * own();
    const bool any_will_do = std::abs(h - theta) < 1e-9 && std::abs(rest) < 1e-9;
    set(Group::energy, any_will_do ? own() : rest / (own() * (h - theta)));
  }

  const SchemeRequest& request_;
  Scheme& scheme_;
  const Model& model_;
};

}  // namespace

Dependents apply_preset(const SchemeRequest& request, double magic, Scheme& scheme) {
  RuleBook rules(request, scheme);
  const bool scalar = scheme.model->kind == Kind::scalar;
  switch (request.preset.value_or(Preset::automatic)) {
    case Preset::automatic:
    case Preset::cumulant:
      break;
    case Preset::bgk:
      rules.two_rates(rules.own() * rules.own());
      break;
    case Preset::trt:
      rules.two_rates(request.magic.value_or(magic));
      break;
    case Preset::isotropic:
      scalar ? rules.isotropic_scalar() : rules.isotropic_flow();
      break;
    case Preset::cubic_1:
      if (!scalar) throw InputError("it sets the heat flux of a scalar; a flow has only cubic-2");
      rules.cubic_1_scalar();
      break;
    case Preset::cubic_2:
      if (!scalar) rules.one_twelfth();
      scalar ? rules.cubic_2_scalar() : rules.isotropic_flow();
      break;
    case Preset::quartic:  // the paper's appendix 3; see PaperIdentities.Appendix3
      rules.one_twelfth();
      rules.two_rates(1.0 / 6);
      break;
  }
  return rules.dependents;
}

}  // namespace advecta::internal
