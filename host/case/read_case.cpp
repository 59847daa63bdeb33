#include <fmt/format.h>

#include <algorithm>

#include "case/sections.hpp"
#include "core/vectors.hpp"

namespace advecta::internal {
namespace {

/// A constant may use those before it.
void read_constants(const Entry& section, Names& names) {
  if (!section.expect_map()) return;
  for (const Entry& entry : section.children()) {
    if (!is_free_name(entry, names)) continue;
    const double value = entry.number().value_or(1);
    names.constants[entry.key()] = value;
  }
}

/// What lies outside the mesh of a velocity is solid.
void add_outside(const InputFiles::Meshes& meshes, std::optional<Geometry>& geometry) {
  if (!geometry)
    geometry = {
        .citation = meshes.front().first, .solid = std::make_shared<Solid>(), .is_implied = true};
  Solid walls = *geometry->solid;
  for (const auto& [citation, mesh] : meshes)
    std::ranges::transform(walls.closes_box, mesh->facts().is_closed, walls.closes_box.begin(),
                           std::logical_or());
  geometry->solid = std::make_shared<Solid>(std::move(walls));
  geometry->fill = [meshes, given = geometry->fill](const Grid& grid) {
    SolidMask solid = given ? given(grid) : SolidMask(cell_count(grid.cells));
    for (const auto& [citation, mesh] : meshes)
      std::ranges::transform(solid, mesh->outside(grid), solid.begin(), std::bit_or());
    return solid;
  };
}

TimeCase read_time(const Entry& entry, bool given_lengths) {
  TimeCase time;
  time.citation = entry.citation();
  if (!entry.expect_map({"steps", "end", "until_steady", "step", "method"})) return time;
  time.is_plain = entry["method"].choice(Words{"auto", "plain"}) == 1;
  time.steps = entry["steps"].integer(0);
  time.end = entry["end"].number(Sign::not_negative);
  time.until_steady = entry["until_steady"].number(Sign::positive);
  time.step = entry["step"].number(Sign::positive);
  if (!time.step && !given_lengths) time.step = 1;
  if (entry["steps"] && entry["end"]) entry["end"].fail("give either 'steps' or 'end', not both");
  if (!entry["steps"] && !entry["end"] && !entry["until_steady"]) {
    entry.fail("say how long to run, with 'steps', 'end' or 'until_steady'");
  }
  return time;
}

std::vector<Probe> read_probes(const Entry& entry, const Grid& grid) {
  std::vector<Probe> probes;
  if (!entry.expect_map()) return probes;
  for (const Entry& item : entry.children()) {
    probes.push_back({item.key(), read_point(item, grid), item.citation()});
  }
  return probes;
}

std::vector<Plane> read_planes(const Entry& entry, const Grid& grid) {
  std::vector<Plane> planes;
  if (!entry.expect_map()) return planes;
  for (const Entry& item : entry.children()) {
    item.expect_map({"at", "normal"});
    const Vector<double> normal =
        item.required("normal").vector(grid.dimensions).value_or(Vector<double>{1});
    if (!std::isnormal(length_of(normal))) item["normal"].fail("it must not be zero");
    planes.push_back(
        {item.key(), read_point(item.required("at"), grid), direction_of(normal), item.citation()});
  }
  return planes;
}

std::optional<double> read_averages(const Entry& entry, const TimeCase& time) {
  if (!entry.expect_map({"from"})) return std::nullopt;
  const double from = entry["from"].number(Sign::not_negative).value_or(0);
  if (from > time.end.value_or(INFINITY)) entry["from"].fail("it lies after time.end");
  return from;
}

std::vector<double> read_times(const Entry& entry, const TimeCase& time) {
  std::vector<double> times;
  if (!entry) return times;
  if (!entry.is_list()) {
    entry.fail("expected a list of times, such as [1, 2, 5]");
    return times;
  }
  for (const Entry& item : entry.children()) {
    const std::optional<double> value = item.number(Sign::not_negative);
    if (!value) continue;
    if (!times.empty() && *value <= times.back()) item.fail("the times must increase");
    if (*value > time.end.value_or(INFINITY) * (1 + 1e-9)) item.fail("it lies after time.end");
    times.push_back(*value);
  }
  return times;
}

OutputCase read_output(const Entry& entry, const Case& setup) {
  entry.expect_map({"directory", "every", "interval", "times", "history_every", "history_interval",
                    "fields", "probes", "planes", "averages"});
  OutputCase output;
  output.directory = entry["directory"].text().value_or(setup.name + ".out");
  output.every = entry["every"].integer(1).value_or(0);

  output.history_every = entry["history_every"].integer(1).value_or(0);
  output.interval = entry["interval"].number(Sign::positive).value_or(0);
  output.history_interval = entry["history_interval"].number(Sign::positive).value_or(0);
  output.times = read_times(entry["times"], setup.time);
  output.probes = read_probes(entry["probes"], setup.box);
  output.planes = read_planes(entry["planes"], setup.box);
  output.averages_from = read_averages(entry["averages"], setup.time);

  Words available = setup.field_names();
  if (setup.flow)
    available.insert(available.end(), further_field_names.begin(), further_field_names.end());
  const Entry fields = entry["fields"];
  if (!fields) {
    output.fields = setup.field_names();
  } else if (!fields.is_list()) {
    fields.fail("expected a list of names, such as [dye]");
  } else {
    for (const Entry& item : fields.children()) {
      const std::optional<int> index = item.choice(available);
      if (index && std::ranges::count(output.fields, available[*index]) == 0) {
        output.fields.push_back(available[*index]);
      }
    }
  }
  return output;
}

}  // namespace

bool is_free_name(const Entry& entry, const Names& names) {
  const std::string& name = entry.key();
  if (!is_identifier(name)) {
    entry.fail("this name may have only letters, digits and underscores, and no digit first");
  } else if (is_built_in(name) || std::ranges::count(names.scalars, name) > 0 ||
             names.tables.contains(name)) {
    entry.fail("a formula knows this name already; choose another");
  } else {
    return true;
  }
  return false;
}

std::vector<std::string> Case::field_names() const {
  std::vector<std::string> names;
  for (const ScalarCase& scalar : scalars) names.push_back(scalar.name);
  if (flow) names.insert(names.end(), flow_field_names.begin(), flow_field_names.end());
  if (geometry) names.emplace_back("solid");
  return names;
}

bool ScalarCase::has_unsteady_source() const {
  const auto reacts_in_time = [](const Condition& c) {
    return c.reaction() != nullptr && c.reaction()->uses(Variable::t);
  };
  return source.is_unsteady() || (reaction && reaction->uses(Variable::t)) ||
         boundaries.any_condition(reacts_in_time) ||
         std::ranges::any_of(injections, &Profile::is_unsteady, &Injection::rate);
}

bool Case::is_unsteady() const {
  if (flow && (flow->boundaries.is_unsteady() ||
               (flow->varying_force && internal::is_unsteady(*flow->varying_force))))
    return true;
  return std::ranges::any_of(scalars, [](const ScalarCase& scalar) {
    return scalar.velocity.is_unsteady() || scalar.has_unsteady_source() ||
           scalar.boundaries.is_unsteady();
  });
}

Case parse_case(const std::string& text, const std::filesystem::path& file,
                std::span<const std::string> overrides, const HeldArrays& arrays,
                bool follows_release_1, bool reads_files_literally, bool follows_release_2) {
  Document document(text, file, overrides);
  const Entry root(document);
  root.expect_map({"domain", "time", "precision", "scalars", "flow", "geometry", "output",
                   "checkpoint", "constants", "tables", "start_from"});

  Case setup;
  setup.name = file.empty() ? "case" : file.stem().string();
  setup.arrays = arrays;
  InputFiles files(file, arrays, reads_files_literally, follows_release_2);
  Names& names = document.names();
  for (const Entry& scalar : root["scalars"].children()) names.scalars.push_back(scalar.key());
  setup.tables = read_tables(root["tables"], names, files);
  read_constants(root["constants"], names);
  setup.follows_release_2 = follows_release_2;
  setup.reads_files_literally = reads_files_literally;
  setup.follows_release_1 = follows_release_1;
  GeometrySource geometry = read_geometry(root["geometry"], files);
  if (geometry.flat_patches) geometry.solid.closes_box.fill(!root["domain"]["cells"]);
  if (follows_release_1) {
    geometry.solid.is_curved = false;
    geometry.solid.closes_box = {};
    if (geometry.grid) geometry.grid->ends_in_fluid = false;
  }
  const std::optional<FileGrid> suggested =
      geometry.grid ? geometry.grid : files.first_field_grid(root);
  bool given_lengths = false;
  if (!suggested && files.any_failed() && !root["domain"]["cells"]) {
    setup.box.dimensions = 0;  // the file that failed would have given them
  } else {
    setup.box =
        read_domain(suggested ? root["domain"] : root.required("domain"), suggested, given_lengths);
  }
  if (geometry.check) geometry.check(setup.box);
  if (root["geometry"])
    setup.geometry = {geometry.fill,
                      root["geometry"].citation(),
                      std::make_shared<Solid>(std::move(geometry.solid)),
                      geometry.flat_patches,
                      geometry.grid && geometry.grid->ends_in_fluid,
                      geometry.labels,
                      false,
                      geometry.warnings};
  if (const auto meshes = files.meshes_of_velocities(root); !meshes.empty())
    add_outside(meshes, setup.geometry);
  setup.time = read_time(root.required("time"), given_lengths);
  setup.precision =
      root["precision"].choice_of<Precision>(precision_names).value_or(Precision::float32);

  if (root["scalars"].expect_map()) {
    for (const Entry& entry : root["scalars"].children()) {
      setup.scalars.push_back(read_scalar(entry, setup, files));
      if (setup.scalars.back().velocity.is_from_flow() && !root["flow"]) {
        entry["velocity"].fail("the case has no 'flow' to carry this scalar");
      }
    }
  }
  if (root["flow"]) setup.flow = read_flow(root["flow"], setup, files);
  if (const Entry permeability = root["flow"]["permeability"]) {
    read_permeability(permeability, names, files, setup);
    // What passes a tight cell is a small difference of large populations.
    if (!root["precision"]) setup.precision = Precision::float64;
    const auto is_carried = [](const ScalarCase& scalar) { return scalar.velocity.is_from_flow(); };
    if (!setup.flow->is_held && !setup.time.until_steady &&
        std::ranges::any_of(setup.scalars, is_carried))
      permeability.fail(
          "such a flow carries scalars only while it is held; give it 'steady: true'");
    const Model* model = setup.flow.value().model;
    if (model != nullptr && model->has(Parameter::c1))
      permeability.fail("D2Q13 takes no porous matter; use D2Q9");
  }
  for (int i = 0; i < std::ssize(setup.scalars); ++i)
    setup.scalars[i].index = i + (setup.flow ? 1 : 0);
  if (setup.scalars.empty() && !setup.flow) {
    root.fail("there is nothing to simulate; add 'scalars' or 'flow'");
  }
  // A step of one may be too long for a reaction, or too short for the slowest material.
  const auto is_demanding = [](const ScalarCase& s) { return s.reacts() || s.material_request; };
  if (!root["time"]["step"] && !setup.time.steps && !setup.time.end &&
      std::ranges::any_of(setup.scalars, is_demanding))
    setup.time.step.reset();
  take_over(root["start_from"], document.root(), files, setup);
  setup.output = read_output(root["output"], setup);
  root["checkpoint"].expect_map({"every"});
  setup.checkpoint_every = root["checkpoint"].required("every").integer(1).value_or(0);

  document.throw_if_any();
  setup.input_files = files.paths();
  setup.file_reports = files.reports();
  setup.file_warnings = files.warnings();
  warn_beyond_tables(document.formulas(), setup);
  setup.document = YAML::Dump(document.root());
  return setup;
}

Case read_case(const std::filesystem::path& file, std::span<const std::string> overrides) {
  return parse_case(read_case_text(file), file, overrides);
}

}  // namespace advecta::internal
