// The key `boundaries` of a scalar or of the flow.
#include <fmt/format.h>

#include "boundary/boundaries.hpp"
#include "boundary/condition_list.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal {
namespace {

class PatchReader {
 public:
  PatchReader(Kind kind, int dimensions) : kind_(kind), dimensions_(dimensions) {
    for (const ConditionType& type : condition_types()) {
      if (type.kind == kind) (type.has_amount ? keys_ : words_).push_back(type.name);
    }
  }

  /// What holds where the case gives no condition.
  Patch closed(const Entry& entry) const {
    return {make(kind_ == Kind::flow ? "wall" : "no_flux", entry)};
  }

  /// A word, or a map with one condition and perhaps `where`. In a map, a word goes under `type`.
  Patch read(const Entry& entry) const {
    if (!entry.is_map()) return from_word(entry);
    Words keys{"type"};
    keys.insert(keys.end(), keys_.begin(), keys_.end());
    const auto is_given = [&](const std::string& key) { return static_cast<bool>(entry[key]); };
    if (std::ranges::count_if(keys, is_given) != 1)
      entry.fail(fmt::format("give exactly one of: {}", fmt::join(keys, ", ")));
    keys.emplace_back("where");
    entry.expect_map(keys);

    Patch patch = from_word(entry["type"]);
    for (const std::string& key : keys_) {
      if (entry[key]) patch.condition = make(key, entry[key]);
    }
    patch.where = entry["where"].steady_profile().value_or(Profile(1));
    return patch;
  }

 private:
  Patch from_word(const Entry& entry) const {
    const std::optional<int> index = entry.choice(words_);
    return index ? Patch{make(words_[*index], entry)} : closed(entry);
  }

  std::shared_ptr<const Condition> make(const std::string& name, const Entry& amount) const {
    const auto is_it = [&](const ConditionType& t) { return t.kind == kind_ && t.name == name; };
    return std::ranges::find_if(condition_types(), is_it)->read(amount, dimensions_);
  }

  Kind kind_;
  int dimensions_;
  Words words_;
  Words keys_;
};

}  // namespace

Boundaries read_boundaries(const Entry& entry, Kind kind, int dimensions, bool has_solid) {
  const PatchReader reader(kind, dimensions);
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

    std::vector<Patch>& patches = boundaries.surfaces[surface];
    for (const Entry& item : given.one_or_many()) {
      if (!patches.empty() && patches.back().where.constant() == 1.0) {
        item.fail(
            "the condition before this one has no 'where', so it leaves nothing for this one");
      }
      patches.push_back(reader.read(item));
    }
    if (patches.empty() || patches.back().where.constant() != 1.0)
      patches.push_back(reader.closed(given));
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
