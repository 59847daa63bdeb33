// A case file, read and checked. All quantities are in the user's units.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <variant>

#include "boundary/boundaries.hpp"
#include "case/file_report.hpp"
#include "case/velocity.hpp"
#include "core/solver.hpp"
#include "expression/gaussian.hpp"
#include "expression/profile.hpp"
#include "expression/table.hpp"
#include "io/held_arrays.hpp"

namespace advecta::internal {

/// What a scalar and the flow have in common.
struct TransportCase {
  std::string name;
  int index = 0;  ///< among the parts
  const Model* model = nullptr;
  bool names_lattice = false;  ///< otherwise the plan may choose another
  double transport = 0;        ///< the viscosity, or a diffusivity that is one number
  SchemeRequest scheme;
  std::string scheme_citation;  ///< file, line and key, for messages
  Start start = Start::consistent;
  Boundaries boundaries;

  /// Whether it is a scalar with a diffusivity of zero, which stays in its cell.
  bool is_still() const { return model != nullptr && model->is_still(); }
};

/// A diffusivity or a capacity that is more than one number.
struct Property {
  using Amounts = std::vector<Profile>;  ///< one, or one for each axis; none if it is not given
  Amounts fluid;
  Amounts solid;
  std::map<float, Amounts> of_label;
  std::string citation;

  /// Those of its formulas that name a scalar.
  std::vector<const Profile*> live_formulas() const;
};

struct MaterialRequest {
  Property diffusivity;
  Property capacity;
};

struct Injection {
  Vector<double> position{};
  Profile rate;
  std::string citation;
};

/// The key `bounds`.
struct BoundsRequest {
  std::optional<bool> wanted;  ///< unless the case says, only `scheme: auto` has them
  ValueRange range;            ///< empty unless the case gives it
  std::string citation;
};

/// The openings at which a velocity from a file keeps its flow rates as its divergence is removed.
enum class KeptRates { inlets, outlets, none };
inline constexpr std::array kept_rates_names{"inlets", "outlets", "none"};

struct ScalarCase : TransportCase {
  Velocity velocity;
  std::optional<bool> divergence_free;  ///< nothing for `auto`
  KeptRates kept_rates = KeptRates::none;
  BoundsRequest bounds;
  std::variant<Profile, Gaussian> initial;
  Profile source;
  std::optional<Expression> reaction;  ///< a source that names scalars; `source` is then zero
  std::vector<Injection> injections;
  double decay = 0;
  bool is_on_walls = false;  ///< it is then still, and an amount per area
  std::optional<MaterialRequest> material_request;
  /// What the run had that this one goes on from.
  std::optional<ScalarForm> resumed;

  /// In its source, or at a wall.
  bool reacts() const { return reaction || boundaries.any_condition(&Condition::reaction); }
  bool has_live_diffusivity() const {
    return material_request && !material_request->diffusivity.live_formulas().empty();
  }
  bool has_source_field() const { return !source.constant() || !injections.empty() || reacts(); }
  bool has_source() const { return has_source_field() || source.constant() != 0.0; }
  bool has_unsteady_source() const;
  bool wants_bounds() const { return bounds.wanted.value_or(scheme.preset == Preset::automatic); }
};

/// It stands for `inf`, and slows no flow.
inline constexpr double open_permeability = 1e200;

struct BuoyancyCase {
  int scalar = 0;
  Vector<double> acceleration{};
  double reference = 0;
};

struct FlowCase : TransportCase {
  VectorProfile velocity;
  Profile density{1};
  Profile pressure;
  std::vector<Vortex> vortices;
  /// Whether the initial velocity is made to fit the inlets. For `auto`, the plan decides.
  std::optional<bool> divergence_free;
  Vector<double> force{};
  std::optional<VectorProfile> varying_force;  ///< `force` is then zero
  std::optional<BuoyancyCase> buoyancy;
  std::optional<Turbulence> turbulence;
  std::optional<Property> permeability;  ///< of porous matter
  Vector<double> torque_about{};
  bool is_held = false;      ///< `steady: true`
  bool may_be_held = false;  ///< once it has settled, in the run that this one goes on from
  std::optional<bool> was_incompressible;  ///< in that run

  bool has_steady_inputs() const {
    return !buoyancy && !boundaries.is_unsteady() &&
           !(varying_force && internal::is_unsteady(*varying_force));
  }
};

/// How a run gets to its answer.
enum class Method { plain, long_steps, implicit, steady };
inline constexpr std::array method_names{"plain", "long", "implicit", "steady"};

inline const char* name_of(Method method) {
  return method_names.at(static_cast<std::size_t>(method));
}

/// Whether it takes rounds of passes, and not steps in time.
inline bool takes_rounds(Method method) {
  return method == Method::implicit || method == Method::steady;
}

struct TimeCase {
  std::optional<Index> steps;
  std::optional<double> end;
  /// The run ends once it is steady to this tolerance; `steps` or `end` is then its limit.
  std::optional<double> until_steady;
  std::optional<double> step;
  bool is_plain = false;           ///< `method: plain`
  bool has_running_clock = false;  ///< if so, `step` is not the user's, but that of the run so far
  bool has_chosen_step = false;    ///< likewise, and the run could start again with a shorter one
  /// What the run had that this one goes on from.
  std::optional<Method> resumed;

