// advecta-gpu-counts CASE [STEPS]: what a GPU would do in a step of the case, as JSON. The figures
// are counted on the interpreter.
#include <iostream>

#include "cuda/stand_in/runtime.hpp"
#include "diagnostics/json.hpp"
#include "diagnostics/records.hpp"
#include "simulation/resources.hpp"

int main(int count, char** words) {
  using namespace advecta::internal;
  if (count < 2) return 2;
  const Index steps = count > 2 ? std::stoi(words[2]) : 2;
  const Backend backend("cuda");
  Simulation simulation(make_plan_within_memory(read_case(words[1], {}), backend), backend);
  const auto cost_of = [&](auto work) {
    simulation.wait();
    stand_in::controls() = {};
    work();
    simulation.wait();
    return stand_in::controls();
  };
  simulation.advance(2);  // which uploads the tables
  // The difference leaves out what happens once in a call.
  const stand_in::Controls few = cost_of([&] { simulation.advance(2); });
  const stand_in::Controls more = cost_of([&] { simulation.advance(2 + steps); });
  const auto in_a_step = [&](std::size_t stand_in::Controls::*counter) {
    return static_cast<double>(more.*counter - few.*counter) / static_cast<double>(steps);
  };

  const Plan& plan = simulation.plan();
  int populations = 0;
  for (const Part& part : plan.problem.parts) populations += part.scheme.model->size;
  const double least = 2.0 * populations * bytes_of(plan.setup().precision) *
                       static_cast<double>(plan.domain->fluid_cells) / 32;
  std::cout << to_text(Json{
      {"backend", backend.name()},
      {"kernels", in_a_step(&stand_in::Controls::kernels)},
      {"bytes_to_host", in_a_step(&stand_in::Controls::bytes_to_host)},
      {"bytes_to_device", in_a_step(&stand_in::Controls::bytes_to_device)},
      {"sectors", in_a_step(&stand_in::Controls::sectors)},
      {"sectors_over_least", in_a_step(&stand_in::Controls::sectors) / least},
      {"bytes_for_a_row_of_history", cost_of([&] { take_records(simulation); }).bytes_to_host}});
}
