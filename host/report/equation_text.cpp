#include "report/equation_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace advecta::internal {
namespace {

std::string moment_name(std::size_t index, Notation notation) {
  const bool latex = notation == Notation::latex;
  if (index == 0) return latex ? "\\rho" : "rho";
  return fmt::format("{}{}", latex ? "j_" : "j", "xyz"[index - 1]);
}

std::string derivative_text(const Vector<int>& derivative, std::size_t moment, Notation notation) {
  std::string axes;
  for (int a = 0; a < 3; ++a) axes.append(derivative[a], "xyz"[a]);
  const std::string name = moment_name(moment, notation);
  return notation == Notation::latex ? fmt::format("\\partial_{{{}}} {}", axes, name)
                                     : fmt::format("d_{} {}", axes, name);
}

std::string number_text(double value, Notation notation) {
  std::string text = fmt::format("{} {:.9g}", value < 0 ? '-' : '+', std::abs(value));
  const std::size_t e = text.find('e');
  if (notation == Notation::text || e == std::string::npos) return text;
  return fmt::format("{} \\cdot 10^{{{}}}", text.substr(0, e), std::stoi(text.substr(e + 1)));
}

/// The coefficient in brackets, broken into lines.
std::string bracket_text(const Polynomial& coefficient, Notation notation) {
  const bool latex = notation == Notation::latex;
  const std::size_t width = latex ? 170 : 88;  // of the source, not of the typeset line
  std::string text = latex ? "+ \\Bigl(" : "+ (";
  std::size_t used = 0;
  for (std::string& term : coefficient.terms(notation)) {
    if (used == 0) {
      term = (term.front() == '-' ? "-" : "") + term.substr(2);
    } else if (used + term.size() > width) {
      text += latex ? " \\\\\n  &\\qquad " : "\n       ";
      used = 0;
    } else {
      text += ' ';
    }
    text += term;
    used += term.size() + 1;
  }
  return text + (latex ? "\\Bigr)" : ")");
}

}  // namespace

std::string equation_text(std::span<const EquationTerm> terms, Notation notation, bool symbolic) {
  const bool latex = notation == Notation::latex;
  const std::size_t moments = terms.empty() ? 1 : terms.front().coefficient.size();
  std::string text;
  for (std::size_t row = 0; row < moments; ++row) {
    std::vector<std::string> lines;
    for (const EquationTerm& term : terms) {
      for (std::size_t column = 0; column < moments; ++column) {
        const Polynomial& coefficient = term.coefficient[row][column];
        if (coefficient.is_zero()) continue;
        lines.push_back(fmt::format("{} {}",
                                    symbolic ? bracket_text(coefficient, notation)
                                             : number_text(coefficient.value(), notation),
                                    derivative_text(term.derivative, column, notation)));
      }
    }
    if (lines.empty()) lines.emplace_back("0");
    const std::string name = moment_name(row, notation);
    text += latex ? fmt::format("\\begin{{align*}}\n\\partial_t {} =\n  &{}\n\\end{{align*}}\n",
                                name, fmt::join(lines, " \\\\\n  &"))
                  : fmt::format("  d_t {} =\n    {}\n", name, fmt::join(lines, "\n    "));
  }
  return text;
}

}  // namespace advecta::internal
