// Means and fluctuations over time, summed on the device.
#pragma once

#include "io/checkpoint_file.hpp"
#include "io/image_writer.hpp"
#include "simulation/simulation.hpp"

namespace advecta::internal {

/// Of the scalars, and of a flow's velocity and pressure. It takes the trapezoid rule between its
/// looks.
class Averages {
 public:
  /// How many arrays a checkpoint of this step has for them.
  static int array_count(const Plan& plan, Index step);

  /// `checkpoint` is null unless the run goes on from one.
  Averages(Simulation& simulation, const CheckpointReader* checkpoint);

  /// At first each step is due, and later every few.
  Index next_look() const;
  void look();

  /// For a checkpoint. These and the next need a look at the present step.
  std::vector<Field> arrays() const;
  /// NAME_mean and NAME_rms, for those of the case's fields that it has.
  std::vector<NamedField> fields() const;

 private:
  /// A field is `factor` times what the solver gives, plus `offset`.
  struct Shown {
    std::string name;
    Scaling scaling;
  };
  struct Series {
    int part = 0;
    Observable what = Observable::value;
    std::vector<Shown> fields;
    DeviceField sample;  ///< of the last look
    DeviceField mean;
    DeviceField variance;
  };

  void start(const CheckpointReader* checkpoint);

  Simulation& simulation_;
  Index first_step_;
  Index last_look_ = 0;
  std::vector<Series> series_;  ///< none before the first step
};

}  // namespace advecta::internal
