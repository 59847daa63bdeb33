#include "plan/method.hpp"

#include <fmt/format.h>

#include "core/policy.hpp"
#include "core/threshold.hpp"
#include "plan/input_clocks.hpp"

namespace advecta::internal {
namespace {

/// Of a cell's capacity, the share that its weights take if nothing asks for more.
constexpr double usual_filling = 0.75;

/// A scalar whose weights could follow the flux.
struct Candidate {
  const ScalarCase& scalar;
  const PartSurvey& survey;
  StepRoom room;
  bool is_fast = false;  ///< whether they should in time, too
};

bool may_follow(const Case& setup, const ScalarCase& scalar, const PartSurvey& survey) {
  return !setup.flow && leaves_weights_open(scalar) && survey.advection.is_free;
}

bool may_jump(const Expression& formula) {
  return std::ranges::any_of(formula.program, [](const Instruction& step) {
    if (step.type == Instruction::Type::unary)
      return Unary{step.which} == Unary::sign || Unary{step.which} == Unary::floor ||
             Unary{step.which} == Unary::rint;
    constexpr std::array smooth{Binary::add, Binary::subtract, Binary::multiply, Binary::divide,
                                Binary::pow};
    return step.type == Instruction::Type::binary &&
           std::ranges::count(smooth, Binary{step.which}) == 0;
  });
}

/// Such as a puff in a wind. A lattice with diagonals carries it with less distortion, and it has
/// no thin layers for the bounds to mix.
bool only_carries_a_smooth_start(const ScalarCase& scalar) {
  const auto* initial = std::get_if<Profile>(&scalar.initial);
  if (initial != nullptr && (!initial->formula() || may_jump(*initial->formula()))) return false;
  return !scalar.has_source() && !scalar.boundaries.any_condition([](const Condition& condition) {
    const std::vector<Profile> amounts =
        condition.linear_amounts().value_or(std::vector<Profile>());
    return std::ranges::any_of(amounts,
                               [](const Profile& amount) { return amount.constant() != 0.0; });
  });
}

/// Whether the rounds of a flow could correct all its scalars. Without buoyancy, it is better held.
bool are_in_rounds_of_flow(const Case& setup) {
  return setup.flow && std::ranges::all_of(setup.scalars, [&](const ScalarCase& scalar) {
           return setup.flow->buoyancy && scalar.velocity.is_from_flow() && !scalar.reacts() &&
                  !scalar.material_request &&
                  scalar.boundaries.periodic() == setup.flow->boundaries.periodic();
         });
}

class Chooser {
 public:
  Chooser(const Domain& domain, const CaseSurvey& survey, const TimeStep& plain)
      : domain_(domain), setup_(domain.setup()), survey_(survey), plain_(plain) {
    seeks_steady_state_ = setup_.seeks_only_a_steady_state();
    for (const ScalarCase& scalar : setup_.scalars) {
      const PartSurvey& found = survey.parts[scalar.index];
      if (!may_follow(setup_, scalar, found)) continue;
      const bool is_in_pores =
          found.given_top_speed > policy::axes_speed_ratio * found.given_rms_speed;
      const bool is_fast = setup_.has_boundaries(scalar) &&
                           (is_in_pores || !only_carries_a_smooth_start(scalar)) &&
                           reaches(cell_peclet(domain, scalar, found.given_top_speed),
                                   policy::following_cell_peclet);
      candidates_.push_back({scalar, found, {}, is_fast});
    }
    are_all_candidates_ = !candidates_.empty() && candidates_.size() == setup_.scalars.size();
    const bool may_be_implicit =
        (may_lengthen() || setup_.time.is_plain) && plain.count > policy::least_steps_for_implicit;
    for (Candidate& candidate : candidates_) {
      if (candidate.is_fast || (are_all_candidates_ && (seeks_steady_state_ || may_be_implicit)))
        candidate.room = step_room(
            side_transport(domain, candidate.scalar, candidate.survey.advection.sides.get()));
    }
  }

