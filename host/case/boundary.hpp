// What a case says about the faces of the box and the surface of the solid.
#pragma once

#include <algorithm>

#include "core/links.hpp"
#include "expression/profile.hpp"

namespace advecta::internal {

struct Condition {
  /// Where a link crosses two surfaces, the type that comes first here decides.
  enum class Type { value, velocity, wall, outflow, pressure, transfer, flux, no_flux, slip };

  Type type = Type::no_flux;
  /// The value, the inward flux, the ambient value or the pressure.
  Profile amount;
  Profile rate;  ///< of transfer
  VectorProfile velocity;
  Profile where{1};  ///< not zero on the part of the surface that this is for

  bool is_unsteady() const {
    return amount.is_unsteady() || rate.is_unsteady() || internal::is_unsteady(velocity);
  }
};

struct Boundaries {
  /// The first condition whose `where` holds applies, and the last holds everywhere. A periodic
  /// face has none.
  PerSurface<std::vector<Condition>> surfaces;

  Vector<bool> periodic() const {
    return {surfaces[0].empty(), surfaces[2].empty(), surfaces[4].empty()};
  }
  bool has_faces() const { return periodic() != Vector<bool>{true, true, true}; }

  const Condition& at(int surface, const Vector<double>& position) const {
    return *std::ranges::find_if(surfaces[surface],
                                 [&](const Condition& c) { return c.where(position, 0) != 0; });
  }

  template <class Predicate>
  bool any_condition(Predicate predicate) const {
    return std::ranges::any_of(surfaces, [&](const auto& conditions) {
      return std::ranges::any_of(conditions, predicate);
    });
  }

  bool is_unsteady() const {
    return any_condition([](const Condition& c) { return c.is_unsteady(); });
  }

  /// The amount on a face that has one condition, of this type and with a number for its amount.
  std::optional<double> uniform_amount(int face, Condition::Type type) const {
    const std::vector<Condition>& conditions = surfaces[face];
    return conditions.size() == 1 && conditions[0].type == type ? conditions[0].amount.constant()
                                                                : std::nullopt;
  }
};

}  // namespace advecta::internal
