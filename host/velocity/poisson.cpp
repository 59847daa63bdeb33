#include "velocity/poisson.hpp"

#include <fmt/format.h>
#include <chrono>
#include <cmath>
#include <numeric>

#include "advecta/error.hpp"

namespace advecta::internal {

namespace {

/// An open side is half a cell away.
float ground_through_sides(const Passages& passages, const Cell& cell) {
  const Index n = passages.box().index(cell);
  float ground = 0;
  for (int axis = 0; axis < passages.grid().dimensions; ++axis) {
    for (const Index side : {n - passages.box().stride(axis), n})
      ground += passages.at(axis, side) == SideKind::open ? 2 : 0;
  }
  return ground;
}

}  // namespace

Poisson::Poisson(const Passages& passages)
    : Poisson(passages.grid(), passages.periodic(),
              [&](const Cell& cell) { return ground_through_sides(passages, cell); }) {}

Poisson::Poisson(const Grid& grid, const Vector<bool>& periodic, const Ground& ground,
                 const Conductance& conductance)
    : ranks_(grid.ranks()), multigrid_(make_multigrid(grid, periodic, ground, conductance)) {}

/// For the multigrid, a neighbour on another rank is ground.
Multigrid Poisson::make_multigrid(const Grid& grid, const Vector<bool>& periodic,
                                  const Ground& ground, const Conductance& conductance) {
  const Numbering numbers = grid.numbering();
  std::vector<int> nodes(grid.stored_cells(), -1);
  std::vector<Cell> places;
  for_each_node(grid, [&](const Cell& cell, int node) {
    if (node == std::numeric_limits<int>::max() - 1)
      throw InputError(
          "domain.cells: a rank can solve Poisson's equation on 2^31 cells at most; use more "
          "ranks");
    nodes[numbers.of(places.emplace_back(cell))] = node;
  });

  const Region region = grid.region(periodic);
  Graph graph;
  graph.edges.reserve(places.size() * 2 * grid.dimensions);
  graph.first_edge.reserve(places.size() + 1);
  for (int node = 0; node < std::ssize(places); ++node) {
    float to_ground = ground(places[node]);
    for (int face = 0; face < 2 * grid.dimensions; ++face) {
      const bool upper = face % 2 == 1;
      Cell next = places[node];
      if (!region.walk(next, face / 2, upper ? 1 : -1)) continue;
      const float weight = conductance ? conductance(places[node], next) : 1;
      const int other = nodes[numbers.of(next)];
      if (other < 0) {
        to_ground += weight;
        at_cut_[upper ? above : below].push_back({node, weight});
      } else if (other != node) {
        graph.edges.push_back({other, weight});
      }
    }
    graph.add_node(to_ground);
  }
  return {std::move(graph), std::move(places)};
}

void Poisson::multiply(std::span<const double> p, std::span<double> result) const {
  std::array<std::vector<double>, 2> sent;
  std::array<std::vector<double>, 2> received;
  for (const Side side : {below, above}) {
    for (const Graph::Edge& edge : at_cut_[side]) sent[side].push_back(p[edge.to]);
    received[side].resize(sent[side].size());
    if (sent[side].empty()) continue;
    ranks_.receive(side, std::as_writable_bytes(std::span(received[side])));
    ranks_.send(side, std::as_bytes(std::span(sent[side])));
  }
  const Graph& graph = multigrid_.graph();
  constexpr Index group = 4096;
  parallel_for((graph.size() + group - 1) / group, [&](Index i) {
    for (Index node = i * group; node < std::min<Index>(graph.size(), (i + 1) * group); ++node)
      result[node] = graph.times(p, static_cast<int>(node));
  });
  ranks_.finish_messages();
  for (const Side side : {below, above}) {
    for (std::size_t i = 0; i < at_cut_[side].size(); ++i)
      result[at_cut_[side][i].to] -= at_cut_[side][i].weight * received[side][i];
  }
}

double Poisson::dot(std::span<const double> a, std::span<const double> b) const {
  return ranks_.sum(std::inner_product(a.begin(), a.end(), b.begin(), 0.0));
}

std::vector<double> Poisson::iterate(std::span<double> residual, double tolerance, int iterations,
                                     const std::function<void(double)>& report) {
  std::vector<double> p(residual.size());
  std::vector<double> direction(p.size());
  std::vector<double> work(p.size());
  double length = std::sqrt(dot(residual, residual));
  double last_product = 1;
  for (iterations_ = 0; length > tolerance && iterations_ < iterations; ++iterations_) {
    multigrid_.solve(residual, work);
    const double product = dot(residual, work);
    for (std::size_t i = 0; i < p.size(); ++i)
      direction[i] = work[i] + product / last_product * direction[i];
    last_product = product;
    multiply(direction, work);
    const double step = product / dot(direction, work);
    if (!(step > 0) || std::isinf(step)) break;  // only rounding is left
    for (std::size_t i = 0; i < p.size(); ++i) {
      p[i] += step * direction[i];
      residual[i] -= step * work[i];
    }
    length = std::sqrt(dot(residual, residual));
    report(length);
  }
  return p;
}

std::vector<double> Poisson::estimate(std::vector<double> residual, double share, int iterations) {
  return iterate(residual, share * std::sqrt(dot(residual, residual)), iterations, [](double) {});
}

std::vector<double> Poisson::solve(std::vector<double> residual, double tolerance,
                                   const Notice& notice) {
  using Clock = std::chrono::steady_clock;
  constexpr auto pause = std::chrono::seconds(2);
  auto next_notice = Clock::now() + pause;

  const double first = std::sqrt(dot(residual, residual));
  double length = first;
  std::vector<double> p = iterate(residual, tolerance, 5000, [&](double left) {
    length = left;
    if (!notice || Clock::now() < next_notice || length <= tolerance) return;
    next_notice = Clock::now() + pause;
    notice(
        fmt::format("removing the velocity's divergence: {:.0f}%",
                    100 * std::max(0.0, std::log(first / length)) / std::log(first / tolerance)));
  });
  if (!(length < 1e3 * tolerance)) {
    throw std::runtime_error(
        fmt::format("the velocity's divergence could be lowered only to {:.2g} of what it was; "
                    "'divergence_free: false' uses it as it is",
                    length / first));
  }
  return p;
}

}  // namespace advecta::internal
