// The key `boundaries` of a scalar or of the flow.
#include <fmt/format.h>

#include "case/sections.hpp"

namespace advecta::internal {
namespace {

using Type = Condition::Type;
using Vocabulary = std::vector<std::pair<std::string, Type>>;

class ConditionReader {
 public:
  ConditionReader(Kind kind, int dimensions) : flow_(kind == Kind::flow), dimensions_(dimensions) {}

  Condition closed() const { return {flow_ ? Type::wall : Type::no_flux}; }

  /// A word, or a map with one condition and perhaps `where`. In a map, a word goes under `type`.
  Condition read(const Entry& entry) const {
    const Vocabulary keyed =
        flow_ ? Vocabulary{{"velocity", Type::velocity}, {"pressure", Type::pressure}}
              : Vocabulary{
                    {"value", Type::value}, {"flux", Type::flux}, {"transfer", Type::transfer}};
    if (!entry.is_map()) return from_word(entry);
    Words keys{"type"};
    for (const auto& [key, type] : keyed) keys.push_back(key);
    if (std::ranges::count_if(
            keys, [&](const std::string& key) { return static_cast<bool>(entry[key]); }) != 1) {
      entry.fail(fmt::format("give exactly one of: {}", fmt::join(keys, ", ")));
    }
    keys.emplace_back("where");
    entry.expect_map(keys);

    Condition condition = from_word(entry["type"]);
    for (const auto& [key, type] : keyed) {
      if (entry[key]) condition = with_amount(entry[key], type);
    }
    condition.where = entry["where"].steady_profile().value_or(Profile(1));
    return condition;
  }

 private:
  Condition from_word(const Entry& entry) const {
    const std::optional<int> index =
        entry.choice(flow_ ? Words{"wall", "slip"} : Words{"no_flux", "outflow"});
    return index == 1 ? Condition{flow_ ? Type::slip : Type::outflow} : closed();
  }

  Condition with_amount(const Entry& entry, Type type) const {
    Condition condition{type};
    if (type == Type::velocity) {
      condition.velocity = read_formulas(entry, dimensions_);
    } else if (type == Type::transfer) {
      entry.expect_map({"rate", "ambient"});
      condition.rate = entry.required("rate").profile().value_or(Profile());
      if (condition.rate.constant().value_or(0) < 0) entry["rate"].fail("must not be negative");
      condition.amount = entry["ambient"].profile().value_or(Profile());
    } else {
      condition.amount = entry.profile().value_or(Profile());
    }
    return condition;
  }

  bool flow_;
  int dimensions_;
};

}  // namespace

Boundaries read_boundaries(const Entry& entry, Kind kind, int dimensions, bool has_solid) {
  const ConditionReader reader(kind, dimensions);
  Words names = words_of(surface_names);
  if (dimensions == 2) std::erase_if(names, [](const std::string& name) { return name[0] == 'z'; });
  entry.expect_map(names);

  Boundaries boundaries;
  for (int surface = 0; surface < std::ssize(surface_names); ++surface) {
    const Entry given = entry[surface_names[surface]];
    const bool on_solid = surface == solid_surface;
    if (!on_solid && given.is_word("periodic")) continue;
    if (!given && !(on_solid && has_solid)) continue;
    if (on_solid && !has_solid) given.fail("the case has no 'geometry'");

    std::vector<Condition>& conditions = boundaries.surfaces[surface];
    for (const Entry& item : given.one_or_many()) {
      if (!conditions.empty() && conditions.back().where.constant() == 1.0) {
        item.fail(
            "the condition before this one has no 'where', so it leaves nothing for this one");
      }
      conditions.push_back(reader.read(item));
    }
    if (conditions.empty() || conditions.back().where.constant() != 1.0)
      conditions.push_back(reader.closed());
  }

  for (int face = 0; face < solid_surface; ++face) {
    const int partner = face ^ 1;
    if (boundaries.surfaces[face].empty() || !boundaries.surfaces[partner].empty()) continue;
    entry[surface_names[face]].fail(
        fmt::format("the opposite face '{}' needs a condition too, since a face can be periodic "
                    "only with its opposite",
                    surface_names[partner]));
  }
  return boundaries;
}

}  // namespace advecta::internal
