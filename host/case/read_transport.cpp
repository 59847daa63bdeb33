// The sections `scalars` and `flow`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "case/sections.hpp"

namespace advecta::internal {
namespace {

const Model* read_lattice(const Entry& entry, Kind kind, int dimensions) {
  if (!entry) return &find_model(kind, dimensions == 2 ? "D2Q9" : "D3Q19");
  Words fitting;
  for (const Model& model : all_models()) {
    if (model.kind == kind && (dimensions == 0 || model.dimensions == dimensions)) {
      fitting.emplace_back(model.lattice);
    }
  }
  for (const Model& model : all_models()) {
    if (entry.is_word(model.lattice) &&
        std::ranges::find(fitting, model.lattice) == fitting.end()) {
      entry.fail(fmt::format("{} is no lattice for a {}-D {}; choose from: {}", model.lattice,
                             dimensions, kind == Kind::flow ? "flow" : "scalar",
                             fmt::join(fitting, ", ")));
      return nullptr;
    }
  }
  const std::optional<int> index = entry.choice(fitting);
  return index ? &find_model(kind, fitting[*index]) : nullptr;
}

void read_common(const Entry& entry, Kind kind, const Case& setup, TransportCase& out) {
  const int dimensions = setup.box.dimensions;
  out.name = entry.key();
  out.model = read_lattice(entry["lattice"], kind, dimensions);
  if (kind == Kind::flow)
    out.transport = entry.required("viscosity").number(Sign::positive).value_or(1);
  // A scheme's keys depend on the lattice, and the default lattice on the domain.
  if (out.model != nullptr && (dimensions != 0 || entry["lattice"] || !entry["scheme"].is_map())) {
    out.scheme = read_scheme(entry["scheme"], *out.model);
  }
  out.scheme_citation = entry["scheme"].citation();
  out.start = entry["start"].choice_of<Start>(start_names).value_or(Start::consistent);
  out.boundaries = read_boundaries(entry["boundaries"], kind, dimensions,
                                   setup.geometry ? setup.geometry->solid : nullptr);
  const auto is_long = [](const Vector<int>& c) { return c[0] > 1; };
  if (out.model != nullptr && setup.has_boundaries(out) &&
      std::ranges::any_of(out.model->velocities, is_long)) {
    entry["lattice"].fail(fmt::format(
        "{} has links of length two, and runs only in a periodic box without geometry; use D2Q9",
        out.model->lattice));
  }
}

/// Nothing for `auto`.
std::optional<bool> read_switch(const Entry& entry) {
  const int choice = entry.choice({"auto", "true", "false"}).value_or(0);
  return choice > 0 ? std::optional(choice == 1) : std::nullopt;
}

VectorProfile read_velocity(const Entry& entry, const Grid& grid, InputFiles& files) {
  return entry.is_map() ? files.vector_field(entry, grid) : entry.profiles(grid.dimensions);
}

Profile read_field(const Entry& entry, const Grid& grid, InputFiles& files, double otherwise = 0) {
  return entry.is_map() ? files.scalar_field(entry, grid)
                        : entry.profile().value_or(Profile(otherwise));
}

Gaussian read_gaussian(const Entry& entry, int dimensions, const Boundaries& boundaries) {
  return {entry.required("center").vector(dimensions).value_or(Vector<double>{}),
          entry.required("radius").number(Sign::positive).value_or(1),
          entry["amplitude"].number().value_or(1), boundaries.periodic()};
}

Vortex read_vortex(const Entry& entry, int dimensions, const Boundaries& boundaries) {
  entry.expect_map({"center", "radius", "amplitude", "axis"});
  entry.required("amplitude");
  const int axis = entry["axis"].choice({"x", "y", "z"}).value_or(2);
  if (dimensions == 2 && axis != 2) entry["axis"].fail("a 2-D vortex turns around z");
  return {read_gaussian(entry, dimensions, boundaries), axis};
}

BoundsRequest read_bounds(const Entry& entry) {
  BoundsRequest bounds{{}, {}, entry.citation()};
  if (!entry) return bounds;
  bounds.wanted = !entry.is_word("none");
  if (entry.is_word("none") || entry.is_word("auto")) return bounds;
  const std::vector<Entry> ends = entry.is_list() ? entry.children() : std::vector<Entry>();
  if (ends.size() != 2) {
    entry.fail("expected auto, none, or the lowest and the highest value, such as [0, 1]");
    return bounds;
  }
  const std::optional<double> low = ends[0].number();
  const std::optional<double> high = ends[1].number();
  if (!low || !high) return bounds;
  bounds.range = {*low, *high};
  if (bounds.range.empty()) entry.fail("the lowest value comes first");
  return bounds;
}

std::optional<Turbulence> read_turbulence(const Entry& entry) {
  Turbulence turbulence;
  if (entry.is_map()) {
    entry.expect_map({"name", "constant", "schmidt"});
    turbulence.constant = entry["constant"].number(Sign::positive).value_or(turbulence.constant);
    turbulence.schmidt = entry["schmidt"].number(Sign::positive).value_or(turbulence.schmidt);
  }
  const Entry name = entry.is_map() ? entry.required("name") : entry;
  return name.choice({"none", "smagorinsky"}) == 1 ? std::optional(turbulence) : std::nullopt;
}

Injection read_injection(const Entry& entry, const Grid& grid) {
  entry.expect_map({"at", "rate"});
  const Profile rate = entry.required("rate").profile().value_or(Profile());
  if (rate.varies_in_space())
    entry["rate"].fail("it is an amount per unit time, and may depend on t alone");
  return {read_point(entry.required("at"), grid), rate, entry.citation()};
}

void check_name(const Entry& entry) {
  const std::string& name = entry.key();
  if (std::ranges::find(flow_field_names, name) != flow_field_names.end() || name == "solid" ||
      name == "flow") {
    entry.fail("the output uses this name itself; give the scalar another");
  }
  if (name.empty() || std::ranges::any_of(name, [](unsigned char c) { return c < ' '; })) {
    entry.fail("a scalar needs a name, without control characters");
  }
}

}  // namespace

ScalarCase read_scalar(const Entry& entry, const Case& setup, InputFiles& files) {
  const int dimensions = setup.box.dimensions;
  ScalarCase scalar;
  check_name(entry);
  entry.expect_map({"lattice", "diffusivity", "velocity", "scheme", "initial", "start", "source",
                    "decay", "boundaries", "bounds", "divergence_free", "capacity", "injections",
                    "keep_rates", "on_walls"});
  read_materials(entry, setup, files, scalar);
  read_common(entry, Kind::scalar, setup, scalar);
  scalar.names_lattice = static_cast<bool>(entry["lattice"]);

  if (entry["velocity"].is_word("flow")) {
    scalar.velocity = Velocity::of_the_flow();
  } else {
    const Entry velocity = entry["velocity"];
    scalar.velocity = velocity.is_map()
                          ? files.velocity(velocity, setup.box)
                          : Velocity(velocity.profiles(dimensions), Velocity::Source::formula);
  }
  scalar.divergence_free = read_switch(entry["divergence_free"]);
  const bool keeps_inlets = scalar.velocity.is_from_file() && !setup.follows_release_2;
  scalar.kept_rates = entry["keep_rates"]
                          .choice_of<KeptRates>(kept_rates_names)
                          .value_or(keeps_inlets ? KeptRates::inlets : KeptRates::none);
  if (entry["keep_rates"] && !scalar.velocity.is_from_file())
    entry["keep_rates"].fail("it needs a velocity from a file");
  scalar.bounds = read_bounds(entry["bounds"]);
  if (scalar.material_request) fit_to_materials(entry, scalar);

  const Entry initial = entry["initial"];
  if (initial.is_map() && !initial["file"]) {
    initial.expect_map({"gaussian", "file"});
    initial["gaussian"].expect_map({"center", "radius", "amplitude"});
    scalar.initial = read_gaussian(initial.required("gaussian"), dimensions, scalar.boundaries);
  } else {
    scalar.initial = read_field(initial, setup.box, files);
  }
  const Entry source = entry["source"];
  scalar.source = source.is_map() ? files.scalar_field(source, setup.box)
                                  : source.reactive_profile().value_or(Profile());
  if (scalar.source.names_a_scalar())
    scalar.reaction = std::exchange(scalar.source, Profile()).formula();
  for (const Entry& item : entry["injections"].one_or_many())
    scalar.injections.push_back(read_injection(item, setup.box));
  scalar.decay = entry["decay"].number(Sign::not_negative).value_or(0);
  scalar.is_on_walls = entry["on_walls"].choice({"false", "true"}) == 1;
  if (stays_put(entry)) {
    keep_in_its_cell(entry, setup, scalar);
  } else if (scalar.is_on_walls) {
    entry["on_walls"].fail("it needs 'diffusivity: 0', and no velocity");
  }
  return scalar;
}

FlowCase read_flow(const Entry& entry, const Case& setup, InputFiles& files) {
  const int dimensions = setup.box.dimensions;
  FlowCase flow;
  entry.expect_map({"lattice", "viscosity", "scheme", "initial", "start", "force", "buoyancy",
                    "boundaries", "turbulence", "steady", "torque_about", "permeability"});
  read_common(entry, Kind::flow, setup, flow);
  flow.turbulence = read_turbulence(entry["turbulence"]);
  flow.torque_about = entry["torque_about"].vector(dimensions).value_or(Vector<double>{});

  const Entry initial = entry["initial"];
  initial.expect_map({"velocity", "density", "pressure", "vortex", "divergence_free"});
  flow.divergence_free = read_switch(initial["divergence_free"]);
  flow.velocity = read_velocity(initial["velocity"], setup.box, files);
  flow.density = read_field(initial["density"], setup.box, files, 1);
  if (flow.density.constant().value_or(1) <= 0)
    initial["density"].fail("must be greater than zero");
  flow.pressure = read_field(initial["pressure"], setup.box, files);
  for (const Entry& item : initial["vortex"].one_or_many()) {
    flow.vortices.push_back(read_vortex(item, dimensions, flow.boundaries));
  }

  const VectorProfile force = entry["force"].profiles(dimensions);
  flow.force = constant_of(force).value_or(Vector<double>{});
  if (!constant_of(force)) flow.varying_force = force;
  if (const Entry buoyancy = entry["buoyancy"];
      buoyancy.expect_map({"scalar", "acceleration", "reference"})) {
    Words names;
    for (const ScalarCase& scalar : setup.scalars) names.push_back(scalar.name);
    flow.buoyancy = {
        buoyancy.required("scalar").choice(names).value_or(0),
        buoyancy.required("acceleration").vector(dimensions).value_or(Vector<double>{}),
        buoyancy["reference"].number().value_or(0)};
  }
  flow.is_held = read_switch(entry["steady"]).value_or(false);
  if (flow.is_held && (!flow.has_steady_inputs() || flow.turbulence))
    entry["steady"].fail(
        "a flow cannot be held if it has buoyancy or turbulence, or if its boundaries or its force "
        "depend on t");
  if (flow.is_held && flow.model->has(Parameter::c1))
    entry["steady"].fail("a flow on D2Q13 cannot be held; use D2Q9");
  return flow;
}

}  // namespace advecta::internal
