// A tide carries a dot of dye out and back, and the program reads its peak.
#include <advecta/advecta.hpp>
#include <iostream>

int main() {
  advecta::Case setup;
  setup.set("domain.cells", "[65, 65]")
      .set("time.steps", 400)
      .set("scalars.dye.diffusivity", 0.01)
      .set("scalars.dye.velocity", "[0.08, 0]")
      .set("scalars.dye.initial.gaussian", "{center: [32.5, 32.5], radius: 5}");

  advecta::Simulation simulation(setup);
  simulation.step(200);
  simulation.set_velocity("dye", {-0.08, 0, 0});
  simulation.step(200);
  std::cout << simulation.field("dye").at(32, 32) << '\n';
}
