// A simulation that is stored and taken up again.
#include "support/random_case.hpp"

namespace advecta::internal::test {
namespace {

class Checkpoints : public OnBackend {
 protected:
  void store(Simulation& simulation) const {
    const Case& setup = simulation.plan().setup();
    const Precision precision = backend().precision(setup.precision);
    CheckpointWriter writer(file_, {setup.box.cells, precision, simulation.state_arrays(), {}},
                            setup.box);
    simulation.save(writer);
    writer.commit();
  }

  const TemporaryFolder folder_;
  const std::filesystem::path file_ = folder_ / "checkpoint.bin";
};
INSTANTIATE_TEST_SUITE_P(On, Checkpoints, ::testing::ValuesIn(all_backends()), backend_label);

TEST_P(Checkpoints, LeaveNoTraceInTheFields) {
  Random random(3);
  for (const Model& model : all_models()) {
    for (int trial = 0; trial < 6; ++trial) {
      const std::string yaml = random_case(random, model);
      SCOPED_TRACE(yaml);
      const Plan plan =
          plan_of(yaml, {trial < 3 ? "precision=float32" : "precision=float64"}, Effort::none);
      Simulation straight(plan, backend());
      straight.advance(trial);
      store(straight);
      Simulation resumed(plan, backend(), CheckpointReader(file_), trial);
      straight.advance(3);
      resumed.advance(3);
      expect_same_fields(straight, resumed, 0);
      EXPECT_EQ(take_records(straight).back().values, take_records(resumed).back().values);
    }
  }
}

TEST_P(Checkpoints, GoOnOnAnotherBackEnd) {
  const Plan plan = plan_of_example("heated-cavity", {"domain={cells: [9, 8], spacing: 0.125}",
                                                      "time={steps: 30}", "precision=float64"});
  Simulation first(plan, backend());
  first.advance(11);
  store(first);
  Simulation resumed(plan, Backend("reference"), CheckpointReader(file_), 11);
  resumed.advance(19);
  Simulation oracle = simulate(plan, Backend("reference"));
  expect_same_fields(resumed, oracle, 1e-12);
}

}  // namespace
}  // namespace advecta::internal::test
