#include "linear/poisson.hpp"

#include <cmath>
#include <utility>

#include "parallel/threads.hpp"

namespace advecta::internal {

Poisson::Solution Poisson::solve(Field right, const Goal& goal) {
  const std::vector<int>& cells = multigrid_.cells();
  std::vector<double> at_nodes(cells.size());
  parallel_for(std::ssize(cells),
               [&, from = right.as<double>()](Index n) { at_nodes[n] = from[cells[n]]; });
  right = {};
  Solution solution;
  {  // The residual is freed before the field takes its room.
    const DeviceArray<double> residual(device_, std::exchange(at_nodes, std::vector<double>()));
    at_nodes = iterate(residual, goal, solution).read(device_, multigrid_.size());
  }
  solution.values = Field::stored_like(grid_, 1, Precision::float64);
  parallel_for(std::ssize(cells),
               [&, to = solution.values.as<double>()](Index n) { to[cells[n]] = at_nodes[n]; });
  solution.values.fill_ghosts(grid_);
  return solution;
}

Poisson::Solution Poisson::solve_in_place(const DeviceField& right, const Goal& goal) {
  if (cells_.data() == nullptr) cells_.assign(device_, multigrid_.cells());
  const DeviceArray<double> residual = multigrid_.new_vector();
  device_.run(multigrid_.size(), Collect{cells_.data(), right.all(), residual.data()});
  Solution solution;
  const DeviceArray<double> x = iterate(residual, goal, solution);
  device_.run(multigrid_.size(), Scatter{cells_.data(), x.data(), right.all()});
  right.fill_ghosts();
  return solution;
}

DeviceArray<double> Poisson::iterate(const DeviceArray<double>& residual, const Goal& goal,
                                     Solution& solution) {
  const Index size = multigrid_.size();
  const auto dot = [&](const DeviceArray<double>& a, const DeviceArray<double>& b) {
    return grid_.ranks().sum(device_.sum(size, {a.data(), {b.data()}})[0]);
  };
  const auto update = [&](double keep, const DeviceArray<double>& a, double factor,
                          const DeviceArray<double>& b) {
    device_.run(size, Combine{a.data(), {{{keep, a.data()}, {factor, b.data()}}}});
  };
  DeviceArray<double> x = multigrid_.new_vector();
  const DeviceArray<double> direction = multigrid_.new_vector();
  const DeviceArray<double> work = multigrid_.new_vector();
  solution.first = solution.left = std::sqrt(dot(residual, residual));
  const double enough = std::max(goal.length, goal.share * solution.first);
  double last_product = 1;
  for (; solution.left > enough && solution.iterations < goal.most_iterations;
       ++solution.iterations) {
    multigrid_.solve(residual, work.data());
    const double product = dot(residual, work);
    update(product / std::exchange(last_product, product), direction, 1, work);
    multigrid_.multiply(direction.data(), work.data());
    const double step = product / dot(direction, work);
    if (!(step > 0) || std::isinf(step)) break;  // only rounding is left
    update(1, x, step, direction);
    update(1, residual, -step, work);
    solution.left = std::sqrt(dot(residual, residual));
    if (goal.report) goal.report(solution.first, solution.left);
  }
  return x;
}

}  // namespace advecta::internal
