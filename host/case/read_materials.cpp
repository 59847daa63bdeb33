// The keys `diffusivity` and `capacity` of a scalar, and `permeability` of a flow.
#include <utility>

#include "case/sections.hpp"

namespace advecta::internal {
namespace {

class PropertyReader {
 public:
  PropertyReader(const Case& setup, InputFiles& files, bool is_diffusivity)
      : setup_(setup), files_(files), is_diffusivity_(is_diffusivity) {}

  bool may_be_infinite = false;

  Property read(const Entry& entry) const {
    Property property{.citation = entry.citation()};
    if (!entry.is_map() || entry["file"]) {
      if (entry) property.fluid = amounts(entry, false);
      return property;
    }
    entry.expect_map();
    for (const Entry& phase : entry.children()) {
      const std::optional<double> label = parse_number(phase.key());
      if (phase.key() == "fluid") {
        property.fluid = amounts(phase, false);
      } else if (phase.key() == "solid") {
        if (!setup_.geometry) phase.fail("the case has no 'geometry'");
        property.solid = amounts(phase, true);
      } else if (!label) {
        phase.fail(
            "unknown key; give 'fluid', 'solid', the labels of a scan as numbers, or a 'file'");
      } else {
        if (!setup_.geometry || (!setup_.geometry->labels && !files_.any_failed()))
          phase.fail("labels need a scan as the geometry");
        property.of_label[static_cast<float>(*label)] = amounts(phase, true);
      }
    }
    return property;
  }

 private:
  Property::Amounts amounts(const Entry& entry, bool may_be_solid) const {
    if (!entry.is_list() || !is_diffusivity_) return {amount(entry, may_be_solid)};
    Property::Amounts all;
    for (const Entry& item : entry.per_axis(setup_.box.dimensions).value_or(std::vector<Entry>()))
      all.push_back(amount(item, may_be_solid));
    return all;
  }

  /// A solid may have a diffusivity of zero, and then holds none of the scalar.
  Profile amount(const Entry& entry, bool may_be_solid) const {
    if (entry.is_map()) return files_.scalar_field(entry, setup_.box);
    if (entry.is_word(".inf") && may_be_infinite) return Profile(open_permeability);
    const std::optional<Profile> profile =
        is_diffusivity_ ? entry.reactive_profile() : entry.profile();
    if (profile && profile->is_unsteady()) entry.fail("this formula cannot depend on the time t");
    if (is_diffusivity_ && !may_be_solid && profile && profile->constant() == 0.0) {
      entry.fail(
          "must be greater than zero; only a scalar with no velocity may have a diffusivity of 0");
    } else if (profile && profile->constant())
      entry.number(may_be_solid && is_diffusivity_ ? Sign::not_negative : Sign::positive);
    return profile.value_or(Profile(1));
  }

  const Case& setup_;
  InputFiles& files_;
  bool is_diffusivity_;
};

/// Nothing unless it is one number for the fluid alone.
std::optional<double> only_number(const Property& property) {
  const bool is_one =
      property.fluid.size() == 1 && property.solid.empty() && property.of_label.empty();
  return is_one ? property.fluid.front().constant() : std::nullopt;
}

}  // namespace

std::vector<const Profile*> Property::live_formulas() const {
  std::vector<const Profile*> found;
  const auto add = [&](const Amounts& amounts) {
    for (const Profile& amount : amounts) {
      if (amount.names_a_scalar()) found.push_back(&amount);
    }
  };
  add(fluid);
  add(solid);
  for (const auto& [label, amounts] : of_label) add(amounts);
  return found;
}

void read_permeability(const Entry& entry, Names& names, InputFiles& files, Case& setup) {
  const bool is_free = std::ranges::count(names.scalars, "inf") == 0 &&
                       names.constants.emplace("inf", open_permeability).second;
  PropertyReader reader(setup, files, false);
  reader.may_be_infinite = true;
  const Property& given = setup.flow.value().permeability.emplace(reader.read(entry));
  if (is_free) names.constants.erase("inf");
  if (!setup.geometry || (given.solid.empty() && given.of_label.empty())) return;
  Geometry& geometry = *setup.geometry;
  geometry.is_implied = true;
  geometry.fill_as_given = geometry.fill;
  geometry.fill = [given, fill = geometry.fill, labels_of = geometry.labels](const Grid& grid) {
    if (!given.solid.empty()) return SolidMask(cell_count(grid.cells));
    SolidMask solid = fill(grid);
    const Field labels = labels_of(grid);
    for (Index n = 0; n < std::ssize(solid); ++n)
      solid[n] = given.of_label.contains(labels.as<float>()[n]) ? 0 : solid[n];
    return solid;
  };
}

bool stays_put(const Entry& scalar) {
  const Entry entry = scalar["diffusivity"];
  const bool is_at_rest = !scalar["velocity"];
  return is_at_rest && entry && !entry.is_map() && !entry.is_list() && entry.constant() == 0.0;
}

void read_materials(const Entry& entry, const Case& setup, InputFiles& files, ScalarCase& scalar) {
  const bool is_still = stays_put(entry);
  MaterialRequest request{
      is_still ? Property{}
               : PropertyReader(setup, files, true).read(entry.required("diffusivity")),
      PropertyReader(setup, files, false).read(entry["capacity"])};
  const std::optional<double> number = only_number(request.diffusivity);
  scalar.transport = is_still ? 0 : number.value_or(1);
  if (!entry["diffusivity"] ||
      (number && (!entry["capacity"] || only_number(request.capacity) == 1.0)))
    return;

  scalar.material_request = std::move(request);
}

void keep_in_its_cell(const Entry& entry, const Case& setup, ScalarCase& scalar) {
  const std::string still = "a scalar with a diffusivity of 0 stays in its cell; ";
  for (const char* key : {"lattice", "scheme", "bounds"}) {
    if (entry[key]) entry[key].fail(still + "leave this key out");
  }
  if (scalar.boundaries.any_condition(&Condition::may_be_crossed))
    entry["boundaries"].fail(still + "nothing can cross its boundaries");
  scalar.model = &still_model(setup.box.dimensions);
  scalar.bounds.wanted = false;
  if (!scalar.is_on_walls) return;
  if (!setup.geometry) entry["on_walls"].fail("the case has no 'geometry'");
  if (entry["capacity"] || entry["injections"] || entry["source"].is_map())
    entry["on_walls"].fail(
        "such a scalar can have no capacity, no injections and no source from a file");
  // The reactions know the areas of the walls.
  if (scalar.source.constant() != 0.0)
    scalar.reaction = std::exchange(scalar.source, Profile()).expression();
}

void fit_to_materials(const Entry& entry, ScalarCase& scalar) {
  const std::string materials = "a scalar with a capacity, or with a diffusivity that varies, ";
  if (scalar.scheme.preset != Preset::automatic || scalar.scheme.fixes_a_value())
    entry["scheme"].fail(materials + "has its own rates in each cell; leave out the scheme");
  if (scalar.divergence_free == false)
    entry["divergence_free"].fail(materials + "needs a velocity without divergence");
  scalar.start = Start::equilibrium;
}

}  // namespace advecta::internal
