// The keys here are part of the checkpoint's format. A new one needs a default for the files that
// lack it, and any other change a new version.
#include "run/run_state.hpp"

#include <cmath>

namespace advecta::internal {

// JSON has no infinities, so an empty range is null, and an open end is the largest number.
void to_json(Json& json, const ValueRange& range) {
  constexpr double most = std::numeric_limits<double>::max();
  json = range.least <= range.most ? Json{std::max(range.least, -most), std::min(range.most, most)}
                                   : Json();
}

void from_json(const Json& json, ValueRange& range) {
  const auto end = [](double x) {
    return std::abs(x) == std::numeric_limits<double>::max() ? x * INFINITY : x;
  };
  range = json.is_null() ? ValueRange{} : ValueRange{end(json.at(0)), end(json.at(1))};
}

namespace {

Json records_json(const std::vector<PartRecord>& records) {
  Json json = Json::object();
  for (const auto& [name, values] : records) {
    for (const auto& [key, value] : values) json[name][key] = value;
  }
  return json;
}

std::vector<PartRecord> records_from(const Json& json) {
  std::vector<PartRecord> records;
  for (const auto& [name, values] : json.items()) {
    Record& record = records.emplace_back(PartRecord{name, {}}).values;
    for (const auto& [key, value] : values.items()) record.emplace_back(key, value.get<double>());
  }
  return records;
}

Index count_from(const Json& json, Index least = 0) {
  constexpr Index most = Index{1} << 53;
  if (!json.is_number_integer() || json.get<Index>() < least || json.get<Index>() > most) {
    throw std::out_of_range("a count is out of range");
  }
  return json.get<Index>();
}

std::uint64_t word_from(const Json& json) {
  if (!json.is_number_unsigned()) throw std::out_of_range("a length or a checksum is out of range");
  return json.get<std::uint64_t>();
}

Json form_json(const ScalarForm& form) {
  return {{"on_links", form.on_links},
          {"bounded", form.bounded},
          {"reach", form.reach},
          {"margin", form.margin},
          {"background", form.background},
          {"magnitude", form.magnitude},
          {"following_sigma", form.following_sigma}};
}

ScalarForm form_from(const Json& json) {
  return {json.at("on_links"),
          json.at("bounded"),
          json.at("reach"),
          json.at("margin"),
          json.at("background"),
          json.at("magnitude"),
          json.value("following_sigma", 0.0)};
}

RunState state_from(const Json& json, int version) {
  RunState state;
  state.step = count_from(json.at("step"));
  json.at("given_case").get_to(state.given_case);
  json.at("written_case").get_to(state.written_case);
  json.at("time_step").get_to(state.time_step);
  json.at("schemes").get_to(state.schemes);
  const auto method = std::ranges::find(method_names, json.value("method", std::string("plain")));
  if (method == method_names.end()) throw std::out_of_range("its method is unknown");
  state.method = Method{static_cast<int>(method - method_names.begin())};
  state.work = {count_from(json.value("lattice_steps", json.at("step"))),
                json.value("sweeps", 0.0)};
  state.fallback = json.value("fallback", "");
  state.may_shorten_step = json.value("may_shorten_step", false);
  json.value("earlier_tries", Json::array()).get_to(state.earlier_tries);
  state.is_incompressible = json.value("is_incompressible", false);
  state.awaits_steady_flow = json.value("awaits_steady_flow", false);
  for (const Json& sums : json.value("mixing", Json::array()))
    state.mixing.push_back({sums.at(0), sums.at(1), sums.at(2), sums.at(3)});
  state.held_flow = json.value("held_flow", Json());
  if (const Json& held = state.held_flow; !held.is_null()) {
    if (!held.at("steady").is_boolean() || !held.at("flow").is_object() ||
        !held.at("density").is_number() || !held.at("pressure_unit").is_number())
      throw std::out_of_range("its held flow has no results");
    held.at("warnings").get<std::vector<std::string>>();
    held.at("row").get<std::map<std::string, double>>();
  }
  if (version == 1) {
    state.forms.resize(state.schemes.size());  // all were plain
    state.follows_release_1 = true;
  } else {
    json.at("follows_release_1").get_to(state.follows_release_1);
    state.reads_files_literally = json.value("reads_files_literally", true);
    state.follows_release_2 = json.value("follows_release_2", true);
    json.at("fits_inlets").get_to(state.fits_inlets);
    json.at("density_peak").get_to(state.density_peak);
    state.earlier = {json.at("earlier").at(0), json.at("earlier").at(1)};
    json.at("imbalances").get_to(state.imbalances);
    json.at("lattices").get_to(state.lattices);
    for (const Json& form : json.at("forms")) state.forms.push_back(form_from(form));
  }
  state.records = records_from(json.at("records"));

  const Json& history = json.at("history");
  state.output = {word_from(history.at("bytes")), word_from(history.at("checksum")), {}};
  for (const Json& frame : json.at("frames"))
    state.output.frames.push_back({count_from(frame.at(0)), frame.at(1)});
  state.history = {count_from(history.at("last_step"), -1), records_from(history.at("last")),
                   history.at("given"), history.at("seen")};
  if (const Json& steady = json.at("steady"); !steady.is_null()) {
    state.steady = {steady.at("tolerance"), count_from(steady.at("last_look")),
                    count_from(steady.at("window"), 1), 0,
                    std::vector<SteadyWatch::Trend>(state.schemes.size())};
    // Version 1 judged by other measures, so its watch starts again.
    if (version == 1) return state;
    state.steady->passes = static_cast<int>(std::min<Index>(count_from(steady.at("passes")), 2));
    state.steady->trends.clear();
    for (const Json& trend : steady.at("trends"))
      state.steady->trends.push_back({trend.at(0), trend.at(1), trend.at(2)});
  }
  return state;
}

bool is_consistent(const RunState& state, bool has_arrays) {
  const std::size_t parts = state.schemes.size();
  const History& history = state.history;
  if (!(state.time_step > 0) || state.forms.size() != parts) return false;
  for (const std::size_t count :
       {state.lattices.size(), state.earlier.older.size(), state.earlier.newer.size(),
        state.imbalances.size(), state.mixing.size()}) {
    if (count != 0 && count != parts) return false;
  }
  if (state.earlier.older.size() > state.earlier.newer.size()) return false;
  if (!has_arrays)
    return state.step == 0 && state.output.history_bytes == 0 && history.last.empty() &&
           history.given.empty() && history.last_step < 0 && !state.steady;
  return state.records.size() == parts && history.last.size() == parts &&
         history.given.size() == parts && history.seen.size() == parts &&

         (!state.steady || (state.steady->trends.size() == parts &&
                            state.steady->last_look + state.steady->window > state.step));
}

}  // namespace

std::string describe(const RunState& state) {
  Json frames = Json::array();
  for (const auto& [step, in_pieces] : state.output.frames) frames.push_back({step, in_pieces});
  Json forms = Json::array();
  for (const ScalarForm& form : state.forms) forms.push_back(form_json(form));
  Json mixing = Json::array();
  for (const auto& [explained, destroyed, noise, steep] : state.mixing)
    mixing.push_back({explained, destroyed, noise, steep});
  Json steady;
  if (state.steady) {
    Json trends = Json::array();
    for (const auto& [rate, total, widest] : state.steady->trends)
      trends.push_back({rate, total, widest});
    steady = {{"tolerance", state.steady->tolerance},
              {"last_look", state.steady->last_look},
              {"window", state.steady->window},
              {"passes", state.steady->passes},
              {"trends", trends}};
  }
  const Json json{{"step", state.step},
                  {"given_case", state.given_case},
                  {"written_case", state.written_case},
                  {"time_step", state.time_step},
                  {"method", name_of(state.method)},
                  {"lattice_steps", state.work.steps},
                  {"sweeps", state.work.sweeps},
                  {"fallback", state.fallback},
                  {"may_shorten_step", state.may_shorten_step},
                  {"earlier_tries", state.earlier_tries},
                  {"awaits_steady_flow", state.awaits_steady_flow},
                  {"mixing", mixing},
                  {"held_flow", state.held_flow},
                  {"schemes", state.schemes},
                  {"lattices", state.lattices},
                  {"forms", forms},
                  {"earlier", Json::array({state.earlier.older, state.earlier.newer})},
                  {"imbalances", state.imbalances},
                  {"follows_release_1", state.follows_release_1},
                  {"reads_files_literally", state.reads_files_literally},
                  {"follows_release_2", state.follows_release_2},
                  {"fits_inlets", state.fits_inlets},
                  {"is_incompressible", state.is_incompressible},
                  {"density_peak", state.density_peak},
                  {"records", records_json(state.records)},
                  {"frames", frames},
                  {"history",
                   {{"bytes", state.output.history_bytes},
                    {"checksum", state.output.history_checksum},
                    {"last_step", state.history.last_step},
                    {"last", records_json(state.history.last)},
                    {"given", state.history.given},
                    {"seen", state.history.seen}}},
                  {"steady", steady}};
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

RunState read_run_state(const CheckpointReader& checkpoint) {
  RunState state;
  try {
    state = state_from(parse_json(checkpoint.header().description), checkpoint.version());
  } catch (const std::exception& error) {
    checkpoint.refuse(std::string("its description is damaged: ") + error.what());
  }
  if (!is_consistent(state, !checkpoint.header().values_per_cell.empty()))
    checkpoint.refuse("its description contradicts itself");
  return state;
}

}  // namespace advecta::internal
