// The shared library, through its public header alone.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "advecta/advecta.hpp"

namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr double wave_number = 2 * std::numbers::pi / 32;

/// A wave along x, in a box of 64 by 3 cells of size one half.
advecta::Case wave() {
  return advecta::Case()
      .set("domain", "{cells: [64, 3], spacing: 0.5}")
      .set("time", "{steps: 100, step: 2}")
      .set("scalars.dye.diffusivity", 0.004)
      .set("scalars.dye.initial", "sin(2 * pi * x / 32)");
}

void expect_wave(advecta::Simulation& simulation, double distance) {
  const advecta::Field dye = simulation.field("dye");
  ASSERT_EQ(dye.cells, (std::array{64, 3, 1}));
  const double amplitude = std::exp(-0.004 * wave_number * wave_number * simulation.time());
  for (int x = 0; x < 64; ++x) {
    EXPECT_NEAR(dye.at(x, 1), amplitude * std::sin(wave_number * ((x + 0.5) / 2 - distance)), 3e-3);
  }
}

TEST(Library, RunsACaseThatWasBuiltInCode) {
  advecta::Simulation simulation(wave().set("scalars.dye.velocity", "[0.02, 0]"),
                                 advecta::Backend::cpu);
  simulation.run();
  EXPECT_EQ(simulation.steps(), 100);
  EXPECT_EQ(simulation.time(), 200);
  EXPECT_EQ(simulation.backend(), "cpu");
  expect_wave(simulation, 0.02 * 200);
}

TEST(Library, LoadsAFile) {
  advecta::Simulation simulation(advecta::Case::load(ADVECTA_SOURCE_DIR "/cases/cavity.yaml"));
  simulation.step(3);
  const advecta::Field velocity = simulation.field("velocity");
  EXPECT_EQ(velocity.components, 3);
  EXPECT_GT(velocity.at(velocity.cells[0] / 2, velocity.cells[1] - 1, 0, 0), 0);
  EXPECT_EQ(velocity.at(velocity.cells[0] / 2, 0, 0, 0), 0);
}

TEST(Library, FollowsAVelocityThatChanges) {
  for (const advecta::Backend backend :
       {advecta::Backend::automatic, advecta::Backend::reference}) {
    advecta::Simulation simulation(wave(), backend);
    simulation.set_velocity("dye", {0.02, 0, 0});
    simulation.step(100);
    advecta::Field velocity{{64, 3, 1}, 3, {}};
    for (int cell = 0; cell < 64 * 3; ++cell)
      velocity.values.insert(velocity.values.end(), {-0.01, 0.005, 0});
    simulation.set_velocity_field("dye", velocity);
    simulation.step(50);
    expect_wave(simulation, 0.02 * 200 - 0.01 * 100);
  }
}

TEST(Library, KeepsTheTotalAndTheBoundsInAnyVelocityField) {
  advecta::Simulation simulation(wave().set("scalars.dye.initial", "300 + (x < 8)"));
  advecta::Field velocity{{64, 3, 1}, 3, {}};
  for (int cell = 0; cell < 64 * 3; ++cell)
    velocity.values.insert(velocity.values.end(), {0.015 + 0.005 * std::sin(cell), 0, 0});
  simulation.step(10);
  simulation.set_velocity_field("dye", velocity);
  simulation.step(400);
  const advecta::Field dye = simulation.field("dye");
  EXPECT_THAT(dye.values, ::testing::Each(::testing::DoubleNear(300.5, 0.5 + 1e-6)));
  EXPECT_NEAR(std::reduce(dye.values.begin(), dye.values.end()) / 192, 300.25, 1e-6);
  // The middle of the plateau has gone from x = 4 to 16.
  EXPECT_NEAR(dye.at(32, 1), 300 + std::erf(4 / std::sqrt(4 * 0.004 * 820)), 0.02);
}

TEST(Library, RefusesAVelocityAndGoesOnAsBefore) {
  advecta::Simulation simulation(wave().set("scalars.dye.scheme", "bgk"));
  EXPECT_THAT(
      [&] {
        simulation.set_velocity("dye", {0.24, 0, 0});
      },
      ThrowsMessage<advecta::InputError>(HasSubstr("not stable")));
  EXPECT_THROW(simulation.set_velocity("dye", {NAN, 0, 0}), advecta::InputError);
  EXPECT_THROW(simulation.set_velocity_field("dye", advecta::Field{{64, 3, 1}, 3, {1.0}}),
               advecta::InputError);
  EXPECT_THROW(simulation.set_velocity("salt", {0, 0, 0}), advecta::InputError);
  simulation.step(50);
  expect_wave(simulation, 0);
}

TEST(Library, SaysWhatIsWrong) {
  EXPECT_THAT([] { advecta::Simulation(wave().set("tmie.steps", 1)); },
              ThrowsMessage<advecta::InputError>(HasSubstr("did you mean 'time'?")));
  EXPECT_THAT([] { advecta::Simulation(wave()).field("salt"); },
              ThrowsMessage<advecta::InputError>(HasSubstr("it has: dye")));
  EXPECT_THROW(advecta::Case::load("absent.yaml"), advecta::InputError);
  const advecta::Case slow =
      wave().set("scalars.dye.lattice", "D2Q5").set("scalars.dye.velocity", "[0.01, 0]");
  EXPECT_THAT(advecta::Simulation(slow).warnings(),
              ::testing::ElementsAre(HasSubstr("depends on the velocity")));
}

}  // namespace
