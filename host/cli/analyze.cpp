#include <fmt/format.h>

#include "advecta/error.hpp"
#include "case/write_case.hpp"
#include "cli/common.hpp"
#include "io/files.hpp"
#include "report/equation_text.hpp"
#include "report/html_report.hpp"

namespace advecta::internal::cli {
namespace {

constexpr int highest_symbolic_order = 4;

/// A scalar's coefficient is one value, a flow's a matrix over density and momentum.
template <class Convert>
Json equation_json(std::span<const EquationTerm> terms, int dimensions, Convert convert) {
  Json list = Json::array();
  for (const EquationTerm& term : terms) {
    Json matrix = Json::array();
    for (const std::vector<Polynomial>& row : term.coefficient) {
      Json& values = matrix.emplace_back(Json::array());
      for (const Polynomial& entry : row) values.push_back(convert(entry));
    }
    list.push_back(
        {{"derivative", std::vector(term.derivative.begin(), term.derivative.begin() + dimensions)},
         {"coefficient", matrix.size() == 1 ? matrix[0][0] : matrix}});
  }
  return list;
}

Json assessment_json(const Assessment& assessment) {
  const Findings& findings = assessment.findings;
  const Regime& regime = assessment.regime;
  const Stability& stability = assessment.choice.stability;
  const bool flow = regime.model->kind == Kind::flow;
  const auto list = [&](const Vector<double>& v) {
    return std::vector(v.begin(), v.begin() + regime.model->dimensions);
  };
  const auto range = [](const Findings::Range& r) {
    return Json{{"min", r.least}, {"max", r.most}};
  };
  Json json{{"lattice", regime.model->lattice},
            {"scheme", scheme_json(assessment.choice.scheme)},
            {"velocity", list(regime.velocity)},
            {flow ? "effective_viscosity" : "effective_diffusivity", range(findings.diffusivity)},
            {flow ? "hyper_viscosity" : "hyper_diffusivity", range(findings.hyper_diffusivity)},
            {"anomalous_advection",
             {{"along_velocity", findings.advection_along},
              {"max", findings.advection_worst},
              {"anisotropy", findings.advection_anisotropy}}},
            {"spectral_radius", stability.worst.radius},
            {"worst_wave_vector", list(stability.worst.k)},
            {"worst_velocity", list(stability.worst.velocity)},
            {"stable", stability.stable()},
            {"predicted_error", assessment.error},
            {"bgk_predicted_error", assessment.bgk_error}};
  if (findings.sound)
    json["sound"] = {{"speed", findings.sound->speed}, {"damping", findings.sound->diffusivity}};
  return json;
}

}  // namespace

int analyze(const Options& options) {
  if (options.symbolic && options.order > highest_symbolic_order) {
    throw InputError(fmt::format("--symbolic goes up to --order {}", highest_symbolic_order));
  }
  const Plan plan =
      make_plan(filled(empty_domain(load_case(options), Ranks::alone())), {.by_hand = true});
  const Notation notation = options.latex ? Notation::latex : Notation::text;

  Json result;
  std::string text;
  std::vector<Assessment> assessments;
  for (const PartPlan& part : plan.parts) {
    if (part.choice.scheme.by_cumulants)
      fmt::print(stderr,
                 "warning: {}: the cumulant collision is not linear; this is the MRT scheme that "
                 "it equals at rest\n",
                 part.name);
    const Model& model = *part.regime.model;
    const Assessment& assessment = assessments.emplace_back(part.name, part.regime, part.choice);
    std::vector<EquationTerm> terms =
        equivalent_equation({part.choice.scheme, part.regime.velocity}, options.order);
    Json& entry = entry_of(result, part) = assessment_json(assessment);
    entry["equivalent_equation"] =
        equation_json(terms, model.dimensions, std::mem_fn(&Polynomial::value));
    if (options.symbolic) {
      terms = equivalent_equation(ExactScheme(model), options.order);
      entry["symbolic_equation"] = equation_json(
          terms, model.dimensions, [&](const Polynomial& p) { return p.to_string(notation); });
    }

    const std::string equation = equation_text(terms, notation, options.symbolic);
    if (options.latex) {
      entry["latex"] = equation;
      text += fmt::format("% {}\n{}", part_heading(part), equation);
      continue;
    }
    text += fmt::format("{}{}\n  {}\n\n", text.empty() ? "" : "\n", part_heading(part),
                        scheme_yaml(part.choice.scheme));
    for (const Statement& statement : assessment.statements()) {
      text += fmt::format("{}: {}\n", statement.subject, statement.text);
    }
    text += fmt::format("\nEquivalent equation to order {}, in lattice units:\n{}", options.order,
                        equation);
  }

  if (!options.report.empty()) {
    write_text(options.report, html_report(plan.setup().name, assessments));
    fmt::print(stderr, "wrote {}\n", options.report);
  }
  fmt::print("{}", options.json ? to_text(result) : text);
  return success;
}

}  // namespace advecta::internal::cli