  std::string citation;
};

struct Probe {
  std::string name;
  Vector<double> position{};
  std::string citation;
};

struct Plane {
  std::string name;
  Vector<double> position{};
  Vector<double> normal{};  ///< of unit length
  std::string citation;
};

struct Geometry {
  /// It runs only once the case is known to fit in memory.
  std::function<SolidMask(const Grid&)> fill;
  std::string citation;
  std::shared_ptr<const Solid> solid;
  /// Those of a mesh. Finding them takes a moment.
  std::function<std::vector<FlatPatch>()> flat_patches;
  bool holds_fluid = false;  ///< whether it is a mesh with the fluid inside
  /// Of a scan: the value of each cell's voxel.
  std::function<Field(const Grid&)> labels;
  bool is_implied = false;  ///< by the mesh that a velocity is given on, and by nothing else
  /// Of a mesh: what the grid does not resolve.
  std::function<std::vector<std::string>(const Grid&)> warnings;
  /// If some of its solid is porous, and so counts as fluid: what `fill` would give without that.
  std::function<SolidMask(const Grid&)> fill_as_given;
};

struct OutputCase {
  std::filesystem::path directory;
  Index every = 0;          ///< zero: only the first and the last state
  Index history_every = 0;  ///< zero: chosen by the program
  double interval = 0;      ///< the time between frames; zero if it is not given, like the next
  double history_interval = 0;
  std::vector<double> times;  ///< of frames, in order
  std::vector<std::string> fields;
  std::vector<Probe> probes;
  std::vector<Plane> planes;
  std::optional<double> averages_from;

  bool has_times() const { return interval > 0 || history_interval > 0 || !times.empty(); }
};

struct NamedTable {
  std::shared_ptr<const Table> table;
  std::string citation;
};

struct Case {
  std::string name;
  Grid box;  ///< all cells, with no solid
  std::optional<Geometry> geometry;
  TimeCase time;
  Precision precision = Precision::float32;
  std::optional<FlowCase> flow;
  std::optional<FlowCase> held_flow;  ///< in its place, once it is no part that takes steps
  std::vector<ScalarCase> scalars;
  OutputCase output;
  Index checkpoint_every = 0;  ///< zero: only when the run is interrupted
  std::vector<std::filesystem::path> input_files;
  HeldArrays arrays;
  std::vector<NamedTable> tables;  ///< its formulas refer to them
  std::vector<FileReport> file_reports;
  std::vector<std::string> file_warnings;
  std::vector<std::string> notes;  ///< on what it takes over from an earlier run
  /// The file as YAML, with the overrides applied.
  std::string document;
  /// A run that release 1 began goes on as it was. Its walls are staircases, and the box of a mesh
  /// is rounded up and has periodic faces.
  bool follows_release_1 = false;
  /// A run goes on with the solid that it began with. An early one has taken a palette's index for
  /// its value, every voxel for a cube, and the overlap of two bodies for their outside.
  bool reads_files_literally = false;
  /// One that release 2 began keeps its problem too: walls thinner than a cell are open, no inlet
  /// keeps its rate, the walls of an OpenFOAM case are periodic, and its files are read as then.
  bool follows_release_2 = false;

  /// Whether it is a part of a case in which a solid conducts, and so may hold a probe.
  bool has_more_cells = false;

  /// Those that are written by default.
  std::vector<std::string> field_names() const;
  int part_count() const { return static_cast<int>(scalars.size()) + (flow ? 1 : 0); }
  /// The flow if there is one, then the scalars.
  const TransportCase& part(int index) const {
    if (flow && index == 0) return *flow;
    return scalars[index - (flow ? 1 : 0)];
  }
  /// Null for the flow.
  const ScalarCase* scalar_of_part(int index) const {
    return flow && index == 0 ? nullptr : &scalars[index - (flow ? 1 : 0)];
  }
  /// Whether a velocity, a source, a force or a boundary depends on time.
  bool is_unsteady() const;
  /// Whether nobody asks at what time anything happens on the way there.
  bool seeks_only_a_steady_state() const {
    return time.until_steady && !time.end && output.every == 0 && !output.has_times() &&
           !output.averages_from && !is_unsteady();
  }

  bool has_boundaries(const TransportCase& transport) const {
    return !transport.is_still() &&
           (geometry || transport.boundaries.has_faces() ||
            (flow && flow->permeability && transport.model == flow->model));
  }
};

/// The output fields of a flow; no scalar may take one of these names.
inline constexpr std::array flow_field_names{"velocity", "density", "vorticity"};

/// A flow has these fields on request. A scalar of such a name takes its place.
inline constexpr const char* q_field_name = "q_criterion";
inline constexpr const char* pressure_field_name = "pressure";
inline constexpr const char* shear_field_name = "wall_shear_stress";
inline constexpr std::array further_field_names{q_field_name, pressure_field_name,
                                                shear_field_name};

/// `overrides` are of the form dotted.key=value. Throws one `InputError` that lists all problems.
Case read_case(const std::filesystem::path& file, std::span<const std::string> overrides = {});

/// Reads `text` as if it were the content of `file`. Without a file, messages name only the keys.
Case parse_case(const std::string& text, const std::filesystem::path& file,
                std::span<const std::string> overrides = {}, const HeldArrays& arrays = {},
                bool follows_release_1 = false, bool reads_files_literally = false,
                bool follows_release_2 = false);

}  // namespace advecta::internal
