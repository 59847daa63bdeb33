#include <fmt/format.h>

#include <algorithm>

#include "case/sections.hpp"

namespace advecta {
namespace {

/// Far beyond any memory, and low enough that no count of bytes overflows.
constexpr Index most_cells_on_an_axis = Index{1} << 30;
constexpr double most_cells = 1e14;

/// Leaves the dimensions at zero if the cells cannot be read.
Grid read_domain(const Entry& entry) {
  entry.expect_map({"cells", "spacing", "origin"});
  Grid grid{0};
  if (const auto cells = entry.required("cells").per_axis(0)) {
    grid.dimensions = static_cast<int>(cells->size());
    double count = 1;
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      grid.cells[axis] =
          static_cast<int>((*cells)[axis].integer(1, most_cells_on_an_axis).value_or(1));
      count *= grid.cells[axis];
    }
    if (count > most_cells) {
      entry["cells"].fail(fmt::format("{:.3g} cells fit in no memory; the limit is {:g}", count,
                                      most_cells));
    }
  }
  grid.spacing = entry["spacing"].number(Sign::positive).value_or(1);
  grid.origin = entry["origin"].vector(grid.dimensions).value_or(Vector<double>{});
  return grid;
}

TimeCase read_time(const Entry& entry, bool has_spacing) {
  TimeCase time;
  time.origin = entry.origin();
  if (!entry.expect_map({"steps", "end", "step"})) return time;
  time.steps = entry["steps"].integer(0);
  time.end = entry["end"].number(Sign::not_negative);
  time.step = entry["step"].number(Sign::positive);
  if (!time.step && !has_spacing) time.step = 1;
  if (entry["steps"] && entry["end"]) entry["end"].fail("give either 'steps' or 'end', not both");
  if (!entry["steps"] && !entry["end"]) entry.fail("say how long to run, with 'steps' or 'end'");
  return time;
}

OutputCase read_output(const Entry& entry, const Case& setup) {
  entry.expect_map({"directory", "every", "fields"});
  OutputCase output;
  output.directory = entry["directory"].text().value_or(setup.name + ".out");
  output.every = entry["every"].integer(1).value_or(0);

  Words available;
  for (const ScalarCase& scalar : setup.scalars) available.push_back(scalar.name);
  if (setup.flow) available.insert(available.end(), flow_field_names.begin(), flow_field_names.end());
  const Entry fields = entry["fields"];
  if (!fields) {
    output.fields = available;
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

Case parse_case(const std::string& text, const std::filesystem::path& file,
                std::span<const std::string> overrides) {
  Document document(text, file, overrides);
  const Entry root(document);
  root.expect_map({"domain", "time", "precision", "scalars", "flow", "output"});

  Case setup;
  setup.name = file.stem().string();
  setup.input_files = {file};
  setup.grid = read_domain(root.required("domain"));
  setup.time = read_time(root.required("time"), static_cast<bool>(root["domain"]["spacing"]));
  setup.precision =
      root["precision"].choice_of<Precision>(precision_names).value_or(Precision::float32);

  if (root["scalars"].expect_map()) {
    for (const Entry& entry : root["scalars"].children()) {
      setup.scalars.push_back(read_scalar(entry, setup.grid.dimensions));
      if (setup.scalars.back().carrier == Carrier::flow && !root["flow"]) {
        entry["velocity"].fail("the case has no 'flow' to carry this scalar");
      }
    }
  }
  if (root["flow"]) setup.flow = read_flow(root["flow"], setup.grid.dimensions, setup.scalars);
  if (setup.scalars.empty() && !setup.flow) {
    root.fail("there is nothing to simulate; add 'scalars' or 'flow'");
  }
  setup.output = read_output(root["output"], setup);

  document.throw_if_any();
  setup.document = YAML::Dump(document.root());
  return setup;
}

Case read_case(const std::filesystem::path& file, std::span<const std::string> overrides) {
  return parse_case(read_case_text(file), file, overrides);
}

}  // namespace advecta
