#include <fmt/format.h>

#include "case/sections.hpp"

namespace advecta::internal {

SchemeRequest read_scheme(const Entry& entry, const Model& model) {
  SchemeRequest request;
  if (!entry.is_map()) {
    request.preset = entry.choice_of<Preset>(preset_names).value_or(Preset::automatic);
    return request;
  }

  Words keys{"name", "sigma", "magic"};
  for (const UsualValue& usual : model.usual) {
    keys.emplace_back(name_of(usual.parameter));
    request.parameters[usual.parameter] = entry[keys.back()].number();
  }
  entry.expect_map(keys);
  request.preset = entry["name"].choice_of<Preset>(preset_names);
  request.magic = entry["magic"].number(Sign::positive);
  if (request.magic && request.preset != Preset::trt) {
    entry["magic"].fail("this key belongs to the scheme with 'name: trt'");
  }

  const Entry sigma = entry["sigma"];
  Words groups;
  for (const Group group : model.relaxed_groups) {
    groups.emplace_back(name_of(group));
    request.sigma[group] = sigma[groups.back()].number(Sign::positive);
  }
  sigma.expect_map(groups);
  return request;
}

}  // namespace advecta::internal
