// What a back end is asked to solve, in lattice units, and how it is driven.
#pragma once

#include <functional>
#include <future>
#include <map>
#include <optional>

#include "advecta/internal/kernel/array_device.hpp"
#include "advecta/internal/kernel/flow_nodes.hpp"
#include "advecta/internal/kernel/observe.hpp"
#include "advecta/internal/kernel/squares.hpp"
#include "advecta/internal/kernel/tally.hpp"
#include "core/device_field.hpp"
#include "core/field.hpp"
#include "core/links.hpp"
#include "core/scheme.hpp"
#include "core/timetable.hpp"
#include "core/value_range.hpp"

namespace advecta::internal {

struct Medium;

/// What carries a scalar.
enum class Carrier { uniform, field, flow };

struct Buoyancy {
  int part = 0;  ///< the scalar that pushes
  Vector<double> acceleration{};
  double reference = 0;
};

/// Smagorinsky's eddy viscosity is constant² · |S|, with the strain rate |S| = √(2 S:S).
struct Turbulence {
  double constant = 0.1;
  double schmidt = 0.7;  ///< the eddy viscosity over the eddy diffusivity
};

/// Without a model of turbulence, the cumulant collision takes the greater of the viscosity and an
/// eddy viscosity with this constant. That acts only on shear that the grid cannot resolve.
inline constexpr double guard_constant = 0.1;

/// How a scalar is represented. docs/transport.md explains the choices.
struct ScalarForm {
  bool on_links = false;  ///< the link form; otherwise the plain one
  bool bounded = false;
  /// The values that the scalar starts with, and in a running simulation also those that it has
  /// been pulled towards.
  ValueRange reach;
  double margin = 0;  ///< how far the bounds lie beyond `reach`
  /// The populations, and so all that goes into a solver and comes out, are less this value.
  double background = 0;
  double magnitude = 1;  ///< of the values less the background
  /// If the weights follow the flux, the σ of a link that only diffuses. Otherwise it is zero.
  double following_sigma = 0;

  bool follows_flux() const { return following_sigma > 0; }

  /// Less the background.
  ValueRange bounds() const {
    return bounded ? ValueRange{reach.least - margin - background, reach.most + margin - background}
                   : ValueRange::pushed_by(-1) + ValueRange::pushed_by(1);
  }
};

/// One set of populations: the flow, or a scalar.
struct Part {
  Scheme scheme;
  Grid grid;  ///< with the solid that this part has
  Vector<bool> periodic{true, true, true};

  Carrier carrier = Carrier::uniform;
  Vector<double> velocity{};
  double source = 0;
  bool has_source_field = false;
  double decay = 0;

  Vector<double> force{};
  std::optional<Buoyancy> buoyancy;
  std::optional<Turbulence> turbulence;  ///< of the flow, and of the scalars that it carries
  ScalarForm form;
  bool has_force_field = false;
  std::shared_ptr<const Field> drag;  ///< of porous matter: one over its permeability
  bool is_incompressible = false;     ///< as in `FlowDrive`

  /// Whether the medium of a scalar in the link form gives each cell its capacity and its rates.
  /// The scheme is then that of the greatest diffusivity.
  bool has_cell_rates = false;
  bool has_live_rates = false;    ///< whether a program then works out the odd ones at each step
  bool value_is_at_rest = false;  ///< as in `LinkForm`; in a pass it always is
  bool settles = false;           ///< whether it takes rounds

  bool has_weights_of_flow() const { return form.on_links && carrier == Carrier::flow; }
  bool is_flow() const { return scheme.model->kind == Kind::flow; }
};

struct Problem {
  Grid grid;
  Precision precision = Precision::float32;
  /// The flow, if there is one, comes first: in each step the scalars use its new momentum, and it
  /// feels the buoyancy that they had a step before.
  std::vector<Part> parts;
};

/// Fills `f[i · nx + x]` with the populations of one row; for a flow, less their values at rest,
/// and in the link form, over their weights. It may leave out the solid cells. Each thread calls
/// its own copy.
using RowSource = std::function<void(Index row, std::span<double> f)>;

/// Takes the populations of one row, in the same form. Each thread calls its own copy.
using RowSink = std::function<void(Index row, std::span<const double> f)>;

/// A field of the present step. What is left to do for it is done by the thread that asks for it.
using LaterField = std::future<Field>;

template <class Make>
LaterField later(Make make) {
  return std::async(std::launch::deferred, std::move(make));
}

/// A scalar's arrays of `Settling`, in a device's memory.
struct SettlingArrays {
  Numbering numbers;  ///< for use on the host
  AnyArray value;
  AnyArray gain;
  AnyArray shift;
  AnyArray added;
  AnyArray stiffness;  ///< only if it has a source field, like the next
  AnyArray source;
  AnyArray capacity;
};

/// On a slab, all ranks make the same calls. Fields come with valid ghosts, statistics are of the
/// domain, and cells are given as they are held here.
class Solver {
 public:
  virtual ~Solver() = default;

