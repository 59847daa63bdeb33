#include "cli/common.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "advecta/error.hpp"

namespace advecta::internal::cli {

Case load_case(const Options& options) {
  return read_case(options.case_file, options.overrides);
}

Backend choose_backend(const Options& options) {
  Backend backend(options.backend, *options.ranks);
  if (options.ranks->in_run().count > 1 && backend.type() == Backend::Type::reference) {
    throw InputError("the reference back end runs on one rank only");
  }
  // Their rows are padded differently, so they could not trade them.
  if (std::ranges::count(options.ranks->each(backend.type()), backend.type()) !=
      options.ranks->in_run().count) {
    throw BackendUnavailable("only some of the ranks have a GPU; add --backend cpu");
  }
  return backend;
}

Listener terminal(const Options& options) {
  Listener listener;
  if (!options.ranks->is_first()) return listener;
  listener.remark = [](const std::string& line) { fmt::print(stderr, "{}\n", line); };
  listener.warning = [](const std::string& line) { fmt::print(stderr, "warning: {}\n", line); };
  if (options.quiet) return listener;
  listener.news = listener.remark;
  listener.display = {[](const std::string& text) { std::fputs(text.c_str(), stderr); },
                      isatty(STDERR_FILENO) != 0};
  return listener;
}

Json& entry_of(Json& root, const PartPlan& part) {
  Json& scalars = root.emplace("scalars", Json::object()).first.value();
  return part.regime.model->kind == Kind::flow ? root["flow"] : scalars[part.name];
}

Json scheme_json(const Scheme& scheme) {
  Json json;
  if (scheme.by_cumulants) json["name"] = "cumulant";
  for (const UsualValue& usual : scheme.model->usual) {
    json[name_of(usual.parameter)] = scheme.parameters[usual.parameter];
  }
  for (const Group group : scheme.model->relaxed_groups)
    json["sigma"][name_of(group)] = scheme.sigma[group];
  return json;
}

}  // namespace advecta::internal::cli
