// Quantities that a case gives as functions of position and time, in the user's units.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/field.hpp"

namespace advecta::internal {

/// A number, a formula or a file. A copy can be evaluated on another thread.
class Profile {
 public:
  using Function = std::function<double(const Vector<double>& position, double time)>;

  Profile() : Profile(0.0) {}
  explicit Profile(double value) : constant_(value) {}
  /// `citation` says where the case gave it, for the message when a value is not finite.
  Profile(Function function, bool unsteady, std::string citation)
      : function_(std::move(function)), unsteady_(unsteady), citation_(std::move(citation)) {}

  const std::optional<double>& constant() const { return constant_; }
  bool is_unsteady() const { return unsteady_; }

  double operator()(const Vector<double>& position, double time) const;
  /// Gives nothing where the above would throw.
  std::optional<double> if_finite(const Vector<double>& position, double time) const;

 private:
  std::optional<double> constant_;
  Function function_;
  bool unsteady_ = false;
  std::string citation_;
};

using VectorProfile = Vector<Profile>;

std::optional<Vector<double>> constant_of(const VectorProfile& profile);
bool is_unsteady(const VectorProfile& profile);

/// The values at the cell centres, times `scale`: a component for each profile. They are zero in
/// the solid, where a formula need not make sense.
Field sample(std::span<const Profile> profiles, const Grid& grid, double time, double scale,
             Precision precision);

inline Field sample(const Profile& profile, const Grid& grid, double time, double scale,
                    Precision precision) {
  return sample(std::span(&profile, 1), grid, time, scale, precision);
}

}  // namespace advecta::internal
