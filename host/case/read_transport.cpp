// The sections `scalars` and `flow`.
#include <fmt/format.h>

#include <algorithm>

#include "case/sections.hpp"

namespace advecta {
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

void read_common(const Entry& entry, Kind kind, int dimensions, TransportCase& out) {
  out.name = entry.key();
  out.model = read_lattice(entry["lattice"], kind, dimensions);
  out.transport = entry.required(kind == Kind::flow ? "viscosity" : "diffusivity")
                      .number(Sign::positive)
                      .value_or(1);
  // A scheme's keys depend on the lattice, and the default lattice on the domain.
  if (out.model != nullptr && (dimensions != 0 || entry["lattice"] || !entry["scheme"].is_map())) {
    out.scheme = read_scheme(entry["scheme"], *out.model);
  }
  out.scheme_origin = entry["scheme"].origin();
  out.start = entry["start"].choice_of<Start>(start_names).value_or(Start::consistent);
}

VectorProfile read_velocity(const Entry& entry, int dimensions) {
  VectorProfile velocity;
  const std::vector<Entry> items = entry.per_axis(dimensions).value_or(std::vector<Entry>{});
  for (std::size_t axis = 0; axis < items.size(); ++axis) {
    velocity[axis] = items[axis].profile().value_or(Profile());
  }
  return velocity;
}

Gaussian read_gaussian(const Entry& entry, int dimensions) {
  return {entry.required("center").vector(dimensions).value_or(Vector<double>{}),
          entry.required("radius").number(Sign::positive).value_or(1),
          entry["amplitude"].number().value_or(1)};
}

Vortex read_vortex(const Entry& entry, int dimensions) {
  entry.expect_map({"center", "radius", "amplitude", "axis"});
  entry.required("amplitude");
  const int axis = entry["axis"].choice({"x", "y", "z"}).value_or(2);
  if (dimensions == 2 && axis != 2) entry["axis"].fail("a 2-D vortex turns around z");
  return {read_gaussian(entry, dimensions), axis};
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

ScalarCase read_scalar(const Entry& entry, int dimensions) {
  ScalarCase scalar;
  check_name(entry);
  entry.expect_map(
      {"lattice", "diffusivity", "velocity", "scheme", "initial", "start", "source", "decay"});
  read_common(entry, Kind::scalar, dimensions, scalar);

  if (entry["velocity"].is_word("flow")) {
    scalar.carrier = Carrier::flow;
  } else {
    scalar.velocity = read_velocity(entry["velocity"], dimensions);
    scalar.carrier = constant_of(scalar.velocity) ? Carrier::uniform : Carrier::field;
  }

  const Entry initial = entry["initial"];
  if (initial.is_map()) {
    initial.expect_map({"gaussian"});
    initial["gaussian"].expect_map({"center", "radius", "amplitude"});
    scalar.initial = read_gaussian(initial.required("gaussian"), dimensions);
  } else {
    scalar.initial = initial.profile().value_or(Profile());
  }
  scalar.source = entry["source"].profile().value_or(Profile());
  scalar.decay = entry["decay"].number(Sign::not_negative).value_or(0);
  return scalar;
}

FlowCase read_flow(const Entry& entry, int dimensions, const std::vector<ScalarCase>& scalars) {
  FlowCase flow;
  entry.expect_map({"lattice", "viscosity", "scheme", "initial", "start", "force", "buoyancy"});
  read_common(entry, Kind::flow, dimensions, flow);

  const Entry initial = entry["initial"];
  initial.expect_map({"velocity", "density", "pressure", "vortex"});
  flow.velocity = read_velocity(initial["velocity"], dimensions);
  flow.density = initial["density"].profile().value_or(Profile(1));
  if (flow.density.constant().value_or(1) <= 0) initial["density"].fail("must be greater than zero");
  flow.pressure = initial["pressure"].profile().value_or(Profile());
  if (const Entry vortex = initial["vortex"]) {
    for (const Entry& item : vortex.is_list() ? vortex.children() : std::vector{vortex}) {
      flow.vortices.push_back(read_vortex(item, dimensions));
    }
  }

  flow.force = entry["force"].vector(dimensions).value_or(Vector<double>{});
  if (const Entry buoyancy = entry["buoyancy"];
      buoyancy.expect_map({"scalar", "acceleration", "reference"})) {
    Words names;
    for (const ScalarCase& scalar : scalars) names.push_back(scalar.name);
    flow.buoyancy = {
        buoyancy.required("scalar").choice(names).value_or(0),
        buoyancy.required("acceleration").vector(dimensions).value_or(Vector<double>{}),
        buoyancy["reference"].number().value_or(0)};
  }
  return flow;
}

}  // namespace advecta
