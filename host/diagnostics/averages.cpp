#include "diagnostics/averages.hpp"

#include "simulation/initial_fields.hpp"
#include "simulation/time_loop.hpp"

namespace advecta::internal {
namespace {

Index first_averaged_step(const Plan& plan) {
  const std::optional<double>& from = plan.setup().output.averages_from;
  return from ? std::llround(std::min(*from / plan.units.time, 1e18)) : never;
}

}  // namespace

int Averages::array_count(const Plan& plan, Index step) {
  if (step < first_averaged_step(plan)) return 0;
  return 2 * (plan.setup().part_count() + (plan.setup().flow ? 1 : 0));
}

Averages::Averages(Simulation& simulation, const CheckpointReader* checkpoint)
    : simulation_(simulation), first_step_(first_averaged_step(simulation.plan())) {
  if (simulation.step() >= first_step_) start(checkpoint);
}

void Averages::start(const CheckpointReader* checkpoint) {
  const Plan& plan = simulation_.plan();
  Solver& solver = simulation_.solver();
  auto array = static_cast<int>(simulation_.state_arrays().size());
  const auto add = [&](int part, Observable what, std::vector<Shown> fields) {
    const int components = what == Observable::value ? 1 : 3;
    const auto zeros = [&] {
      return DeviceField(solver.arrays(), plan.grid(), components, simulation_.precision());
    };
    const auto stored = [&] {
      return checkpoint == nullptr
                 ? zeros()
                 : DeviceField(solver.arrays(), plan.grid(),
                               checkpoint->read_field(array++, plan.grid(), components));
    };
    series_.push_back({part, what, std::move(fields), zeros(), stored(), stored()});
    solver.observe_into(part, what, series_.back().sample);
  };
  for (const ScalarCase& scalar : plan.setup().scalars)
    add(scalar.index, Observable::value,
        {{scalar.name, {1, plan.parts[scalar.index].form.background}}});
  if (plan.setup().flow) {
    const Units& units = plan.units;
    add(0, Observable::velocity, {{"velocity", {units.speed()}}});
    add(0, Observable::value,
        {{"density", {units.density, units.density}},
         {pressure_field_name, {plan.pressure_unit()}}});
  }
  last_look_ = simulation_.step();
}

/// The strides are odd, so that a pattern which alternates from step to step cancels.
Index Averages::next_look() const {
  const Index since = simulation_.step() - first_step_;
  if (since < 0) return first_step_;
  if (simulation_.method() == Method::implicit) return never;
  return first_step_ + every(since < 1000 ? 1 : since < 4000 ? 3 : 7)(since);
}

void Averages::look() {
  const Index step = simulation_.step();
  if (step < first_step_) return;
  if (series_.empty()) start(nullptr);
  if (step == last_look_) return;
  const double half = static_cast<double>(step - std::exchange(last_look_, step)) / 2;
  const auto span = static_cast<double>(step - first_step_);
  Solver& solver = simulation_.solver();
  for (const Series& series : series_) {
    const auto take = [&](double share) {
      solver.arrays().run(series.mean.own_size(), Average{series.sample.own(), series.mean.own(),
                                                          series.variance.own(), share});
    };
    take(half / (span - half));
    solver.observe_into(series.part, series.what, series.sample);
    take(half / span);
  }
}

std::vector<Field> Averages::arrays() const {
  std::vector<Field> all;
  for (const Series& series : series_) {
    all.push_back(series.mean.on_host());
    all.push_back(series.variance.on_host());
  }
  return all;
}

std::vector<NamedField> Averages::fields() const {
  const Plan& plan = simulation_.plan();
  std::vector<std::string> wanted = plan.setup().output.fields;
  std::vector<NamedField> all;
  for (const Series& series : series_) {
    for (const auto& [name, scaling] : series.fields) {
      if (std::erase(wanted, name) == 0) continue;
      Field mean = (last_look_ > first_step_ ? series.mean : series.sample).on_host();
      mean.rescale(scaling.factor);
      if (scaling.offset != 0)
        mean = with_offset(std::move(mean), scaling.offset, plan.domain_of(series.part).grid);
      Field rms = series.variance.on_host();
      update_values(rms, [factor = scaling.factor](Index, double square) {
        return factor * std::sqrt(square);
      });
      all.push_back({name + "_mean", std::move(mean)});
      all.push_back({name + "_rms", std::move(rms)});
    }
  }
  return all;
}

}  // namespace advecta::internal
