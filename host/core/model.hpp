// The compile-time models, as tables that can be chosen at run time.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "advecta/internal/lattice/terms.hpp"

namespace advecta::internal {

/// Moments or populations of one cell. Entries past the lattice's size are zero.
using CellValues = std::array<double, max_populations>;

struct Model {
  int index = 0;  ///< position in `Models`
  std::string_view lattice;
  Kind kind = Kind::scalar;
  int dimensions = 0;
  int size = 0;
  int conserved = 0;
  std::vector<Vector<int>> velocities;
  std::vector<Group> groups;          ///< of each moment
  std::vector<Group> relaxed_groups;  ///< each once, without the conserved ones
  std::vector<UsualValue> usual;
  std::vector<CellValues> matrix;   ///< M, a row for each moment
  std::vector<CellValues> inverse;  ///< M⁻¹, a row for each population
  std::vector<double> norms;        ///< of the rows of M, squared
  CellValues (*equilibrium)(const PerParameter<double>&, double rho, const Vector<double>& j,
                            const Vector<double>& u) = nullptr;
  /// The moments of an equilibrium in which one term is one, and the others are zero.
  CellValues (*equilibrium_of_term)(const PerParameter<double>&, Term) = nullptr;

  /// The group whose rate gives the diffusivity or the viscosity.
  Group transport_group() const { return kind == Kind::scalar ? Group::flux : Group::stress; }
  bool is_still() const { return size == 1; }
  bool has_diagonals() const { return size > 1 + 2 * dimensions; }
  bool has(Group group) const;
  bool has(Parameter parameter) const;
  bool is_odd(Group group) const;
  CellValues populations_of(const CellValues& moments) const;
};

std::span<const Model> all_models();

/// Throws `std::out_of_range` where there is no such model.
const Model& find_model(Kind kind, std::string_view lattice);

/// Of a scalar that stays in its cell. It is not among `all_models`, and has one population.
const Model& still_model(int dimensions);

/// The scalar model on the same lattice; null if there is none.
const Model* scalar_model_of(const Model& model);

inline const char* name_of(Group group) {
  return group_names.at(static_cast<std::size_t>(group));
}
inline const char* name_of(Parameter parameter) {
  return parameter_names.at(static_cast<std::size_t>(parameter));
}

}  // namespace advecta::internal
