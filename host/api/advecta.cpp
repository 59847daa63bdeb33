#include "advecta/advecta.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "api/conversions.hpp"
#include "expression/interpolation.hpp"
#include "plan/plan_warnings.hpp"
#include "run/silent_run.hpp"
#include "simulation/resources.hpp"
#include "yaml/document.hpp"

namespace advecta {
namespace {

internal::Plan checked_plan(internal::Case setup, const internal::Backend& backend) {
  internal::Plan plan =
      internal::make_plan_within_memory(std::move(setup), backend, {.by_hand = true});
  if (const std::string instability = internal::describe_instability(plan); !instability.empty()) {
    throw InputError(instability);
  }
  return plan;
}

int scalar_named(const std::string& name, const internal::Case& setup) {
  const auto found = std::ranges::find(setup.scalars, name, &internal::ScalarCase::name);
  if (found == setup.scalars.end())
    throw InputError(fmt::format("the case has no scalar '{}'", name));
  return static_cast<int>(found - setup.scalars.begin());
}

internal::Image image_of(const Field& field, const internal::Grid& grid) {
  const auto read_plane = [field](int z) {
    internal::Field plane({field.cells[0], field.cells[1], 1}, field.components,
                          internal::Precision::float64);
    std::copy_n(field.values.begin() + z * plane.size(), plane.size(), plane.as<double>().begin());
    return plane;
  };
  const double h = grid.spacing;
  return {field.cells, field.components, read_plane, {{grid.centre(internal::Cell{}), {h, h, h}}}};
}

}  // namespace

Case Case::load(const std::filesystem::path& file) {
  Case loaded = parse(internal::read_case_text(file));
  loaded.file_ = file;
  return loaded;
}

Case Case::parse(std::string yaml) {
  Case parsed;
  parsed.text_ = std::move(yaml);
  return parsed;
}

Case& Case::set(const std::string& key, const std::string& value) {
  overrides_.push_back(key + "=" + value);
  return *this;
}

Case& Case::set(const std::string& key, double value) {
  return set(key, fmt::format("{}", value));
}

struct Simulation::State {
  State(internal::Case setup, const char* backend_name)
      : backend(backend_name),
        simulation(checked_plan(std::move(setup), backend), backend),
        run(simulation) {}

  internal::Backend backend;
  internal::Simulation simulation;
  internal::SilentRun run;
};

Simulation::Simulation(const Case& setup, Backend backend)
    : state_(
          std::make_unique<State>(internal::parse_case(setup.text_, setup.file_, setup.overrides_),
                                  internal::backend_name(backend))) {}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::step(std::int64_t count) {
  if (count < 0) throw InputError("the number of steps must not be negative");
  state_->run.advance_to(steps() + count);
}

void Simulation::run() {
  state_->run.finish();
}

std::int64_t Simulation::steps() const {
  return state_->simulation.step();
}

double Simulation::time() const {
  return state_->simulation.time();
}

std::string Simulation::backend() const {
  return state_->backend.name();
}

std::vector<std::string> Simulation::warnings() const {
  return state_->run.warnings();
}

Field Simulation::field(const std::string& name) {
  return internal::public_field(state_->simulation.field(name));
}

void Simulation::set_velocity(const std::string& scalar, const std::array<double, 3>& uniform) {
  const internal::Case& setup = state_->simulation.plan().setup();
  internal::VectorProfile velocity;
  for (int a = 0; a < setup.box.dimensions; ++a) velocity[a] = internal::Profile(uniform[a]);
  state_->simulation.set_velocity(scalar_named(scalar, setup),
                                  {velocity, internal::Velocity::Source::formula});
}

void Simulation::set_velocity_field(const std::string& scalar, const Field& velocity) {
  const internal::Case& setup = state_->simulation.plan().setup();
  const internal::Grid& grid = setup.box;
  if (velocity.cells != grid.cells || velocity.components != 3 ||
      std::ssize(velocity.values) != 3 * internal::cell_count(grid.cells)) {
    throw InputError(fmt::format("a velocity needs three values for each of {} cells",
                                 fmt::join(grid.cells, " x ")));
  }
  internal::VectorProfile profile;
  std::ranges::copy_n(
      internal::interpolated(image_of(velocity, grid), "the new velocity of " + scalar).begin(),
      grid.dimensions, profile.begin());
  state_->simulation.set_velocity(scalar_named(scalar, setup),
                                  {profile, internal::Velocity::Source::file});
}

}  // namespace advecta
