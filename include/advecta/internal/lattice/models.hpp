// The list of models. A model is a lattice with an equilibrium.
//
// An equilibrium gives the moments as linear combinations of `Terms`.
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

/// Whether a scalar's model has the lattice of some flow, whose populations can then weigh its
/// links.
template <class Model, class List = Models>
inline constexpr bool shares_a_flows_lattice = false;
template <class Model, class... Others>
inline constexpr bool shares_a_flows_lattice<Model, std::tuple<Others...>> =
    Model::kind == Kind::scalar &&
    ((Others::kind == Kind::flow &&
      std::is_same_v<typename Model::Lattice, typename Others::Lattice>) ||
     ...);

/// Whether a model is a flow on D2Q9 or D3Q19.
template <class Model>
inline constexpr bool has_cumulants = Model::kind == Kind::flow &&
                                      (Model::Lattice::size == 9 || Model::Lattice::size == 19);

/// The conserved moments come first in every lattice.
template <class Model>
inline constexpr int conserved_count =
    Model::kind == Kind::scalar ? 1 : 1 + Model::Lattice::dimensions;

/// The equilibrium moments of either kind of model. A scalar has no use for `j`.
template <class Model, class T>
auto equilibrium_moments(const PerParameter<T>& parameters, const T& rho, const Vector<T>& j,
                         const Vector<T>& u) {
  return Model::equilibrium(
      parameters, Model::kind == Kind::flow ? Terms<T>{rho, j, u} : Terms<T>::carried(rho, u));
}

}  // namespace advecta::internal
