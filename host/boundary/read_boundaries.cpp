// The key `boundaries` of a scalar or of the flow.
#include <fmt/format.h>
#include <fmt/ranges.h>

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
    // They register in the order of the link.
    std::ranges::sort(words_);
    std::ranges::sort(keys_);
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
    keys.insert(keys.end(), {"where", "name"});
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

class BoundariesReader {
 public:
  BoundariesReader(const Entry& entry, Kind kind, int dimensions,
                   const std::shared_ptr<const Solid>& solid)
      : entry_(entry), dimensions_(dimensions), patches_(kind, dimensions) {
    result_.solid = solid;
    Words names = words_of(surface_names);
    for (const NamedPatch& opening :
         solid ? std::span(solid->openings) : std::span<const NamedPatch>())
      names.push_back(opening.name);
    for (const std::string& name : names)
      result_.accounts.push_back({name, static_cast<int>(result_.accounts.size())});
    result_.surfaces.resize(names.size());
    if (dimensions == 2) names.erase(names.begin() + 4, names.begin() + solid_surface);
    entry.expect_map(names);
  }

  Boundaries read() && {
    for (int face = 0; face < (dimensions_ == 2 ? 4 : solid_surface); ++face) read_face(face);
    if (!result_.solid && given(solid_surface))
      given(solid_surface).fail("the case has no 'geometry'");
    for (int surface = solid_surface; result_.solid && surface < std::ssize(result_.surfaces);
         ++surface)
      read_patches(surface);
    for (int face = 0; face < solid_surface; ++face) {
      if (is_periodic(face) || !is_periodic(face ^ 1)) continue;
      given(face).fail(
          fmt::format("the opposite face '{}' needs a condition too, since a face can be periodic "
                      "only with its opposite",
                      surface_names[face ^ 1]));
    }
    return std::move(result_);
  }

 private:
  Entry given(int surface) const { return entry_[result_.accounts[surface].name]; }

  bool is_periodic(int face) const {
    return result_.surfaces[face].empty() && !result_.closed_by_solid[face];
  }

  void read_face(int face) {
    const Entry entry = given(face);
    if (entry.is_word("solid")) {
      if (!result_.solid) entry.fail("the case has no 'geometry'");
      result_.closed_by_solid[face] = true;
    } else if (!entry) {
      result_.closed_by_solid[face] = result_.solid && result_.solid->closes_box[face / 2] &&
                                      !given(face ^ 1).is_word("periodic");
    } else if (!entry.is_word("periodic")) {
      read_patches(face);
    }
  }

  void read_patches(int surface) {
    std::vector<Patch>& patches = result_.surfaces[surface];
    const auto is_covered = [&] {
      return !patches.empty() && patches.back().where.constant() == 1.0;
    };
    for (const Entry& item : given(surface).one_or_many()) {
      if (is_covered())
        item.fail(
            "the condition before this one has no 'where', so it leaves nothing for this one");
      Patch& patch = patches.emplace_back(patches_.read(item));
      patch.citation = item.citation();
      patch.account = item.is_map() && item["name"] ? open_account(item["name"], surface) : surface;
      if (surface == solid_surface && patch.condition->fitter())
        item.fail("a rate needs a face or an opening; name one under geometry.openings");
    }
    if (is_covered()) return;
    patches.push_back(patches_.closed(given(surface)));
    patches.back().account = surface;
  }

  int open_account(const Entry& entry, int surface) {
    const std::string name = entry.text().value_or("");
    std::vector<Account>& accounts = result_.accounts;
    check_surface_name(entry, name);
    if (std::ranges::count(accounts, name, &Account::name) > 0 &&
        std::ranges::count(surface_names, name) == 0)
      entry.fail("another region or an opening has this name already");
    if (std::ssize(accounts) == most_accounts) entry.fail(too_many_names());
    accounts.push_back({name, surface});
    return static_cast<int>(accounts.size()) - 1;
  }

  const Entry& entry_;
  int dimensions_;
  PatchReader patches_;
  Boundaries result_;
};

}  // namespace

void check_surface_name(const Entry& entry, const std::string& name) {
  if (std::ranges::count(surface_names, name) > 0)
    entry.fail("the faces and the solid have these names; choose another");
  if (name.empty() || std::ranges::any_of(name, [](unsigned char c) { return c < ' '; }))
    entry.fail("it needs a name, without control characters");
}

std::string too_many_names() {
  return fmt::format("at most {} openings and regions can have names",
                     most_accounts - surface_names.size());
}

Boundaries read_boundaries(const Entry& entry, Kind kind, int dimensions,
                           const std::shared_ptr<const Solid>& solid) {
  return BoundariesReader(entry, kind, dimensions, solid).read();
}

}  // namespace advecta::internal
