// What changes in the course of a run, in the form that a back end takes.
#pragma once

#include <functional>

#include "advecta/internal/kernel/stage.hpp"
#include "core/field.hpp"

namespace advecta::internal {

/// The arrays that drive a part.
enum class Input {
  velocity,
  source,
  force,
  kept,            ///< `MediumView::odd_kept`, where the diffusivity names scalars
  buoyant_scalar,  ///< only for the first step; then the scalar itself takes over
};

/// A `CellProgram`, on the host.
struct FieldProgram {
  struct Output {
    int part = 0;
    Input input = Input::source;
    int component = 0;
  };
  std::vector<Instruction> code;
  std::vector<Field> places;  ///< in float64, stored as the grid is
  std::vector<Output> outputs;
  Reaction reaction;
};

/// What holds at the start of one step.
struct Moment {
  struct OfPart {
    double phase = 0;  ///< of its links, in the step before
    /// On its stored velocity: half a step ago, now, and half a step ahead.
    double last_gain = 1;
    double gain = 1;
    double next_gain = 1;
    /// How far its sources have moved its lower and its upper bound, by the middle of the step.
    double fall = 0;
    double rise = 0;
  };
  /// One of the evaluations whose weighted sum a program stores.
  struct Evaluation {
    double time = 0;
    double weight = 1;
    Clocks clocks{};
    bool is_a_node = false;  ///< of a quadrature; the time then stands still in a reaction
  };
  /// What a user sees has had only the first half of the step.
  struct OfProgram {
    std::vector<Evaluation> for_step;
    std::vector<Evaluation> for_view;
    /// For `Code::amounts`, likewise.
    std::vector<double> step_amounts;
    std::vector<double> view_amounts;
  };
  bool is_first = false;
  bool is_instant = false;  ///< if so, the step is a `Pass`, in which no time goes by
  double time = 0;          ///< in the user's units
  std::vector<OfPart> parts;
  std::vector<OfProgram> programs;

  /// A program's reaction, with the times of this moment.
  Reaction timed(const Reaction& given, const Evaluation& evaluation, bool for_step) const {
    Reaction reaction = is_instant ? given.for_instant(time)
                        : for_step ? given.for_step(time, is_first)
                                   : given.for_view(time, is_first);
    if (!evaluation.is_a_node) return reaction;
    reaction.start = evaluation.time;
    reaction.time_step = 0;
    return reaction;
  }
};

struct Timetable {
  /// By the number of steps that the solver has taken.
  std::function<Moment(Index steps)> moment_at;
  bool is_steady = false;  ///< but for the first moment
};

}  // namespace advecta::internal
