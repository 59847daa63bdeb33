#include "velocity/poisson.hpp"

#include <fmt/format.h>
#include <chrono>
#include <cmath>
#include <numeric>

#include "advecta/error.hpp"

namespace advecta::internal {

Poisson::Poisson(const Passages& passages)
    : ranks_(passages.grid().ranks()), multigrid_(make_multigrid(passages)) {}

/// For the multigrid, a neighbour on another rank is ground.
Multigrid Poisson::make_multigrid(const Passages& passages) {
  const Grid& grid = passages.grid();
  std::vector<int> nodes(cell_count(grid.cells), -1);
  std::vector<Cell> places;
  for (Index n = grid.own_cells().first; n < grid.own_cells().end; ++n) {
    if (grid.is_solid(n)) continue;
    if (std::ssize(places) == std::numeric_limits<int>::max())
      throw InputError(
          "domain.cells: a rank can free a velocity of its divergence on 2^31 cells at most; use "
          "more ranks");
    nodes[n] = static_cast<int>(places.size());
    cells_.push_back(passages.box().index(places.emplace_back(cell_at(grid.cells, n))));
  }

  Graph graph;
  graph.edges.reserve(places.size() * 2 * grid.dimensions);
  for (int node = 0; node < std::ssize(places); ++node) {
    float ground = 0;
    for (int face = 0; face < 2 * grid.dimensions; ++face) {
      const int axis = face / 2;
      const bool upper = face % 2 == 1;
      const SideKind kind =
          passages.at(axis, cells_[node] - (upper ? 0 : passages.box().stride(axis)));
      if (kind == SideKind::open) ground += 2;  // it is half a cell away
      if (kind != SideKind::inner) continue;
      Cell next = places[node];
      next[axis] = shifted(next[axis], upper ? 1 : -1, grid.cells[axis]);
      const int other = nodes[dense_index(grid.cells, next)];
      if (other < 0) {
        ground += 1;
        at_cut_[upper ? above : below].push_back(node);
      } else if (other != node) {
        graph.edges.push_back({other, 1});
      }
    }
    graph.add_node(ground);
  }
  return {std::move(graph), std::move(places)};
}

void Poisson::multiply(std::span<const double> p, std::span<double> result) const {
  std::array<std::vector<double>, 2> sent;
  std::array<std::vector<double>, 2> received;
  for (const Side side : {below, above}) {
    for (const int node : at_cut_[side]) sent[side].push_back(p[node]);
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
      result[at_cut_[side][i]] -= received[side][i];
  }
}

double Poisson::dot(std::span<const double> a, std::span<const double> b) const {
  return ranks_.sum(std::inner_product(a.begin(), a.end(), b.begin(), 0.0));
}

std::vector<double> Poisson::solve(std::vector<double> residual, double tolerance,
                                   const Notice& notice) {
  using Clock = std::chrono::steady_clock;
  constexpr auto pause = std::chrono::seconds(2);
  auto next_notice = Clock::now() + pause;

  std::vector<double> p(residual.size());
  std::vector<double> direction(p.size());
  std::vector<double> work(p.size());
  const double first = std::sqrt(dot(residual, residual));
  double length = first;
  double last_product = 1;
  for (iterations_ = 0; length > tolerance && iterations_ < 5000; ++iterations_) {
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
    if (!notice || Clock::now() < next_notice || length <= tolerance) continue;
    next_notice = Clock::now() + pause;
    notice(
        fmt::format("removing the velocity's divergence: {:.0f}%",
                    100 * std::max(0.0, std::log(first / length)) / std::log(first / tolerance)));
  }
  if (!(length < 1e3 * tolerance)) {
    throw std::runtime_error(
        fmt::format("the velocity's divergence could be lowered only to {:.2g} of what it was; "
                    "'divergence_free: false' uses it as it is",
                    length / first));
  }
  return p;
}

}  // namespace advecta::internal
