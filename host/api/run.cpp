#include <fmt/format.h>

#include <ostream>

#include "api/conversions.hpp"
#include "results/stored_run.hpp"
#include "run/run_case.hpp"

namespace advecta {
namespace {

internal::Listener listener_for(std::ostream* log, internal::StopRequest& stop) {
  internal::Listener listener{.stop = &stop};
  if (log == nullptr) return listener;
  listener.display.write = [log](const std::string& text) { *log << text << std::flush; };
  listener.news = listener.remark = [log](const std::string& line) { *log << line << std::endl; };
  listener.warning = [log](const std::string& line) { *log << "warning: " << line << std::endl; };
  return listener;
}

/// Names may hold dots, so each key of an object is tried.
std::optional<double> number_at(const internal::Json& json, std::string_view key) {
  if (!json.is_object()) return std::nullopt;
  for (const auto& item : json.items()) {
    const internal::Json& value = item.value();
    if (key == item.key() && value.is_number()) return value.get<double>();
    if (key == item.key() && value.is_boolean()) return value.get<bool>() ? 1 : 0;
    if (!key.starts_with(item.key() + ".")) continue;
    if (const auto found = number_at(value, key.substr(item.key().size() + 1))) return found;
  }
  return std::nullopt;
}

}  // namespace

struct Result::State : internal::StoredRun {
  using StoredRun::StoredRun;
};

Result::Result(const Case& setup, const RunOptions& options) {
  const internal::RunRequest request{options.output, options.overwrite, options.force,
                                     options.restart};
  internal::StopRequest stop(options.should_stop);
  try {
    internal::Case parsed = internal::parse_case(setup.text_, setup.file_, setup.overrides_);
    const std::filesystem::path folder = request.directory(parsed);
    internal::run_case(std::move(parsed),
                       internal::Backend(internal::backend_name(options.backend)), request,
                       listener_for(options.log, stop));
    state_ = std::make_shared<State>(folder);
  } catch (const internal::Interrupted& interrupted) {
    throw Stopped(interrupted.message);
  } catch (const internal::Abandoned&) {
    throw Stopped("stopped during the set-up");
  }
}

Result run(const Case& setup, const RunOptions& options) {
  return {setup, options};
}

std::filesystem::path Result::directory() const {
  return state_->directory();
}

std::string Result::summary() const {
  return internal::to_text(state_->summary());
}

double Result::value(const std::string& key) const {
  if (const std::optional<double> found = number_at(state_->summary(), key)) return *found;
  std::string message = fmt::format("the summary has no number '{}'", key);
  for (const std::string& warning : warnings()) message += "\nwarning: " + warning;
  throw InputError(message);
}

std::vector<std::string> Result::warnings() const {
  return state_->summary().at("warnings");
}

std::map<std::string, std::vector<double>> Result::history() const {
  std::map<std::string, std::vector<double>> columns;
  for (const auto& [name, values] : state_->history()) columns[name] = values;
  return columns;
}

Field Result::field(const std::string& name) const {
  return internal::public_field(state_->last_field(name));
}

}  // namespace advecta
