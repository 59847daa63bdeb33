// The public interface of advecta. All quantities are in the units of the case.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "advecta/error.hpp"

namespace advecta {

/// A case, with the keys of a case file. It is checked when a `Simulation` is made from it.
class ADVECTA_PUBLIC Case {
 public:
  /// An empty one, to be built with `set`.
  Case() = default;
  static Case load(const std::filesystem::path& file);
  /// Files that it names are relative to the working directory.
  static Case parse(std::string yaml);

  /// As `--set key=value`: the key is dotted, and the value is YAML.
  Case& set(const std::string& key, const std::string& value);
  Case& set(const std::string& key, double value);

 private:
  friend class Simulation;
  friend class Result;
  std::string text_ = "{}";
  std::filesystem::path file_ = "case";
  std::vector<std::string> overrides_;
};

enum class Backend { automatic, cuda, cpu, reference };

/// A copy of the values at the cell centres.
struct Field {
  std::array<int, 3> cells{};  ///< in 2-D the last is one
  int components = 1;          ///< a vector has three, in 2-D too
  std::vector<double> values;  ///< the component runs fastest, then x, y and z

  double at(int x, int y, int z = 0, int component = 0) const {
    const std::int64_t cell = (std::int64_t{z} * cells[1] + y) * cells[0] + x;
    return values.at(static_cast<std::size_t>(cell * components + component));
  }
};

/// A case on a back end. It writes no files. Several may be alive at once, but each takes calls
/// from one thread at a time.
class ADVECTA_PUBLIC Simulation {
 public:
  /// Chooses the time step and the schemes, and sets the initial state. Throws `InputError` for a
  /// case that `advecta check` refuses, and `BackendUnavailable`.
  explicit Simulation(const Case& setup, Backend backend = Backend::automatic);
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  /// It may go past the end of the case. Throws `std::runtime_error` once the run has diverged.
  void step(std::int64_t count = 1);
  /// Steps to the end of the case, or to its steady state.
  void run();

  std::int64_t steps() const;
  double time() const;
  /// Such as "cpu".
  std::string backend() const;
  /// What `advecta check` would warn of.
  std::vector<std::string> warnings() const;

  /// A scalar by its name; "velocity", "density" or "vorticity" of the flow; or "solid".
  Field field(const std::string& name);

  /// From now on a scalar is carried by this velocity. If its scheme would be unstable, `auto`
  /// chooses a new one; for any other this throws `InputError`, and changes nothing.
  void set_velocity(const std::string& scalar, const std::array<double, 3>& uniform);
  /// The field has the domain's cells, and three components.
  void set_velocity_field(const std::string& scalar, const Field& velocity);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The first five are the options of `advecta run`.
struct RunOptions {
  Backend backend = Backend::automatic;
  std::filesystem::path output;  ///< if it is empty, the case names the folder
  bool overwrite = false;
  bool force = false;
  /// A checkpoint or a folder to go on from. An empty path means the output folder.
  std::optional<std::filesystem::path> restart;

  /// It gets the progress and the warnings, as lines.
  std::ostream* log = nullptr;
  /// It is asked about once a second, on the calling thread. If it says yes, `run` throws
  /// `Stopped`.
  std::function<bool()> should_stop;
};

/// What a run has written to its folder.
class ADVECTA_PUBLIC Result {
 public:
  std::filesystem::path directory() const;
  /// The text of summary.json.
  std::string summary() const;
  /// A number in the summary by its dotted key, such as "flow.permeability". Throws `InputError`,
  /// with the run's warnings, if it is not there.
  double value(const std::string& key) const;
  std::vector<std::string> warnings() const;
  /// The columns of history.csv by their names.
  std::map<std::string, std::vector<double>> history() const;
  /// Reads it from the last frame.
  Field field(const std::string& name) const;

 private:
  friend Result run(const Case& setup, const RunOptions& options);
  Result(const Case& setup, const RunOptions& options);

  struct State;
  std::shared_ptr<const State> state_;
};

/// Does all that `advecta run` does, on one rank. Throws as `Simulation` does.
ADVECTA_PUBLIC Result run(const Case& setup, const RunOptions& options = {});

}  // namespace advecta
