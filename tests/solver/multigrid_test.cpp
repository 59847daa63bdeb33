// Multigrid and conjugate gradients on a device, against a dense solution of the same equations.
#include <Eigen/Dense>

#include "core/layers.hpp"
#include "linear/poisson.hpp"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

class Linear : public OnBackend {
 protected:
  ArrayDevice& device() {
    if (!device_) device_ = backend().make_device<double>();
    return device_->arrays();
  }

 private:
  std::unique_ptr<Device<double>> device_;
};
INSTANTIATE_TEST_SUITE_P(On, Linear, ::testing::Values("cpu_baseline", "cuda"), backend_label);

/// Its periodic axes have odd lengths, which a chequerboard cannot colour.
constexpr Vector<bool> wrapping{false, true, true};

Grid pores(const std::string& solid, CellStorage storage) {
  const Case setup =
      parse_case("{domain: {cells: [14, 9, 7]}, time: {steps: 1}, scalars: {c: {diffusivity: 1}}}",
                 "case.yaml", Overrides{"geometry.formula=" + solid});
  return filled(empty_domain(setup, Ranks::alone()), storage).grid;
}

/// A stream along x, past a layer that conducts ten thousand times as well.
CellEquation layered(const Cell& cell, float stream) {
  const auto conductance = [](int x) { return x >= 5 && x < 9 ? 1e4F : 1.0F; };
  CellEquation equation;
  for (int face = 0; face < 6; ++face) {
    const int beyond = cell[0] + (face < 2 ? outward(face) : 0);
    equation.sides[face].diffusion = std::min(conductance(cell[0]), conductance(beyond));
  }
  equation.sides[0].advection = stream;
  equation.ground = cell[0] == 0 ? Coupling{stream, 2} : Coupling{1e-3, 0};
  return equation;
}

double right_side(const Cell& cell) {
  return std::sin(cell[0] * cell[1] + cell[2]) + 0.3;
}

/// By the numbers of the cells.
Eigen::VectorXd dense_solution(const Grid& grid, const Equations& equations) {
  const Index size = grid.stored_cells();
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Identity(size, size);
  Eigen::VectorXd right = Eigen::VectorXd::Zero(size);
  for_own_fluid(grid, [&](const Cell& cell, Index n) {
    const CellEquation equation = equations(cell);
    right[n] = right_side(cell);
    matrix(n, n) = equation.ground.weight();
    for (int face = 0; face < 6; ++face) {
      Cell next = cell;
      if (!grid.region(wrapping).walk(next, face / 2, outward(face))) continue;
      matrix(n, n) += equation.sides[face].weight();
      matrix(n, grid.numbering().of(next)) -= equation.sides[face].weight();
    }
  });
  return matrix.partialPivLu().solve(right);
}

TEST_P(Linear, ConjugateGradientsFindTheDenseSolution) {
  const Grid grid = pores("sin(0.9 * x) + sin(0.7 * y + z) > 0.9", CellStorage::dense);
  const Equations equations = [](const Cell& cell) { return layered(cell, 0); };
  Field right = Field::stored_like(grid, 1, Precision::float64);
  for_own_fluid(grid, [&](const Cell& cell, Index n) { right.set(n, right_side(cell)); });
  const Poisson::Solution found =
      Poisson(device(), grid, wrapping, equations).solve(right, {.share = 1e-11});
  const Eigen::VectorXd expected = dense_solution(grid, equations);
  for (Index n = 0; n < expected.size(); ++n)
    ASSERT_NEAR(found.values[n], expected[n], 1e-7 * expected.maxCoeff());
  EXPECT_LE(found.iterations, 25);
}

TEST_P(Linear, CyclesAloneSolveEquationsThatAreNotSymmetric) {
  const Grid grid = pores("sin(0.7 * y + z) > 0.3", CellStorage::sparse);
  const Equations equations = [](const Cell& cell) { return layered(cell, 30); };
  Multigrid multigrid(device(), grid, wrapping, equations, {2, 1.6});
  std::vector<Cell> cells(grid.stored_cells());
  for_own_fluid(grid, [&](const Cell& cell, Index n) { cells[n] = cell; });
  std::vector<double> at_nodes;
  for (const int n : multigrid.cells()) at_nodes.push_back(right_side(cells[n]));

  const DeviceArray<double> right(device(), at_nodes);
  const auto [x, residual, change] =
      std::array{multigrid.new_vector(), multigrid.new_vector(), multigrid.new_vector()};
  for (int cycle = 0; cycle < 40; ++cycle) {
    multigrid.multiply(x.data(), residual.data());
    device().run(multigrid.size(),
                 Combine{residual.data(), {{{1, right.data()}, {-1, residual.data()}}}});
    multigrid.solve(residual, change.data());
    device().run(multigrid.size(), Combine{x.data(), {{{1, x.data()}, {1, change.data()}}}});
  }
  at_nodes = x.read(device(), multigrid.size());
  const Eigen::VectorXd expected = dense_solution(grid, equations);
  for (Index n = 0; n < multigrid.size(); ++n)
    ASSERT_NEAR(at_nodes[n], expected[multigrid.cells()[n]], 1e-4 * expected.maxCoeff());
}

}  // namespace
}  // namespace advecta::internal::test