  /// If so, a population bounces back from a closed link that has no rule, and the solver takes
  /// `Links::bounces` and `Links::swaps`.
  virtual bool is_sparse() const { return false; }

  /// Where other work on this solver's data runs.
  virtual ArrayDevice& arrays() = 0;

  /// Sets the populations that a part's next step will collide.
  virtual void load(int part, const RowSource& source) = 0;
  /// Hands out those that the next step will collide, for the rank's own rows. In the solid they
  /// are zero.
  virtual void save(int part, const RowSink& sink) = 0;
  /// Adds the same to all populations of each cell of a scalar in the link form, so that the cell
  /// has the given value.
  virtual void set_values(int part, const Field& values) = 0;
  /// Gives a scalar another scheme or another given velocity. After a change of form,
  /// its populations and its links must be set again.
  virtual void change(int part, const Problem& changed) = 0;
  virtual void set_input(int part, Input input, const Field& field) = 0;
  /// They replace the earlier ones, and need a timetable.
  virtual void set_programs(std::vector<FieldProgram> programs) = 0;
  virtual void set_timetable(Timetable timetable) = 0;
  /// Of a scalar that has a field of it, as the values have half of it. With reactions, the next
  /// step adds another amount, which is given `for_step`.
  virtual Field source(int part, bool for_step) = 0;
  /// Of a scalar in the link form.
  virtual void set_bounds(int part, const ValueRange& bounds) = 0;
  /// That of the steps to come. The first one also stands for that of the step before.
  virtual void set_medium(int part, const Medium& medium) = 0;
  /// The same, but the caller fills in the links. Returns where they lie among the `arrays`.
  virtual AnySpan start_medium(int part, const Medium& medium) = 0;
  /// Where an input that has been set lies there, in an order of the solver's own.
  virtual AnySpan input_array(int part, Input input) = 0;
  virtual void set_links(int part, const Links& links) = 0;
  /// The same, when only the unsteady links have changed.
  virtual void update_links(int part, const Links& links) = 0;

  /// From now on each step is this pass, and a scalar's value is its rest population. Nothing
  /// brings back the steps in time. The weights of all parts must follow the flux.
  virtual void set_pass(const std::optional<Pass>& pass) = 0;

  /// Those that are its own start as zeros.
  virtual SettlingArrays settling_arrays(int part) = 0;

  /// Fills the sources of the reactions, as if the values of a part were larger by `nudge`.
  virtual void run_reactions(int part, double nudge) = 0;

  /// Adds the flow's present moments to these.
  virtual void add_moments(const FlowNodes& sums) = 0;
  /// From now on it does so before each step, which costs less. Without nodes, it stops.
  virtual void sum_moments(const FlowNodes& sums) = 0;
  /// Gives a part these moments, and keeps its departures from equilibrium. A scalar takes only
  /// changes.
  virtual void set_moments(int part, const FlowNodes& wanted, const EquilibriumSlopes& slopes) = 0;

  /// May return before the work is done.
  virtual void advance(Index steps) = 0;
  virtual void wait() = 0;

  /// Like all fields that a solver gives, it is stored as the grid is.
  virtual Field observe(int part, Observable what) = 0;
  /// The values or the velocity, into a field of this solver's device and precision.
  virtual void observe_into(int part, Observable what, const DeviceField& out) = 0;
  /// The same as `observe` in other units. It must not outlive the solver.
  virtual LaterField observe_later(int part, Observable what, Scaling scaling) {
    return later([field = observe(part, what), scaling]() mutable {
      field.rescale(scaling.factor, scaling.offset);
      return std::move(field);
    });
  }
  /// Whether another thread should ask for such a field, while the next steps run.
  virtual bool fetches_beside_steps() { return false; }
  virtual Statistics statistics(int part) = 0;
  /// The scalar that will push the flow in the next step.
  virtual Field buoyant_scalar() = 0;
  /// In these samples, a scalar has the velocity that carried it in the last step.
  virtual std::vector<Sample<double>> probe(int part, std::span<const Cell> cells) = 0;
  /// What this rank's links brought in during the last step, for each account that has any.
  virtual std::map<int, Tally> tallies(int part) = 0;

  /// Of a scalar in the link form.
  virtual Squares squares(int part) = 0;
};

}  // namespace advecta::internal
