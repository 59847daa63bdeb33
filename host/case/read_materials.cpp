// The keys `diffusivity` and `capacity` of a scalar.
#include "case/sections.hpp"

namespace advecta::internal {
namespace {

class PropertyReader {
 public:
  PropertyReader(const Case& setup, InputFiles& files, bool is_diffusivity)
      : setup_(setup), files_(files), is_diffusivity_(is_diffusivity) {}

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
    const std::optional<Profile> profile = entry.steady_profile();
    if (profile && profile->constant())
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

void read_materials(const Entry& entry, const Case& setup, InputFiles& files, ScalarCase& scalar) {
  MaterialRequest request{PropertyReader(setup, files, true).read(entry.required("diffusivity")),
                          PropertyReader(setup, files, false).read(entry["capacity"])};
  const std::optional<double> number = only_number(request.diffusivity);
  scalar.transport = number.value_or(1);
  if (!entry["diffusivity"] ||
      (number && (!entry["capacity"] || only_number(request.capacity) == 1.0)))
    return;

  scalar.material_request = std::move(request);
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
