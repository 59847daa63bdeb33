#include "support/random_case.hpp"

#include "case/write_case.hpp"

namespace advecta::internal::test {
namespace {

/// Odd, prime and one cell thick, and a row of several vectors and several blocks.
std::string random_box(Random& random, int dimensions) {
  constexpr std::array lengths{1, 2, 3, 7, 8, 15, 16, 17, 33, 131};
  const Vector<int> cells{lengths.at(random.integer(0, 9)), random.integer(1, 7),
                          random.integer(1, 5)};
  return fmt::format("domain: {{cells: {}}}\ntime: {{steps: {}}}\n", yaml_list(cells, dimensions),
                     random.integer(1, 12));
}

std::string random_wave(Random& random, double size) {
  return fmt::format("'{} * sin({}*x + {}*y + {}*z + 1)'", size, random.real(0, 2),
                     random.real(0, 2), random.real(0, 2));
}

std::string random_waves(Random& random, int dimensions, double size) {
  Vector<std::string> waves;
  for (std::string& wave : waves) wave = random_wave(random, size);
  return yaml_list(waves, dimensions);
}

/// Half of the cases have none. The others have a solid, and any condition on the faces across the
/// axes that have a bit in `closed_axes`.
std::string random_boundaries(Random& random, const Model& model, bool walled, int closed_axes) {
  const int dimensions = model.dimensions;
  const auto condition = [&]() -> std::string {
    const int type = random.integer(0, model.kind == Kind::flow ? 4 : 5);
    if (model.kind == Kind::flow) {
      return std::array<std::string, 5>{
          "wall", "slip", "{pressure: 1e-3}",
          fmt::format("{{velocity: {}}}", yaml_list<double>({0, 0.02, 0}, dimensions)),
          fmt::format("{{velocity: {}}}", random_waves(random, dimensions, 0.02))}
          .at(type);
    }
    return std::array<std::string, 6>{
        "no_flux",
        "outflow",
        "[{where: x + y < 12, value: 0.5 * sin(x + y + t)}, "
        "{transfer: {rate: 0.2 + 0.1 * sin(t), ambient: 1}}]",
        "{flux: 0.01 * y}",
        "{transfer: {rate: 0.2, ambient: 1}}",
        "[{where: x + y < 3, value: 1}, {where: z < 2, type: outflow}]"}
        .at(type);
  };
  std::string text;
  for (int axis = 0; axis < dimensions && walled; ++axis) {
    if ((closed_axes >> axis) % 2 == 0) continue;
    for (const int side : {0, 1})
      text += fmt::format("{}: {}, ", surface_names.at(2 * axis + side), condition());
  }
  return fmt::format("boundaries: {{{}{}}}", text, walled ? "solid: " + condition() : "");
}

/// Half of them use the lean kernel, and half the link form. `flow` is the scheme of a flow that
/// carries the scalar.
std::string random_scalar(Random& random, const Model& model, bool walled, int closed_axes,
                          const Scheme* flow = nullptr) {
  Scheme scheme = random.scheme(model);
  const bool on_links = random.integer(0, 1) == 1;
  if (on_links && flow != nullptr && flow->model->lattice == model.lattice) {
    for (const Parameter p : {Parameter::alpha, Parameter::beta})
      scheme.parameters[p] = flow->parameters[p];
  }
  if (random.integer(0, 1) == 1) {  // two rates have kernels of their own
    for (const Group group : model.relaxed_groups)
      scheme.sigma[group] = scheme.sigma[model.is_odd(group) ? Group::flux : Group::stress];
  }
  std::string velocity = yaml_list(random.velocity(model.dimensions, 0.08), model.dimensions);
  std::string extras;
  if (random.integer(0, 1) == 1) {
    if (random.integer(0, 2) > 0) velocity = random_waves(random, model.dimensions, 0.05);
    extras = fmt::format(", decay: 0.01, source: {}",
                         random.integer(0, 1) == 1 ? random_wave(random, 0.02) : "0.01");
  }
  extras += ", " + random_boundaries(random, model, walled, closed_axes);
  if (on_links)
    extras += fmt::format(", divergence_free: true, bounds: {}",
                          random.integer(0, 3) > 0 ? "auto" : "none");
  return fmt::format(
      "{{lattice: {}, diffusivity: {}, scheme: {}, velocity: {}, initial: {}, start: {}{}}}",
      model.lattice, scheme.transport(), scheme_yaml(scheme), flow != nullptr ? "flow" : velocity,
      random_wave(random, 1), start_names.at(random.integer(0, 1)), extras);
}

std::string random_flow(Random& random, const Model& model, bool walled, int closed_axes) {
  const bool by_cumulants = model.lattice != "D2Q13" && random.integer(0, 2) == 0;
  Scheme scheme = by_cumulants ? Scheme::bgk(model, random.integer(0, 1) == 1 ? 1e-5 : 0.05)
                               : random.scheme(model);
  scheme.by_cumulants = by_cumulants;
  const int dimensions = model.dimensions;
  std::string text = fmt::format(
      "flow:\n  lattice: {}\n  viscosity: {}\n  scheme: {}\n  initial: {{velocity: {}, pressure: "
      "{}}}\n",
      model.lattice, scheme.transport(), scheme_yaml(scheme),
      random_waves(random, dimensions, 0.05), random_wave(random, 0.003));
  const std::string boundaries = random_boundaries(random, model, walled, closed_axes);
  text += fmt::format("  {}\n", boundaries);
  const int coupling = random.integer(0, 3);
  if (coupling % 2 == 1)
    text += fmt::format("  force: {}\n", yaml_list(random.velocity(dimensions, 1e-3), dimensions));
  if (coupling < 2) return text;
  const Model& scalar = find_model(Kind::scalar, dimensions == 2 ? "D2Q9"
                                                 : coupling == 2 ? "D3Q7"
                                                                 : "D3Q19");
  const std::string acceleration = yaml_list(random.velocity(dimensions, 1e-3), dimensions);
  const std::string first = random_scalar(random, scalar, walled, closed_axes, &scheme);
  return text + fmt::format(
                    "  buoyancy: {{scalar: b, acceleration: {}, reference: 0.2}}\nscalars: {{a: "
                    "{}, b: {}}}\n",
                    acceleration, first,
                    random_scalar(random, scalar, walled, closed_axes, &scheme));
}

}  // namespace

std::string random_case(Random& random, const Model& model) {
  std::string box = random_box(random, model.dimensions);
  const bool walled = model.lattice != "D2Q13" && random.integer(0, 1) == 1;
  const int closed_axes = std::min(7, random.integer(0, 9));
  if (walled)
    box += "geometry: {formula: sin(3*x + 5*y*y + 7*z) > 0.6 && x > 1 || (x > 15 && x < 64)}\n";
  return box + (model.kind == Kind::flow
                    ? random_flow(random, model, walled, closed_axes)
                    : fmt::format("scalars: {{dye: {}}}\n",
                                  random_scalar(random, model, walled, closed_axes)));
}

}  // namespace advecta::internal::test
