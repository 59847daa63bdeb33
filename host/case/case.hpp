// A case file, read and checked. All quantities are in the user's units.
#pragma once

#include <filesystem>
#include <string>
#include <variant>

#include "case/gaussian.hpp"
#include "case/profile.hpp"
#include "core/solver.hpp"

namespace advecta {

/// What a scalar and the flow have in common.
struct TransportCase {
  std::string name;
  const Model* model = nullptr;
  double transport = 0;  ///< diffusivity or viscosity
  SchemeRequest scheme;
  std::string scheme_origin;  ///< file, line and key, for messages
  Start start = Start::consistent;
};

struct ScalarCase : TransportCase {
  Carrier carrier = Carrier::uniform;
  VectorProfile velocity;
  std::variant<Profile, Gaussian> initial;
  Profile source;
  double decay = 0;
};

struct BuoyancyCase {
  int scalar = 0;
  Vector<double> acceleration{};
  double reference = 0;
};

struct FlowCase : TransportCase {
  VectorProfile velocity;
  Profile density{1};
  Profile pressure;
  std::vector<Vortex> vortices;
  Vector<double> force{};
  std::optional<BuoyancyCase> buoyancy;
};

struct TimeCase {
  std::optional<Index> steps;
  std::optional<double> end;
  std::optional<double> step;
  std::string origin;
};

struct OutputCase {
  std::filesystem::path directory;
  Index every = 0;  ///< zero: only the first and the last state
  std::vector<std::string> fields;
};

struct Case {
  std::string name;
  Grid grid;
  TimeCase time;
  Precision precision = Precision::float32;
  std::optional<FlowCase> flow;
  std::vector<ScalarCase> scalars;
  OutputCase output;
  std::vector<std::filesystem::path> input_files;
  /// The file as YAML, with the overrides applied.
  std::string document;
};

/// The output fields of a flow; no scalar may take one of these names.
inline constexpr std::array flow_field_names{"velocity", "density", "vorticity"};

/// `overrides` are of the form dotted.key=value. Throws one `InputError` that lists all problems.
Case read_case(const std::filesystem::path& file, std::span<const std::string> overrides = {});

/// Reads `text` as if it were the content of `file`.
Case parse_case(const std::string& text, const std::filesystem::path& file,
                std::span<const std::string> overrides = {});

}  // namespace advecta
