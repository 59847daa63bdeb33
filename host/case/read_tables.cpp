// The section `tables`.
#include <fmt/format.h>

#include <fstream>

#include "case/sections.hpp"
#include "expression/interval.hpp"
#include "expression/tree.hpp"
#include "io/two_columns.hpp"
#include "yaml/yaml_text.hpp"

namespace advecta::internal {
namespace {

TwoColumns read_points(const Entry& entry) {
  TwoColumns table;
  for (const Entry& point : entry.is_list() ? entry.children() : std::vector<Entry>()) {
    const std::optional<Vector<double>> pair = point.vector(2);
    if (!pair) return {};
    if (!table.arguments.empty() && (*pair)[0] <= table.arguments.back()) {
      point.fail("the first numbers of the points must rise");
      return {};
    }
    table.arguments.push_back((*pair)[0]);
    table.values.push_back((*pair)[1]);
  }
  if (table.arguments.size() < 2)
    entry.fail("expected two points or more, such as [[0, 0], [1, 5]]");
  return table;
}

TwoColumns read_rows(const Entry& entry, InputFiles& files) {
  TwoColumns table;
  files.open(entry, [&](const std::filesystem::path& file) {
    constexpr std::uintmax_t most_bytes = 100 * most_table_rows;
    const std::uintmax_t bytes = std::filesystem::file_size(file);
    if (bytes > most_bytes) throw InputError("a table has at most 1 GB");
    std::string text(bytes, '\0');
    std::ifstream(file, std::ios::binary).read(text.data(), std::ssize(text));
    table = read_two_columns(plain_text(std::move(text), "its content"));
  });
  return table;
}

/// What a formula asks of a curve, unless that depends on the scalars.
ValueRange arguments_in(const Node& node, const TableView& curve, const Case& setup) {
  ValueRange range;
  for (const Node& operand : node.operands) range = range + arguments_in(operand, curve, setup);
  if (node.step.curve != curve || (node.uses & Node::state) != 0) return range;
  const TimeCase& time = setup.time;
  const double end =
      time.end.value_or(static_cast<double>(time.steps.value_or(0)) * time.step.value_or(0));
  return range + enclose(node.operands.front().expression(), [&](Variable variable) {
           return variable == Variable::t ? ValueRange{0, end} : range_in(setup.box, variable);
         });
}

}  // namespace

std::vector<NamedTable> read_tables(const Entry& section, Names& names, InputFiles& files) {
  std::vector<NamedTable> tables;
  if (!section.expect_map()) return tables;
  for (const Entry& entry : section.children()) {
    if (!is_free_name(entry, names) || !entry.expect_map({"file", "points", "periodic"})) continue;
    if (static_cast<bool>(entry["file"]) == static_cast<bool>(entry["points"]))
      entry.fail("give either 'file' or 'points'");
    TwoColumns rows =
        entry["points"] ? read_points(entry["points"]) : read_rows(entry["file"], files);
    if (rows.arguments.size() < 2) rows = {{0, 1}, {1, 1}};  // so that its formulas can be checked
    const bool is_periodic = entry["periodic"].choice({"false", "true"}) == 1;
    const auto table = std::make_shared<Table>(std::move(rows.arguments), rows.values, is_periodic);
    names.tables[entry.key()] = table->curve();
    const std::string lines =
        rows.first_line > 0 ? fmt::format(" (lines {} to {})", rows.first_line, rows.last_line)
                            : "";
    tables.push_back({table, entry.citation() + lines});
  }
  return tables;
}

void warn_beyond_tables(std::span<const Expression> formulas, Case& setup) {
  for (const auto& [table, citation] : setup.tables) {
    const TableView& curve = table->curve();
    const ValueRange own{curve.numbers[0], curve.numbers[curve.points - 1]};
    ValueRange asked;
    for (const Expression& formula : formulas)
      asked = asked + arguments_in(Node::of(formula), curve, setup);
    if (!curve.is_periodic && (asked + own).width() > own.width() * (1 + 1e-9))
      setup.file_warnings.push_back(
          fmt::format("{}: the table runs from {:g} to {:g}, and is used from {:g} to {:g}; "
                      "outside its range, its first or last value holds",
                      citation, own.least, own.most, asked.least, asked.most));
  }
}

}  // namespace advecta::internal
