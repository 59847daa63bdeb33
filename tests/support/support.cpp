#include "support/support.hpp"

#include <cstdlib>
#include <fstream>

#include "advecta/error.hpp"
#include "cuda_backend.hpp"

namespace advecta::internal::test {

Plan plan_of(const Case& setup, Effort effort, CellStorage storage, Ranks& ranks) {
  return make_plan(filled(empty_domain(setup, ranks), storage),
                   {.effort = effort, .by_hand = true});
}

Plan plan_of(const std::string& yaml, const Overrides& overrides, Effort effort) {
  return plan_of(parse_case(yaml, "case.yaml", overrides), effort);
}

Plan plan_of_example(const std::string& name, const Overrides& overrides) {
  return plan_of(read_case(fmt::format("{}/cases/{}.yaml", ADVECTA_SOURCE_DIR, name), overrides),
                 Effort::proportionate);
}

Plan without_background(Plan plan) {
  for (PartPlan& part : plan.parts) part.form.background = 0;
  plan.problem = problem_of(plan);
  return plan;
}

Simulation simulate(const Plan& plan, const Backend& backend) {
  Simulation simulation(plan, backend);
  SilentRun(simulation).finish();
  return simulation;
}

double error_of(const Plan& plan) {
  Simulation simulation = simulate(plan);
  return exact_error(simulation, 0).value();
}

double recorded(Simulation& simulation, const std::string& part, const std::string& key) {
  for (const PartRecord& record : take_records(simulation)) {
    if (record.name == part) return record[key];
  }
  throw std::out_of_range(part + " is not recorded");
}

std::string refusal_of(const std::string& yaml, const Overrides& overrides) {
  try {
    const Simulation simulation(plan_of(yaml, overrides), Backend("cpu"));
    check_probes(*simulation.plan().domain);
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

Json reference_schemes() {
  return Json::parse(std::ifstream(ADVECTA_SOURCE_DIR "/tests/data/schemes.json"));
}

Json reference_case(const Json& entry) {
  Json setup{{"precision", "float64"}, {"domain", {{"cells", {8, 8}}}}, {"time", {{"steps", 1}}}};
  if (entry["kind"] == "flow") {
    setup["flow"] = entry["settings"];
    return setup;
  }
  const Json& run = entry["run"];
  setup["domain"]["cells"] = run["cells"];
  setup["time"]["steps"] = run["steps"];
  Json& dye = setup["scalars"]["dye"] = entry["settings"];
  dye["initial"] = run["initial"];
  dye["start"] = run["start"];
  return setup;
}

std::string dot_case(std::string_view lattice, double diffusivity, const Vector<double>& velocity,
                     int steps, std::string_view scheme, int cells) {
  const int dimensions = find_model(Kind::scalar, lattice).dimensions;
  return fmt::format(R"(
domain: {{cells: {}}}
time: {{steps: {}}}
scalars:
  dye:
    lattice: {}
    diffusivity: {}
    velocity: {}
    scheme: {}
    initial: {{gaussian: {{center: {}, radius: 5}}}}
)",
                     yaml_list<int>({cells, cells, cells}, dimensions), steps, lattice, diffusivity,
                     yaml_list(velocity, dimensions), scheme,
                     yaml_list<int>({cells / 2, cells / 2, cells / 2}, dimensions));
}

Vector<double> Random::velocity(int dimensions, double speed) {
  Vector<double> direction{};
  for (int a = 0; a < dimensions; ++a) direction[a] = std::normal_distribution()(engine_);
  return scaled(direction, speed / std::sqrt(dot(direction, direction)));
}

Scheme Random::scheme(const Model& model) {
  Scheme result = Scheme::bgk(model, 0.1);
  for (const UsualValue& usual : model.usual) {
    result.parameters[usual.parameter] = usual.value * real(0.97, 1.03) + real(-0.02, 0.02);
  }
  for (const Group group : model.relaxed_groups) result.sigma[group] = real(0.15, 0.5);
  return result;
}

TemporaryFolder::TemporaryFolder() {
  std::string name = std::filesystem::temp_directory_path() / "advecta-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

void OnBackend::SetUp() {
  if (GetParam() != "cuda") return;
  const cuda::Survey survey = cuda::survey();
  if (!survey.gpus.empty()) return;
  const char* required = std::getenv("ADVECTA_REQUIRE_GPU");
  ASSERT_FALSE(required != nullptr && std::string_view(required) == "1") << survey.why_none;
  GTEST_SKIP() << survey.why_none;
}

Backend OnBackend::backend() const {
  for (const cpu::Simd simd : cpu::supported_simd()) {
    if (GetParam().ends_with(cpu::simd_names.at(static_cast<std::size_t>(simd))))
      return Backend(cpu::Settings{simd});
  }
  return Backend(GetParam());
}

std::vector<std::string> fast_backends() {
  std::vector<std::string> names{"cuda"};
  for (const cpu::Simd simd : cpu::supported_simd()) {
    names.push_back(fmt::format("cpu_{}", cpu::simd_names.at(static_cast<std::size_t>(simd))));
  }
  return names;
}

std::vector<std::string> all_backends() {
  std::vector<std::string> names = fast_backends();
  names.emplace_back("reference");
  return names;
}

void expect_same_fields(Simulation& a, Simulation& b, double tolerance) {
  for (const FieldDifference& gap : compare_fields(a, b)) {
    EXPECT_TRUE(gap.scale > 0 || gap.name == "solid") << gap.name << " is empty";
    EXPECT_LE(gap.relative(), tolerance)
        << gap.name << " differs in cell " << yaml_list(gap.where, 3);
  }
}

}  // namespace advecta::internal::test
