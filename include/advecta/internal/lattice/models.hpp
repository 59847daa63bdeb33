// The list of models. A model is a lattice with an equilibrium.
//
// A scalar model gives its equilibrium moments per unit density, from the advecting velocity. A
// flow model gives them from density, momentum j and velocity u = j/ρ; they are linear in `rho`.
#pragma once

#include <tuple>
#include <utility>

#include "advecta/internal/lattice/d2q13.hpp"
#include "advecta/internal/lattice/d2q5.hpp"
#include "advecta/internal/lattice/d2q9.hpp"
#include "advecta/internal/lattice/d3q15.hpp"
#include "advecta/internal/lattice/d3q19.hpp"
#include "advecta/internal/lattice/d3q7.hpp"

namespace advecta::internal {

using Models = std::tuple<lattices::D2Q5Scalar,   //
                          lattices::D2Q9Scalar,   //
                          lattices::D3Q7Scalar,   //
                          lattices::D3Q15Scalar,  //
                          lattices::D3Q19Scalar,  //
                          lattices::D2Q9Flow,     //
                          lattices::D2Q13Flow,    //
                          lattices::D3Q19Flow>;

/// An array with `make(Model{})` for each model, in the order of the list.
template <class Make>
constexpr auto tabulate_models(Make make) {
  return std::apply([&](auto... model) { return std::array{make(model)...}; }, Models{});
}

/// The conserved moments come first in every lattice.
template <class Model>
inline constexpr int conserved_count =
    Model::kind == Kind::scalar ? 1 : 1 + Model::Lattice::dimensions;

/// The equilibrium moments of either kind of model, through one signature.
template <class Model, class T>
auto equilibrium_moments(const PerParameter<T>& parameters, const T& rho, const Vector<T>& j,
                         const Vector<T>& u) {
  if constexpr (Model::kind == Kind::flow) {
    return Model::equilibrium(parameters, rho, j, u);
  } else {
    auto moments = Model::equilibrium(parameters, u);
    for (T& moment : moments) moment = moment * rho;
    return moments;
  }
}

}  // namespace advecta::internal
