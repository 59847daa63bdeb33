#include "reference/link_form.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace advecta::internal::reference {
namespace {

CellValues relax_moments(const Scheme& scheme, const CellValues& n) {
  const Model& model = *scheme.model;
  CellValues moments = times(model.matrix, n);
  for (int k = 0; k < model.size; ++k) moments[k] *= k == 0 ? 0 : 1 - scheme.rate(k);
  return times(model.inverse, moments);
}

double odd_sigma_of(const Model& model, const MediumCells& cells, Index number, int i) {
  const Vector<int>& c = model.velocities[i];
  if (dot(c, c) > 1 && !cells.diagonal_sigma.empty()) return cells.diagonal_sigma[number];
  return cells.odd_sigma_along(dot(c, c) == 1 ? std::abs(c[1] + 2 * c[2]) : 0, number);
}

CellValues relax_in_cell(const Model& model, const MediumCells& cells, Index number,
                         const CellValues& n) {
  const double even = cells.even_sigma[number];
  CellValues g{};
  for (int i = 0; i < model.size; ++i) {
    const double odd = odd_sigma_of(model, cells, number, i);
    const double other = n[opposite(i)];
    g[i] = n[i] - (n[i] + other) / (2 * even + 1) - (n[i] - other) / (2 * odd + 1);
  }
  return g;
}

}  // namespace

CellValues times(const std::vector<CellValues>& matrix, const CellValues& x) {
  CellValues y{};
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) y[i] += matrix[i][j] * x[j];
  }
  return y;
}

CellValues stored_weights(const Medium& medium, const Model& model, const Cell& cell, double gain,
                          bool are_leaving) {
  CellValues weights{medium.unit};
  for (int i = 1; i < model.size; ++i) {
    const int link = are_leaving ? i : opposite(i);
    weights[i] = medium.even_weight(cell, link, gain) +
                 (are_leaving ? gain : -gain) * medium.half_flux(cell, link);
    weights[0] -= weights[i];
  }
  return weights;
}

double Weighted::capacity() const {
  return std::accumulate(weights.begin(), weights.end(), 0.0);
}

double Weighted::amount() const {
  return std::inner_product(h.begin(), h.end(), weights.begin(), 0.0);
}

namespace {

/// What is sent after a collision about the value c. The departures that it leaves are taken about
/// `level`, cut to the bounds, and scaled by the θ that keeps the collision stable.
CellValues collided(const Part& part, const Medium& medium, Index cell, const Weighted& arrived,
                    const CellValues& leaving, double c, double level, const ValueRange& bounds,
                    double theta) {
  const Model& model = *part.scheme.model;
  CellValues n{};
  for (int i = 0; i < model.size; ++i) n[i] = arrived.weights[i] * (arrived.h[i] - c);
  CellValues g = medium.cells ? relax_in_cell(model, *medium.cells, part.grid.number_of(cell), n)
                              : relax_moments(part.scheme, n);
  const double mean = std::reduce(g.begin(), g.end()) / arrived.capacity();
  double before = 0;
  double after = 0;
  std::array<double, 2> by_sign{};
  bool is_cut = false;
  for (int i = 0; i < model.size; ++i) {
    before += n[i] * n[i] / arrived.weights[i];
    after += g[i] * g[i] / leaving[i];
    const double wanted = g[i] - mean * leaving[i];
    g[i] = std::clamp(wanted, std::min(0.0, bounds.least - level) * leaving[i],
                      std::max(0.0, bounds.most - level) * leaving[i]);
    if (!part.form.follows_flux() && g[i] != wanted)
      theta = std::min(theta, std::exchange(g[i], wanted) / wanted);
    is_cut = is_cut || g[i] != wanted;
    by_sign[g[i] > 0 ? 1 : 0] += std::abs(g[i]);
  }
  if (is_cut) after = 0;
  for (int i = 0; i < model.size && is_cut; ++i) {
    if (g[i] != 0) g[i] *= std::ranges::min(by_sign) / by_sign[g[i] > 0 ? 1 : 0];
    after += g[i] * g[i] / leaving[i];
  }
  if (after > before) theta = std::min(theta, 2 * before / (before + after));
  CellValues h{};
  for (int i = 0; i < model.size; ++i) h[i] = level + std::max(theta, 0.0) * g[i] / leaving[i];
  return h;
}

}  // namespace

CellValues collide_on_links(const Part& part, const Medium& medium, Index cell,
                            const Weighted& arrived, const CellValues& leaving, double made,
                            const ValueRange& bounds, double most_theta) {
  const double c = arrived.amount() / arrived.capacity();
  return collided(part, medium, cell, arrived, leaving, c, c + made, bounds, most_theta);
}

