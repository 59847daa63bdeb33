#include "core/model.hpp"

#include <algorithm>
#include <stdexcept>

#include "advecta/internal/lattice/models.hpp"
#include "advecta/internal/lattice/moment_matrix.hpp"

namespace advecta::internal {
namespace {

template <class Definition>
Model tabulate(int index) {
  using Lattice = typename Definition::Lattice;
  using M = MomentMatrix<Lattice>;
  Model model;
  model.index = index;
  model.lattice = Lattice::name;
  model.kind = Definition::kind;
  model.dimensions = Lattice::dimensions;
  model.size = Lattice::size;
  model.conserved = conserved_count<Definition>;
  model.velocities.assign(Lattice::velocities.begin(), Lattice::velocities.end());
  model.groups.assign(Lattice::groups.begin(), Lattice::groups.end());
  model.usual.assign(Definition::usual.begin(), Definition::usual.end());
  model.matrix.resize(model.size);
  model.inverse.resize(model.size);
  for (int k = 0; k < model.size; ++k) {
    if (k >= model.conserved && !model.has(model.groups[k])) {
      model.relaxed_groups.push_back(model.groups[k]);
    }
    model.norms.push_back(M::norms[k][k]);
    for (int i = 0; i < model.size; ++i) {
      model.matrix[k][i] = M::full[k][i];
      model.inverse[i][k] = M::full[k][i] / model.norms[k];
    }
  }
  model.equilibrium = [](const PerParameter<double>& parameters, double rho,
                         const Vector<double>& j, const Vector<double>& u) {
    CellValues moments{};
    std::ranges::copy(equilibrium_moments<Definition>(parameters, rho, j, u), moments.begin());
    return moments;
  };
  model.equilibrium_of_term = [](const PerParameter<double>& parameters, Term term) {
    EnumArray<Term, double, term_count> only{};
    only[term] = 1;
    CellValues moments{};
    std::ranges::copy(Definition::equilibrium(parameters, only), moments.begin());
    return moments;
  };
  return model;
}

}  // namespace

bool Model::has(Group group) const {
  return std::ranges::find(relaxed_groups, group) != relaxed_groups.end();
}

bool Model::has(Parameter parameter) const {
  return std::ranges::find(usual, parameter, &UsualValue::parameter) != usual.end();
}

bool Model::is_odd(Group group) const {
  const CellValues& row = matrix[std::ranges::find(groups, group) - groups.begin()];
  for (int i = 0; i < size; ++i) {
    if (row[i] != row[opposite(i)]) return true;
  }
  return false;
}

CellValues Model::populations_of(const CellValues& moments) const {
  CellValues f{};
  for (int k = 0; k < size; ++k) {
    const double weight = moments[k] / norms[k];
    for (int i = 0; i < size; ++i) f[i] += matrix[k][i] * weight;
  }
  return f;
}

std::span<const Model> all_models() {
  static const auto models = tabulate_models(
      [index = 0](auto definition) mutable { return tabulate<decltype(definition)>(index++); });
  return models;
}

const Model* scalar_model_of(const Model& model) {
  for (const Model& other : all_models()) {
    if (other.kind == Kind::scalar && other.lattice == model.lattice) return &other;
  }
  return nullptr;
}

/// The rest is that of the smallest lattice, whose rates it never uses.
const Model& still_model(int dimensions) {
  const auto cut_down = [](const char* lattice, const char* name) {
    Model model = find_model(Kind::scalar, lattice);
    model.lattice = name;
    model.size = 1;
    model.velocities.resize(1);
    model.matrix = model.inverse = {CellValues{1}};
    return model;
  };
  static const std::array models{cut_down("D2Q5", "D2Q1"), cut_down("D3Q7", "D3Q1")};
  return models.at(dimensions == 2 ? 0 : 1);
}

const Model& find_model(Kind kind, std::string_view lattice) {
  if (lattice == "D2Q1" || lattice == "D3Q1") return still_model(lattice[1] - '0');
  for (const Model& model : all_models()) {
    if (model.kind == kind && model.lattice == lattice) return model;
  }
  throw std::out_of_range("no such lattice");
}

}  // namespace advecta::internal
