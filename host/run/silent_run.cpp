#include "run/silent_run.hpp"

#include "diagnostics/steady.hpp"
#include "simulation/time_loop.hpp"

namespace advecta::internal {

void SilentRun::advance_to(Index step) {
  TimeLoop{simulation_, {observer_of(divergence_), observer_of(density_)}}.run_to(step);
}

void SilentRun::advance_to(Index step, StopRequest& stop, const Progress::Display& display) {
  const Index first = simulation_.step();
  const auto cells = static_cast<double>(cell_count(simulation_.plan().grid().cells));
  const Stopwatch clock;
  Progress progress(display);
  const auto take_steps = [&](Simulation& simulation, Index steps) {
    bursts_.learn(bursts_.take(simulation, steps));
    const Index done = simulation.step() - first;
    if (const double seconds = clock.seconds(); seconds > 1)
      progress.update(0, done, step - first, seconds,
                      mlups(cells * static_cast<double>(done), seconds));
  };
  TimeLoop{simulation_,
           {observer_of(divergence_), observer_of(density_)},
           [&] { return stop.is_made(); },
           take_steps}
      .run_to(step);
}

bool SilentRun::finish(const Progress::Display& display) {
  const Plan& plan = simulation_.plan();
  TimeLoop loop{simulation_, {observer_of(divergence_), observer_of(density_)}};
  const Stopwatch clock;
  Progress progress(display);
  loop.take_steps = [&](Simulation& simulation, Index steps) {
    abandon_if_asked();
    simulation.advance(steps);
    const double updates = static_cast<double>(cell_count(plan.grid().whole())) *
                           static_cast<double>(simulation.step());
    if (const double seconds = clock.seconds(); seconds > 1)
      progress.update(0, simulation.step(), 0, seconds, mlups(updates, seconds));
  };
  std::optional<SteadyWatch> steady;
  if (const std::optional<double> tolerance = plan.setup().time.until_steady) {
    SteadyWatch& watch = steady.emplace(simulation_, *tolerance, plan.setup().part_count());
    loop.observers.push_back(observer_of(watch));
    loop.is_done = [&] { return watch.has_ended(); };
  }
  loop.run_to(plan.steps);
  divergence_.look();
  density_.take_last_look();
  unsteadiness_ = steady ? steady->warning() : std::nullopt;
  return steady && steady->is_steady();
}

std::vector<std::string> SilentRun::warnings() const {
  std::vector<std::string> all = simulation_.plan().warnings;
  for (const std::optional<std::string>& warning : {density_.warning(), unsteadiness_}) {
    if (warning) all.push_back(*warning);
  }
  if (!simulation_.fallback().empty()) all.push_back(simulation_.fallback());
  return all;
}

}  // namespace advecta::internal
