#include "core/scheme.hpp"

#include <algorithm>
#include <cmath>

namespace advecta::internal {

Scheme Scheme::bgk(const Model& model, double transport) {
  Scheme scheme{&model};
  for (const UsualValue& usual : model.usual) scheme.parameters[usual.parameter] = usual.value;
  const double sigma = transport / scheme.transport_factor();
  for (const Group group : model.relaxed_groups) scheme.sigma[group] = sigma;
  return scheme;
}

double Scheme::rate(int k) const {
  return k < model->conserved ? 0 : 1 / (sigma[model->groups[k]] + 0.5);
}

CellValues Scheme::equilibrium_moments(double rho, const Vector<double>& u) const {
  return model->equilibrium(parameters, rho, {rho * u[0], rho * u[1], rho * u[2]}, u);
}

CellValues Scheme::weights(const Vector<double>& u) const {
  return model->populations_of(equilibrium_moments(1, u));
}

bool Scheme::has_valid_rates() const {
  return std::ranges::all_of(model->relaxed_groups, [&](Group group) {
    return sigma[group] > 0 && std::isfinite(sigma[group]);
  });
}

double Scheme::raw_moment(int p, int q) const {
  // A power of two this small drops the terms in V³, and scales without rounding.
  const double speed = p % 2 == 0 ? 0 : 0x1p-40;
  CellValues moments = equilibrium_moments(1, {speed, 0, 0});
  for (int k = 0; k < model->size && speed != 0; ++k) {
    moments[k] = model->is_odd(model->groups[k]) ? moments[k] / speed : 0;
  }
  const CellValues w = model->populations_of(moments);
  double sum = 0;
  for (int i = 0; i < model->size; ++i) {
    sum += w[i] * std::pow(model->velocities[i][0], p) * std::pow(model->velocities[i][1], q);
  }
  return sum;
}

double Scheme::transport_factor() const {
  return model->kind == Kind::scalar ? sound_speed_square() : raw_moment(1, 2);
}

void Scheme::fit_rate(double transport) {
  sigma[model->transport_group()] = transport / transport_factor();
}

bool Scheme::fit_equilibrium(double transport) {
  const Parameter governing = model->kind == Kind::scalar ? Parameter::alpha : Parameter::c1;
  if (!model->has(governing)) return false;
  solve_for(
      *this, governing, [](const Scheme& scheme) { return scheme.transport(); }, transport);
  return true;
}

}  // namespace advecta::internal