  Stepping choose() const {
    if (seeks_steady_state_ && are_in_rounds_of_flow(setup_) &&
        obstacle_to_flow_rounds(setup_, survey_.top_speed()).empty())
      return with_all_following(Method::steady, "only the steady state counts", plain_);
    if (seeks_steady_state_ && are_all_candidates_) return towards_steady_state();
    // The steps that stand in for implicit ones solve the same equations.
    if (setup_.time.is_plain && !setup_.time.until_steady && implicit_steps(plain_))
      return with_all_following(Method::plain, why_plain(), plain_);
    if (!may_lengthen()) return with_fast_scalars(Method::plain, why_plain(), plain_);
    const TimeStep step = setup_.time.step ? plain_ : long_step();
    if (std::optional<Stepping> implicit = implicit_steps(step)) return *implicit;
    if (step.length <= 1.01 * plain_.length)
      return with_fast_scalars(Method::plain, "no longer step would be as accurate", plain_);
    return with_fast_scalars(Method::long_steps,
                             fmt::format("a step can be {:.3g} times as long as a plain one",
                                         step.length / plain_.length),
                             step);
  }

 private:
  bool may_lengthen() const {
    const TimeCase& time = setup_.time;
    return !time.is_plain && time.end && !time.until_steady &&
           (!time.step || time.has_running_clock) && setup_.output.every == 0 && !setup_.flow;
  }

  std::string why_plain() const {
    if (setup_.time.is_plain) return "the case asks for it";
    if (setup_.output.every > 0) return "output.every counts in steps";
    if (setup_.flow && !seeks_steady_state_) return "the flow changes with time";
    if (setup_.flow)
      return are_in_rounds_of_flow(setup_) ? obstacle_to_flow_rounds(setup_, survey_.top_speed())
                                           : "the flow and its scalars advance together";
    if (!setup_.time.until_steady) return "the step is given";
    if (!seeks_steady_state_) return "the way to the steady state counts too";
    return "rounds need 'scheme: auto' on a lattice without diagonals, and a velocity without "
           "divergence";
  }

  Stepping with_all_following(Method method, std::string reason, const TimeStep& step) const {
    Stepping stepping{method, std::move(reason), step, std::vector<double>(setup_.part_count())};
    for (const Candidate& c : candidates_)
      stepping.following_sigmas[c.scalar.index] =
          std::max(0.5, step.length / (2 * usual_filling * c.room.diffusing) - 1e-9);
    return stepping;
  }

  Stepping with_fast_scalars(Method method, std::string reason, const TimeStep& step) const {
    Stepping stepping{method, std::move(reason), step, std::vector<double>(setup_.part_count())};
    for (const Candidate& c : candidates_) {
      if (c.is_fast &&
          step.length <= 1.001 * std::min(c.room.stretched, usual_filling * c.room.diffusing))
        stepping.following_sigmas[c.scalar.index] = 0.5;
    }
    return stepping;
  }

  /// No longer than the given one, and one in which plain steps could take over.
  TimeStep fitted(TimeStep step) const {
    for (const Candidate& c : candidates_) {
      if (const double most = usual_filling * c.room.fitting; step.length > most * (1 + 1e-9))
        step = {most, 0, "it fits the fastest cell of " + c.scalar.name};
    }
    return counted(setup_, step);
  }

  Stepping towards_steady_state() const {
    if (!setup_.time.is_plain)
      return with_all_following(Method::steady, "only the steady state counts", fitted(plain_));
    // A long plain step gives diffusion an inertia, with which it settles sooner.
    const auto bears_inertia = [&](const Candidate& c) {
      return c.scalar.velocity.is_at_rest() ||
             (!c.scalar.material_request &&
              c.survey.given_top_speed * plain_.length < 0.11 * setup_.box.spacing);
    };
    return with_all_following(
        Method::plain, why_plain(),
        std::ranges::all_of(candidates_, bears_inertia) ? plain_ : fitted(plain_));
  }

  /// The error of a step grows with the square of the speed, so it is the mean square that counts.
  TimeStep long_step() const {
    StepLimits limits{survey_.top_speed()};
    limits.follows_capacity = true;
    for (const Candidate& c : candidates_) {
      if (!c.is_fast) continue;
      const double cell = setup_.box.spacing * domain_.of(c.scalar).least_capacity();
      TimeStep& own = limits.own[c.scalar.index] = {INFINITY};
      const auto limit = [&](double length, const char* what) {
        if (length < own.length) own = {length, 0, fmt::format(fmt::runtime(what), c.scalar.name)};
      };
      limit(0.1 * cell / c.survey.given_rms_speed,
            "it keeps the mean speed of {} at 0.1 cells a step");
      limit(0.2 * setup_.box.dimensions * c.room.diffusing,
            "it keeps the diffusivity of {} at 0.1 in lattice units");
      limit(c.room.stretched, "it fits nearly all cells of {}");
      if (own.length < 1.5 * c.room.fitting)
        limit(c.room.fitting, "it fits the fastest cell of {}");
    }
    return choose_time_step(domain_, limits);
  }

