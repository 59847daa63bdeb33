// `advecta::run`, through the public header alone.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <sstream>

#include "advecta/advecta.hpp"

namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

class LibraryRun : public ::testing::Test {
 protected:
  LibraryRun() { options.output = folder / "out"; }
  ~LibraryRun() override { remove_all(folder); }

  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("advecta-run-" + std::to_string(getpid()));
  advecta::RunOptions options;
  /// A force drives a flow through a slit that is 16 wide.
  advecta::Case slit = advecta::Case::parse(R"(
domain: {cells: [4, 16]}
time: {until_steady: 1e-6}
precision: float64
flow: {viscosity: 0.1, force: [1e-6, 0], boundaries: {y-: wall, y+: wall}}
)");
};

TEST_F(LibraryRun, GivesThePermeabilityAndWritesTheFiles) {
  std::ostringstream log;
  options.log = &log;
  const advecta::Result result = advecta::run(slit.set("checkpoint.every", 500), options);
  EXPECT_NEAR(result.value("flow.permeability"), 16.0 * 16 / 12, 0.1);
  EXPECT_EQ(result.value("steady"), 1);
  EXPECT_NEAR(result.field("velocity").at(1, 7), 1e-6 / 0.2 * 7.5 * 8.5, 1e-6);
  EXPECT_EQ(result.history().at("step").back(), result.value("steps"));
  EXPECT_THAT(result.summary(), HasSubstr("\"permeability\": 21."));
  EXPECT_THAT(log.str(), HasSubstr("4 x 16 cells"));
  for (const char* name : {"fields.pvd", "history.csv", "summary.json", "checkpoint.bin"})
    EXPECT_TRUE(exists(result.directory() / name)) << name;
}

TEST_F(LibraryRun, SaysWhyAValueIsMissing) {
  const advecta::Result result = advecta::run(slit.set("time.steps", 20), options);
  EXPECT_THAT([&] { result.value("flow.permeability"); },
              ThrowsMessage<advecta::InputError>(HasSubstr("before it was steady")));
  EXPECT_THAT([&] { result.field("velocty"); },
              ThrowsMessage<advecta::InputError>(HasSubstr("did you mean 'velocity'")));
}

TEST_F(LibraryRun, KeepsEarlierResultsUnlessItMayOverwriteThem) {
  advecta::run(slit, options);
  EXPECT_THROW(advecta::run(slit, options), advecta::InputError);
  options.overwrite = true;
  EXPECT_EQ(advecta::run(slit.set("time.steps", 8), options).value("steps"), 8);
}

TEST_F(LibraryRun, StopsOnRequestAndGoesOnToTheSameBits) {
  slit.set("domain.cells", "[64, 64]").set("time", "{steps: 40000}");
  options.should_stop = [&] {
    struct sigaction handler {};
    sigaction(SIGINT, nullptr, &handler);
    EXPECT_TRUE(handler.sa_handler == SIG_DFL || handler.sa_handler == SIG_IGN);
    return exists(options.output / "history.csv");
  };
  EXPECT_THAT([&] { advecta::run(slit, options); },
              ThrowsMessage<advecta::Stopped>(HasSubstr("checkpoint.bin")));
  options.should_stop = {};
  options.restart = "";
  const advecta::Result resumed = advecta::run(slit, options);
  EXPECT_GT(resumed.value("first_step"), 0);
  advecta::Simulation straight(slit);
  straight.run();
  EXPECT_EQ(resumed.field("velocity").values, straight.field("velocity").values);
}

TEST_F(LibraryRun, AStopDuringTheSetUpWritesNothing) {
  options.should_stop = [] { return true; };
  EXPECT_THROW(advecta::run(slit, options), advecta::Stopped);
  EXPECT_FALSE(exists(folder));
}

}  // namespace
