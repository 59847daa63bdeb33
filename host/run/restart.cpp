#include "run/restart.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "case/write_case.hpp"

namespace advecta::internal {
namespace {

/// A written case names the plain form and the staircase, which a checkpoint of version 1 takes for
/// granted.
Fingerprint without_plain_forms(Fingerprint values) {
  std::erase_if(values, [](const auto& entry) {
    const auto& [key, value] = entry;
    return (key == "geometry.walls" && value == "staircase") ||
           (key.ends_with(".bounds") && value == "none") ||
           (key.ends_with(".divergence_free") && value == "false");
  });
  return values;
}

}  // namespace

Fingerprint fingerprint_of(const Case& setup, Checksums& known) {
  for (const auto& [name, array] : setup.arrays) known[name] = array.checksum;
  Fingerprint values = fingerprint(setup.document, setup.input_files.front().parent_path(), known);
  if (setup.input_files.size() > 1)
    values[indirect_data_key] = checksum_of_data(std::span(setup.input_files).subspan(1), known);
  return values;
}

Restart::Restart(const std::filesystem::path& file, Case& setup)
    : checkpoint_(file), state_(read_run_state(checkpoint_)) {
  Checksums known;
  Fingerprint here = fingerprint_of(setup, known);
  if (!state_.given_case.contains(indirect_data_key)) here.erase(indirect_data_key);
  const std::vector<std::string> changed = differences(state_.given_case, here);
  if (!changed.empty() && without_plain_forms(here) != without_plain_forms(state_.written_case))
    checkpoint_.refuse("it belongs to another case: " + changed.front() +
                       ". To go on with other settings, use the key start_from");

  if (state_.follows_release_1 || (state_.reads_files_literally && setup.geometry) ||
      (state_.follows_release_2 && setup.input_files.size() + setup.arrays.size() > 1)) {
    Case earlier = parse_case(setup.document, setup.input_files.front(), {}, setup.arrays,
                              state_.follows_release_1, state_.reads_files_literally,
                              state_.follows_release_2);
    earlier.output.directory = setup.output.directory;
    setup = std::move(earlier);
  }

  if (!state_.held_flow.is_null() && !setup.flow)
    checkpoint_.refuse("its schemes are not those of this case");
  const bool has_flow = setup.flow && state_.held_flow.is_null();
  std::vector<TransportCase*> parts;
  if (has_flow) parts.push_back(&*setup.flow);
  for (ScalarCase& scalar : setup.scalars) parts.push_back(&scalar);
  const bool suits_rounds =
      has_flow ? (parts.size() == 1 || setup.flow->buoyancy) && state_.method == Method::steady
               : std::ranges::all_of(state_.forms, &ScalarForm::follows_flux);
  if (parts.size() != state_.schemes.size() || (takes_rounds(state_.method) && !suits_rounds))
    checkpoint_.refuse("its schemes are not those of this case");
  auto form = state_.forms.begin() + (has_flow ? 1 : 0);
  for (ScalarCase& scalar : setup.scalars) scalar.resumed = *form++;
  for (std::size_t i = 0; i < state_.lattices.size(); ++i) {
    const Model& model = find_model(parts[i]->model->kind, state_.lattices[i]);
    if (model.dimensions != setup.box.dimensions)
      checkpoint_.refuse("its schemes are not those of this case");
    parts[i]->model = &model;
  }
  for (std::size_t i = 0; i < parts.size(); ++i)
    parts[i]->scheme = parse_scheme(state_.schemes[i], *parts[i]->model);
  for (ScalarCase& scalar : setup.scalars) {
    if (scalar.material_request || scalar.resumed.value().follows_flux())
      scalar.scheme = {Preset::automatic};
  }
  if (has_flow) {
    setup.flow->divergence_free = state_.fits_inlets;
    setup.flow->was_incompressible = state_.is_incompressible;
    setup.flow->may_be_held = state_.awaits_steady_flow;
  }
  setup.time.has_chosen_step = state_.may_shorten_step && !setup.time.step;
  setup.time.step = state_.time_step;
  setup.time.resumed = state_.method;
  const bool seeks_steady_state =
      has_flow ? setup.seeks_only_a_steady_state() : setup.time.until_steady.has_value();
  // A run that has stopped seeking a steady state goes on in time.
  if (state_.method == Method::steady && (!seeks_steady_state || setup.time.is_plain))
    setup.time.resumed = Method::plain;

  const std::filesystem::path& directory = setup.output.directory;
  continues_output_ = has_arrays() ? state_.output.is_reached_in(directory)
                                   : is_same_file(file, directory / checkpoint_file);
}

void Restart::check(const Plan& plan, bool overwrite) const {
  if (plan.steps < state_.step) {
    checkpoint_.refuse(
        fmt::format("it is at step {}, and the case ends at step {}", state_.step, plan.steps));
  }
  const std::filesystem::path& directory = plan.setup().output.directory;
  if (!continues_output_)
    return check_replaceable(directory, overwrite, plan.setup().input_files, checkpoint_.path());
  if (const Index recorded = last_recorded_step(directory); recorded > plan.steps && !overwrite) {
    throw InputError(
        fmt::format("the results in {} go on to step {}, and the case ends at step {}; add "
                    "--overwrite to drop the later ones, or choose another folder with --output",
                    directory.string(), recorded, plan.steps));
  }
}

}  // namespace advecta::internal