  /// An implicit step costs about as much as a hundred explicit ones. It can be as long as the
  /// inputs allow, but a front should not cross more than a few cells in it.
  std::optional<Stepping> implicit_steps(const TimeStep& explicit_step) const {
    const auto has_a_conductor = [](const PartDomain& part) {
      return part.materials &&
             part.materials->diffusivities.most > 30 * part.materials->diffusivities.least;
    };
    const Index least = policy::least_steps_for_implicit *
                        (std::ranges::any_of(domain_.parts, has_a_conductor) ? 1 : 4);
    if (!are_all_candidates_ || explicit_step.count <= least) return std::nullopt;
    for (const Candidate& c : candidates_) {
      const double cell = setup_.box.spacing * domain_.of(c.scalar).least_capacity();
      if (c.survey.given_rms_speed * explicit_step.length > policy::most_implicit_speed * cell)
        return std::nullopt;
    }
    const TimeStep step = fitted(explicit_step);
    if (setup_.time.step && step.length != explicit_step.length) return std::nullopt;
    const InputClocks clocks(setup_, step.length, step.count);
    const Index most_spans = std::min<Index>(explicit_step.count / 300, 100'000);
    if (!clocks.are_all() || clocks.count_spans(most_spans) == most_spans) return std::nullopt;
    return with_all_following(
        Method::implicit,
        fmt::format("diffusion would ask for {} explicit steps", explicit_step.count), step);
  }

  const Domain& domain_;
  const Case& setup_;
  const CaseSurvey& survey_;
  const TimeStep& plain_;
  std::vector<Candidate> candidates_;
  bool are_all_candidates_ = false;
  bool seeks_steady_state_ = false;
};

}  // namespace

Stepping choose_stepping(const Domain& domain, const CaseSurvey& survey, const TimeStep& plain,
                         bool by_hand) {
  const Case& setup = domain.setup();
  Stepping stepping{Method::plain, "the case counts in steps", plain,
                    std::vector<double>(setup.part_count())};
  if (const std::optional<Method> resumed = setup.time.resumed) {
    for (const ScalarCase& scalar : setup.scalars)
      stepping.following_sigmas[scalar.index] = scalar.resumed.value().following_sigma;
    return {*resumed, "the checkpoint has it", plain, stepping.following_sigmas};
  }
  if (by_hand || (setup.time.steps && !setup.time.until_steady)) return stepping;
  return Chooser(domain, survey, plain).choose();
}

std::string obstacle_to_flow_rounds(const Case& setup, double top_speed) {
  const FlowCase& flow = setup.flow.value();
  if (setup.time.is_plain) return "the case asks for it";
  if (flow.turbulence || flow.scheme.preset == Preset::cumulant ||
      exceeds(top_speed * setup.box.spacing, policy::cumulant_cell_reynolds * flow.transport))
    return "the flow is too fast for rounds on this grid";
  if (!flow.permeability && !flow.boundaries.any_condition(&Condition::holds_flow))
    return "no boundary holds the flow, so its end depends on its start";
  return {};
}

bool leaves_weights_open(const ScalarCase& scalar) {
  return scalar.scheme.preset == Preset::automatic && !scalar.scheme.fixes_a_value() &&
         !(scalar.names_lattice && scalar.model->has_diagonals()) &&
         !scalar.velocity.is_unsteady() && scalar.divergence_free != false;
}

Precision precision_for(const Case& setup, Method method) {
  const auto is_stiff = [](const ScalarCase& scalar) {
    return scalar.material_request || scalar.reacts();
  };
  const bool needs_digits =
      method == Method::implicit ||
      (method == Method::steady && !setup.flow &&
       (setup.time.until_steady < 0.99e-4 || std::ranges::any_of(setup.scalars, is_stiff)));
  return needs_digits ? Precision::float64 : setup.precision;
}

}  // namespace advecta::internal
