#include "simulation/timekeeper.hpp"

namespace advecta::internal {

/// A source acts from half a step before to half a step after, and in rounds through the last step.
Moment::OfProgram Timekeeper::evaluations(const ProgramTiming& program, double time) const {
  const auto at = [&](const std::vector<Instant>& nodes) -> std::vector<Moment::Evaluation> {
    if (program.is_affine) return {{time, 1, {mean_of(program.clocks.front(), nodes, time)}}};
    std::vector<Moment::Evaluation> list;
    for (const auto [when, weight] : nodes.empty() ? std::vector<Instant>{{time}} : nodes) {
      list.push_back({when, weight, {}, !nodes.empty()});
      std::ranges::transform(program.clocks, list.back().clocks.begin(),
                             [when = when](const Expression& clock) { return clock({}, when); });
    }
    return list;
  };
  const double from = std::max(0.0, time - (instant ? time_step : time_step / 2));
  const double to = instant ? time : time + time_step / 2;
  // For the step, and for a view.
  const auto nodes_of = [&](const Quadrature& quadrature) {
    const std::vector<Instant> nodes = quadrature.finer_than(time, from, to);
    const bool differs = !nodes.empty() && from < time && time < to;
    return std::pair(nodes, differs ? quadrature.over(from, time) : nodes);
  };
  const auto [for_step, for_view] = nodes_of(program.quadrature);
  Moment::OfProgram all{at(for_step), at(for_view)};
  if (program.rates.empty()) return all;
  all.step_amounts = all.view_amounts = std::vector<double>(program.amount_count);
  for (const auto& [rate, quadrature, shares] : program.rates) {
    const auto [whole, half] = nodes_of(quadrature);
    const double of_step = mean_of(rate, whole, time);
    const double of_view = mean_of(rate, half, time);
    for (const auto& [number, share] : shares) {
      all.step_amounts[number] += share * of_step;
      all.view_amounts[number] += share * of_view;
    }
  }
  return all;
}

Moment Timekeeper::moment_at(Index steps_taken) const {
  const Index step = instant.value_or(first_step + steps_taken);
  Moment moment{step == 0, instant.has_value(), static_cast<double>(step) * time_step};
  for (std::size_t part = 0; part < pulses.size(); ++part) {
    Moment::OfPart& now = moment.parts.emplace_back();
    now.phase = instant ? 0 : links[part].phase_before(step);
    const std::optional<Pulse>& pulse = pulses[part];
    if (!pulse) continue;
    const auto gain_at = [&](double ahead) {
      return pulse->mean_gain(std::max(0.0, static_cast<double>(step) + ahead) * time_step,
                              time_step);
    };
    now = {now.phase, gain_at(-0.5), gain_at(0), gain_at(0.5)};
  }
  for (const auto& [part, growth] : growths) {
    moment.parts[part].fall = -growth.least * (static_cast<double>(step) + 0.5);
    moment.parts[part].rise = growth.most * (static_cast<double>(step) + 0.5);
  }
  for (const ProgramTiming& program : programs)
    moment.programs.push_back(evaluations(program, moment.time));
  return moment;
}

}  // namespace advecta::internal
