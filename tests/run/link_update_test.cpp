// Rules that depend on time are updated in place; the others are left alone.
#include "links/link_builder.hpp"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

const char* const every_condition = R"(
domain: {cells: [7, 6, 5]}
time: {steps: 9}
geometry: {formula: (x - 3)^2 + (y - 3)^2 + (z - 2)^2 < 3}
flow:
  viscosity: 0.05
  boundaries: {x-: {velocity: [0.03, 0, 0]}, x+: {pressure: 0}, y-: wall, y+: slip}
scalars:
  dye:
    diffusivity: 0.05
    velocity: [0.02, 0.01, 0]
    boundaries:
      x-: {value: 1}
      x+: outflow
      y-: {flux: 0.01}
      y+: {transfer: {rate: 0.1, ambient: 2}}
      z-: no_flux
      z+: no_flux)";

std::vector<double> numbers_of(const Links& links) {
  std::vector<double> numbers;
  for (const Links::Link& link : links.links) numbers.push_back(link.constant);
  for (const Links::WeightedDonor& term : links.terms) numbers.push_back(term.weight);
  for (const Links::Exchange& exchange : links.exchanges)
    numbers.insert(numbers.end(), {exchange.amount, exchange.rate});
  return numbers;
}

TEST(LinkUpdate, GivesWhatANewBuildGives) {
  const std::string plain = "scalars.dye.divergence_free=false";
  std::vector<std::pair<int, Overrides>> parts_and_changes{
      {0, {"flow.boundaries.x-={velocity: [0.01 * sin(t + y), 0, 0]}"}},
      {0, {"flow.boundaries.x+={pressure: 1e-3 * sin(t)}"}},
      {1, {"scalars.dye.boundaries.x-=[{where: y < 3, value: sin(t)}, {flux: 0.1}]"}},
      {1, {"scalars.dye.boundaries.y-=[{where: x < 3, flux: sin(t)}, {flux: 0.1}]"}},
      {1, {"scalars.dye.boundaries.solid={transfer: {rate: 2 + sin(t + x), ambient: 1}}"}},
      {1, {"scalars.dye.velocity=[0.05 * sin(t), 0.01, 0.03 * cos(t + x)]", plain}},
      {1,
       {"scalars.dye.velocity=flow", "flow.boundaries.y-={velocity: [0.05 * sin(t), 0, 0]}",
        plain}}};
  for (const int both_forms : {2, 3, 4})
    parts_and_changes.push_back({1, {plain, parts_and_changes[both_forms].second.back()}});
  for (const auto& [part, changes] : parts_and_changes) {
    const Plan plan = plan_of(every_condition, changes, Effort::none);
    LinkBuilder updated(std::make_shared<Plan>(plan), part);
    const std::vector<double> before = numbers_of(updated.build(0.5));
    const std::vector<double> expected =
        numbers_of(LinkBuilder(std::make_shared<Plan>(plan), part).build(1.5));
    EXPECT_NE(before, expected) << changes.back();
    EXPECT_EQ(numbers_of(updated.update(1.5)), expected) << changes.back();
    EXPECT_LT(updated.links().unsteady.size(),
              updated.links().links.size() + updated.links().exchanges.size())
        << changes.back();
  }
}

TEST(LinkUpdate, HasNothingToDoInASteadyCase) {
  const Plan plan = plan_of(every_condition, {}, Effort::none);
  for (const int part : {0, 1})
    EXPECT_TRUE(LinkBuilder(std::make_shared<Plan>(plan), part).build(0.5).unsteady.empty());
}

}  // namespace
}  // namespace advecta::internal::test
