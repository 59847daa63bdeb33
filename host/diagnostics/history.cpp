#include "diagnostics/history.hpp"

#include <algorithm>
#include <utility>

namespace advecta::internal {

Record History::add(const Simulation& simulation, std::vector<PartRecord> records) {
  if (std::exchange(last_step, simulation.step()) != simulation.step()) last = std::move(records);
  given.resize(last.size());
  seen.resize(last.size());
  Record row{{"step", static_cast<double>(last_step)}, {"time", simulation.time()}};
  for (int part = 0; part < std::ssize(last); ++part) {
    const PartRecord& record = last[part];
    for (const auto& [key, value] : record.values) row.emplace_back(record.name + "." + key, value);
    if (simulation.plan().scalar_of_part(part) == nullptr) continue;
    ValueRange& range = (last_step == 0 ? given : seen)[part];
    range = range + ValueRange{record["min"], record["max"]};
  }
  return row;
}

void History::keep_columns(std::vector<PartRecord>& records) const {
  for (std::size_t part = 0; part < records.size(); ++part) {
    std::erase_if(records[part].values, [&](const auto& entry) {
      return std::ranges::count(last[part].values, entry.first, &Record::value_type::first) == 0;
    });
  }
}

void History::note_boundary_values(const Simulation& simulation) {
  for (int part = 0; part < std::ssize(given); ++part) {
    if (const LinkBuilder* boundary = simulation.boundary(part)) {
      given[part] = given[part] + simulation.plan().grid().ranks().sum(boundary->given_values());
    }
  }
}

}  // namespace advecta::internal
