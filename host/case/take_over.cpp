// The key `start_from`: the last frame of an earlier run becomes the initial state.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "case/fingerprint.hpp"
#include "case/sections.hpp"
#include "expression/interpolation.hpp"
#include "io/result_files.hpp"
#include "io/words.hpp"
#include "yaml/yaml_text.hpp"

namespace advecta::internal {
namespace {

/// The earlier case was written out with every choice that advecta made. Those are no changes.
bool is_a_choice(const std::string& key) {
  static const std::set<std::string> words{"domain",  "precision",       "time",
                                           "lattice", "scheme",          "start",
                                           "bounds",  "divergence_free", "walls"};
  WordReader parts(key, ".");
  const std::string first(parts.next());
  if (first == "scalars") parts.next();
  return words.contains(first) || words.contains(std::string(parts.next())) ||
         key.ends_with(".divergence_free");
}

std::vector<std::string> changes_since(const std::filesystem::path& folder, const YAML::Node& root,
                                       const Case& setup, const InputFiles& files) {
  Checksums known;
  for (const auto& [name, array] : setup.arrays) known[name] = array.checksum;
  Fingerprint now = fingerprint(YAML::Dump(root), files.paths().front().parent_path(), known);
  Fingerprint then = fingerprint(read_case_text(folder / case_file), folder, known);
  std::erase_if(then, [&](const auto& entry) {
    return !now.contains(entry.first) && (is_a_choice(entry.first) || entry.second == "solid");
  });
  for (Fingerprint* values : {&now, &then})
    std::erase_if(*values, [](const auto& entry) {
      return entry.first.starts_with("start_from.") || entry.first == "scalars";
    });
  return differences(then, now);
}

class EarlierFrame {
 public:
  EarlierFrame(const std::filesystem::path& file, const Entry& entry, const Grid& grid)
      : file_(file), arrays_(list_vtk_arrays(file)), entry_(entry), grid_(grid) {}

  bool has(const std::string& name) const {
    return std::ranges::count(arrays_, name, &std::pair<std::string, int>::first) > 0;
  }

  std::vector<Profile> read(const std::string& name, bool is_vector = false) const {
    if (!has(name))
      throw InputError(
          fmt::format("its last frame lacks '{}'; that run's output.fields left it out", name));
    const Image image = read_vtk_image(file_, {.is_vector = is_vector, .array = name});
    check_coverage(entry_, image.cells, image.placement.value(), grid_);
    return interpolated(image, entry_.citation());
  }

 private:
  std::filesystem::path file_;
  std::vector<std::pair<std::string, int>> arrays_;
  const Entry& entry_;
  const Grid& grid_;
};

/// A frame's density stands for its pressure, by the speed of sound that the flow's step had.
std::optional<Profile> earlier_pressure(const EarlierFrame& frame,
                                        const std::filesystem::path& folder,
                                        const YAML::Node& earlier) {
  if (frame.has(pressure_field_name) && !earlier["scalars"][pressure_field_name])
    return frame.read(pressure_field_name).front();
  const YAML::Node initial = earlier["flow"]["initial"];
  const std::optional<double> mean =
      initial && initial["density"] ? parse_number(initial["density"].Scalar()) : 1.0;
  if (!frame.has("density") || !mean || !exists(folder / summary_file)) return std::nullopt;
  const YAML::Node summary = YAML::LoadFile(folder / summary_file);
  if (summary["flow"]["steps"]) return std::nullopt;  // it was held, and had a step of its own
  const double square =
      std::pow(earlier["domain"]["spacing"].as<double>() / summary["time_step"].as<double>(), 2) /
      3;
  const auto of_density = [=, density = frame.read("density").front()](const Vector<double>& at) {
    return square * (density(at, 0) - *mean);
  };
  return Profile(Profile::Lookup(of_density), "start_from");
}

}  // namespace

void take_over(const Entry& entry, const YAML::Node& root, InputFiles& files, Case& setup) {
  if (!entry.expect_map({"file"}) || setup.box.dimensions == 0) return;
  files.open(entry.required("file"), [&](const std::filesystem::path& list) {
    const std::filesystem::path folder = list.parent_path();
    if (file_content_of(list) != FileContent::series || !exists(folder / case_file))
      throw InputError("name the fields.pvd in the folder of an earlier run");
    const ListedFile last = read_frame_list(list).back();
    files.note(last.file);
    const EarlierFrame frame(last.file, entry, setup.box);
    YAML::Node earlier = load_yaml(read_case_text(folder / case_file), case_file);
    std::vector<std::string> taken;
    for (ScalarCase& scalar : setup.scalars) {
      if (!earlier["scalars"][scalar.name]) continue;
      scalar.initial = frame.read(scalar.name).front();
      taken.push_back(scalar.name);
    }
    if (setup.flow && earlier["flow"]) {
      std::ranges::copy(
          std::span<const Profile>(frame.read("velocity", true)).first(setup.box.dimensions),
          setup.flow->velocity.begin());
      setup.flow->vortices.clear();
      setup.flow->divergence_free = setup.flow->divergence_free.value_or(false);
      const std::optional<Profile> pressure = earlier_pressure(frame, folder, earlier);
      if (pressure) setup.flow->pressure = *pressure;
      taken.emplace_back(pressure ? "the flow" : "the flow's velocity");
    }
    if (taken.empty()) throw InputError("that run has none of this case's scalars, nor its flow");
    setup.notes.push_back(
        fmt::format("it takes over {} from t={:g} of the earlier run, and its time starts at 0",
                    fmt::join(taken, ", "), last.time));
    for (const std::string& change : changes_since(folder, root, setup, files))
      setup.notes.push_back("changed: " + change);
  });
}

}  // namespace advecta::internal
