#include "run/frame_writer.hpp"

#include <utility>

namespace advecta::internal {

void FrameWriter::start(Simulation& simulation,
                        const std::function<std::vector<NamedField>()>& more) {
  finish();
  step_ = simulation.step();
  std::vector<std::string> names = simulation.plan().setup().output.fields;
  if (names.empty() || (!folder_.frames().empty() && folder_.frames().back().step == step_)) return;

  std::vector<LaterField> pending;
  for (const std::string& name : names) {
    std::optional<Field> held =
        flow_ != nullptr ? flow_->field(name, simulation.plan().setup()) : std::nullopt;
    pending.push_back(held
                          ? later([field = std::move(*held)]() mutable { return std::move(field); })
                          : simulation.later_field(name));
    if (!simulation.solver().fetches_beside_steps()) pending.back().wait();
  }
  for (NamedField& added : more()) {
    if (std::ranges::count(names, added.name) > 0) continue;
    names.push_back(added.name);
    pending.push_back(
        later([field = std::move(added.field)]() mutable { return std::move(field); }));
  }
  writing_ = std::async(std::launch::async, [this, names, own = std::move(pending)]() mutable {
    std::vector<NamedField> fields;
    arrays_.clear();
    for (std::size_t i = 0; i < names.size(); ++i) {
      const Field& field = fields.emplace_back(NamedField{names[i], own[i].get()}).field;
      arrays_.push_back({names[i], field.components(), field.precision()});
    }
    folder_.write_frame(step_, std::move(fields));
  });
}

bool FrameWriter::is_busy() const {
  return writing_.valid() &&
         writing_.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
}

void FrameWriter::finish() {
  if (!writing_.valid()) return;
  writing_.get();
  folder_.list_frame(step_, arrays_);
}

}  // namespace advecta::internal
