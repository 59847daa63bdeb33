// What every boundary condition provides. Each one has a file in conditions/.
#pragma once

#include <memory>

#include "core/layers.hpp"
#include "core/links.hpp"
#include "expression/profile.hpp"

namespace advecta::internal {

class Entry;
class Site;

/// `constant + Σ weight · donor`
struct LinearSum {
  struct Donor {
    Slot slot;
    double weight = 0;
  };
  double constant = 0;
  std::vector<Donor> donors;
};

/// The population that arrives along a link is the sum, plus what it borrows.
struct LinearRule : LinearSum {
  /// The cell's rest population gives this, so it changes no mass. Only its constant may depend on
  /// time.
  LinearSum borrowed;
};

/// The inward flux through a unit area is `flux − rate · (the value at the surface)`.
struct Supply {
  double flux = 0;
  double rate = 0;
};

/// Whether the fluid may cross a surface.
enum class Passage { closed, open, either };

/// Positions, times and amounts are in the user's units.
class Condition {
 public:
  virtual ~Condition() = default;

  /// Where a link crosses two surfaces, the condition with the higher number decides.
  virtual int priority() const = 0;
  virtual Passage passage() const = 0;
  /// Fills in a rule that starts empty. Only its constant and its first weight may depend on time.
  virtual void write_rule(const Site& site, LinearRule& rule) const = 0;

  bool may_be_crossed() const { return passage() != Passage::closed; }

  /// Whether the surface reflects what reaches it, so that it slides along the surface.
  virtual bool is_mirror() const { return false; }
  virtual bool is_unsteady() const { return false; }
  /// Whether it acts where a curved wall truly lies, and not halfway along its links.
  virtual bool follows_curves() const { return false; }

  /// If it gives only the rate of a flow: the condition that it becomes, once the velocity of a
  /// unit rate is known.
  using Fitter = std::function<std::shared_ptr<const Condition>(const Vector<Profile::Lookup>&)>;
  virtual Fitter fitter() const { return {}; }

  // What the planner and the diagnostics ask. A condition answers only where it has something.
  /// The value or the pressure that is held on the surface.
  virtual const Profile* level() const { return nullptr; }
  /// The value of the fluid that comes back through an outflow, if the case gives it.
  virtual const Profile* returning() const { return nullptr; }
  /// The velocity that a flow is given on the surface.
  virtual const VectorProfile* velocity() const { return nullptr; }
  /// Whether this is a wall at rest that brakes a flow.
  virtual bool has_friction() const { return false; }
  /// Whether it sets the velocity of a flow, at rest or not.
  bool holds_flow() const { return has_friction() || velocity() != nullptr; }
  virtual std::optional<Supply> supply(const Vector<double>& /*position*/, double /*time*/) const {
    return std::nullopt;
  }
  /// An inward flux that names scalars. The reactions of the cells at the surface see to it.
  virtual const Expression* reaction() const { return nullptr; }
  /// All that may depend on time, if the constant of the rule is linear in that, and nothing else
  /// changes.
  virtual std::optional<std::vector<Profile>> linear_amounts() const {
    if (const VectorProfile* u = velocity()) return std::vector(u->begin(), u->end());
    return level() != nullptr ? std::optional(std::vector{*level()}) : std::nullopt;
  }
  /// All that may depend on time.
  virtual std::vector<Profile> inputs() const {
    return linear_amounts().value_or(std::vector<Profile>());
  }
  /// The values towards which it drives a scalar. They are infinite if it pushes without limit.
  virtual ValueRange pull(const Vector<double>& /*position*/, double /*time*/) const { return {}; }
};

class FlowCondition : public Condition {};

class ScalarCondition : public Condition {
 public:
  /// What it does in the link form, which has its own rules.
  virtual Action action() const = 0;
};

/// How a case file names a condition.
struct ConditionType {
  std::string name;
  Kind kind = Kind::scalar;
  /// Whether it is written as `{name: amount}`, and not as a bare word.
  bool has_amount = false;
  std::shared_ptr<const Condition> (*read)(const Entry& amount, int dimensions) = nullptr;
};

inline std::vector<ConditionType>& condition_types() {
  static std::vector<ConditionType> types;
  return types;
}

/// Adds a condition to `condition_types`. One that has an amount reads it in its constructor.
template <class Class>
bool register_condition(const char* name) {
  constexpr bool is_of_flow = std::is_base_of_v<FlowCondition, Class>;
  static_assert(is_of_flow || std::is_base_of_v<ScalarCondition, Class>);
  static_assert(!std::is_abstract_v<Class>, "the condition lacks a rule, or another answer");
  constexpr Kind kind = is_of_flow ? Kind::flow : Kind::scalar;
  constexpr bool has_amount = !std::is_default_constructible_v<Class>;
  const auto read = []([[maybe_unused]] const Entry& amount,
                       [[maybe_unused]] int dimensions) -> std::shared_ptr<const Condition> {
    if constexpr (has_amount) {
      return std::make_shared<Class>(amount, dimensions);
    } else {
      return std::make_shared<Class>();
    }
  };
  condition_types().push_back({name, kind, has_amount, read});
  return true;
}

}  // namespace advecta::internal
