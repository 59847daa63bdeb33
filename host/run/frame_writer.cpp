#include "run/frame_writer.hpp"

#include <utility>

namespace advecta::internal {

void FrameWriter::start(Simulation& simulation) {
  finish();
  step_ = simulation.step();
  const std::vector<std::string>& names = simulation.plan().setup.output.fields;
  if (names.empty() || (!folder_.frames().empty() && folder_.frames().back().step == step_)) return;

  std::vector<NamedField> fields;
  arrays_.clear();
  for (const std::string& name : names) {
    fields.push_back({name, simulation.stored_field(name)});
    arrays_.push_back({name, fields.back().field.components(), fields.back().field.precision()});
  }
  writing_ = std::async(std::launch::async, [this, own = std::move(fields)]() mutable {
    folder_.write_frame(step_, std::exchange(own, {}));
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