CellValues settle(const Part& part, const Medium& medium, Index cell, Weighted arrived,
                  CellValues leaving, const ValueRange& bounds, const Pass& pass,
                  SettlingCells& cells) {
  const int size = part.scheme.model->size;
  const double value = arrived.h[0] = cells.sent[0][cell];
  const double loss = (part.decay + pass.rate) * cells.capacity[cell];
  const double made = cells.source[cell] + cells.capacity[cell] * cells.added[cell] - loss * value;
  double gain = made;
  for (int i = 1; i < size; ++i)
    gain +=
        arrived.weights[i] * (arrived.h[i] - value) - leaving[i] * (cells.sent[i][cell] - value);
  cells.gain[cell] = gain + (pass.adds_gain ? cells.gain[cell] : 0);

  const double moving = arrived.capacity() - arrived.weights[0];
  arrived.weights[0] = leaving[0] = (settling_capacity - 1) * moving + loss + cells.stiffness[cell];
  const double even_rate = 1 / (medium.cells->even_sigma[part.grid.number_of(cell)] + 0.5);
  const double c = (arrived.amount() + made / even_rate) / arrived.capacity();
  const double level = (arrived.amount() + made) / arrived.capacity();
  CellValues h = collided(part, medium, cell, arrived, leaving, c, level, bounds, 1);
  for (int i = 0; i < size; ++i) {
    double& sent = cells.sent[i][cell];
    sent += pass.share * (h[i] - sent) + (pass.shifts ? cells.shift[cell] : 0);
    if (pass.clamps) sent = std::clamp(sent, bounds.least, bounds.most);
    h[i] = sent;
  }
  return h;
}

CellValues settle_still(const Part& part, Index cell, const Pass& pass, SettlingCells& cells) {
  double& value = cells.sent[0][cell];
  const double loss = (part.decay + pass.rate) * cells.capacity[cell];
  const double gain = cells.source[cell] + cells.capacity[cell] * cells.added[cell] - loss * value;
  cells.gain[cell] = gain + (pass.adds_gain ? cells.gain[cell] : 0);
  if (loss + cells.stiffness[cell] > 0) value += pass.share * gain / (loss + cells.stiffness[cell]);
  return {value += pass.shifts ? cells.shift[cell] : 0};
}

Squares squares_in_cell(const Part& part, const Medium& medium, Index cell, const Weighted& arrived,
                        double gain) {
  const Model& model = *part.scheme.model;
  Squares sum;
  for (int i = 0; i < model.size; ++i) {
    sum.held += arrived.weights[i] * arrived.h[i] * arrived.h[i];
    if (i == 0) continue;
    const double sigma = medium.cells
                             ? odd_sigma_of(model, *medium.cells, part.grid.number_of(cell), i)
                             : part.scheme.sigma[Group::flux];
    const double weight =
        part.carrier == Carrier::flow
            ? medium.at_rest[i]
            : medium.even_weight(cell_at(part.grid.cells, cell), opposite(i), gain);
    const double difference = (arrived.h[i] - arrived.h[0]) / (sigma + 0.5);
    sum.explained += 2 * sigma * weight * std::pow(difference, 2);
    sum.steep += 2 * sigma * weight * std::pow(difference, 4);
  }
  return sum;
}

Gain<double> exchange(const Links::Exchange& link, Carried out, Carried source, double behind,
                      const ValueRange& bounds, Weighted& cell) {
  const int i = link.slot.population;
  const double weight = cell.weights[i];
  const double left = out.weight * out.h;
  const double mirrored = source.weight * source.h;
  const double fluid = weight - out.weight;

  double returned = mirrored;
  if (link.action == Action::hold) {
    const double most =
        link.rate > 0 ? link.rate * out.weight * std::abs(link.amount - cell.h[0]) : INFINITY;
    const double gap = link.wall.direct * (link.amount - out.h) +
                       link.wall.remote * (link.amount - (source.h + behind) / 2);
    returned = left + fluid * link.amount + std::clamp(2 * out.weight * gap, -most, most);
  }
  if (lets_out(link.action))
    returned = std::min(weight, source.weight) * source.h +
               std::max(weight - source.weight, 0.0) *
                   (link.action == Action::copy ? cell.h[0] : link.amount);
  if (link.action == Action::reflect)
    returned = weight * out.h + std::min(weight, source.weight) * (source.h - out.h);
  if (link.action == Action::slide)
    returned = left + std::min(out.weight, source.weight) * (source.h - out.h) + fluid * cell.h[0];

  // f = returned + amount − rate · (f + mirrored) / (the two weights)
  const double rate = link.rate / (weight + source.weight);
  double f = link.action == Action::hold || link.action == Action::refill
                 ? returned
                 : (returned + link.amount - rate * mirrored) / (1 + rate);
  if (link.share > 0) {
    const double slack = link.share * cell.weights[0];
    f = std::min(f, weight * bounds.most + slack * std::max(0.0, bounds.most - cell.h[0]));
    f = std::max(f, weight * bounds.least - slack * std::max(0.0, cell.h[0] - bounds.least));
  }
  cell.h[i] = f / weight;
  if (link.action == Action::reflect || link.action == Action::repel) return {f - returned, 0};
  if (link.action == Action::slide) return {f - returned + fluid * cell.h[0], fluid};
  return {f - left, fluid};
}

}  // namespace advecta::internal::reference
