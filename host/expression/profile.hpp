// Quantities that a case gives as functions of position and time, in the user's units.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/field.hpp"
#include "expression/expression.hpp"

namespace advecta::internal {

/// A number, a formula or a file. Any thread may evaluate it.
class Profile {
 public:
  /// Interpolates the values of a file.
  using Lookup = std::function<double(const Vector<double>& position)>;
  using TimedLookup = std::function<double(const Vector<double>& position, double time)>;

  Profile() : Profile(0.0) {}
  explicit Profile(double value) : constant_(value) {}
  /// `citation` says where the case gave it, for the message when a value is not finite.
  Profile(Expression formula, std::string citation)
      : formula_(std::move(formula)), citation_(std::move(citation)) {}
  Profile(Lookup lookup, std::string citation)
      : lookup_(std::move(lookup)), citation_(std::move(citation)) {}
  Profile(TimedLookup series, std::string citation)
      : series_(std::move(series)), citation_(std::move(citation)) {}

  const std::optional<double>& constant() const { return constant_; }
  const std::optional<Expression>& formula() const { return formula_; }
  /// Nothing for a file. If it has been multiplied by a function, that is left out.
  std::optional<Expression> expression() const {
    return constant_ ? Expression::number(*constant_) : formula_;
  }
  const std::string& citation() const { return citation_; }
  bool is_unsteady() const { return series_ || (formula_ && formula_->uses(Variable::t)); }

  /// Such a formula has no value of its own. Only a reaction can use it.
  bool names_a_scalar() const { return formula_ && formula_->names_a_scalar(); }
  bool varies_in_space() const;
  /// This number or formula, multiplied by a function of the position.
  Profile times(Lookup factor) const;

  double operator()(const Vector<double>& position, double time) const;
  /// Gives nothing where the above would throw.
  std::optional<double> if_finite(const Vector<double>& position, double time) const;

 private:
  double value_at(const Vector<double>& position, double time) const;

  std::optional<double> constant_;
  std::optional<Expression> formula_;
  Lookup lookup_;  ///< with a formula, the value is their product
  TimedLookup series_;
  std::string citation_;
};

using VectorProfile = Vector<Profile>;

std::optional<Vector<double>> constant_of(const VectorProfile& profile);
bool is_unsteady(const VectorProfile& profile);

/// The values at the cell centres, times `scale`: a component for each profile. They are stored as
/// the grid is, and zero in the solid, where a formula need not make sense.
Field sample(std::span<const Profile> profiles, const Grid& grid, double time, double scale,
             Precision precision);

inline Field sample(const Profile& profile, const Grid& grid, double time, double scale,
                    Precision precision) {
  return sample(std::span(&profile, 1), grid, time, scale, precision);
}

}  // namespace advecta::internal
