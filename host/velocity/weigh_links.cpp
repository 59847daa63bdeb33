#include "velocity/weigh_links.hpp"

#include <bit>
#include <cmath>

#include "advecta/error.hpp"
#include "core/layers.hpp"

namespace advecta::internal {
namespace {

/// No weight of a moving population falls below this part of its value at rest.
constexpr double least_share = 0.05;

/// A side that a diagonal link passes, on some of its shortest paths along the axes.
struct Detour {
  int axis = 0;
  Vector<int> owner{};  ///< the side's cell, from the start of the link
  double share = 0;     ///< of the paths, and negative if they run against the axis
};

std::vector<Detour> detours_of(const Vector<int>& c) {
  constexpr std::array factorial{1.0, 1.0, 2.0, 6.0};
  const int axes = dot(c, c);
  std::vector<Detour> detours;
  for (int axis = 0; axis < 3; ++axis) {
    for (int taken = 0; taken < 8 && c[axis] != 0; ++taken) {
      Vector<int> owner{};
      for (int a = 0; a < 3; ++a) owner[a] = a == axis ? 0 : c[a] * ((taken >> a) % 2);
      const int before = dot(owner, owner);
      if (before != std::popcount(static_cast<unsigned>(taken))) continue;
      owner[axis] = std::min(c[axis], 0);
      detours.push_back(
          {axis, owner,
           c[axis] * factorial.at(before) * factorial.at(axes - 1 - before) / factorial.at(axes)});
    }
  }
  return detours;
}

/// The factor of (c·u)² in each weight. With −|u|²/4 on the axes, the second moments gain u ⊗ u.
/// They are zero on a lattice without diagonals, which cannot do that.
CellValues square_factors(const Model& model) {
  double mixed = 0;
  double straight = 0;
  for (const Vector<int>& c : model.velocities) {
    mixed += c[0] * c[0] * c[1] * c[1];
    straight += dot(c, c) > 1 ? c[0] * c[0] : 0;
  }
  CellValues factors{};
  for (int i = 1; i < model.size && mixed > 0; ++i) {
    const Vector<int>& c = model.velocities[i];
    factors[i] = dot(c, c) > 1 ? 1 / (2 * mixed) : (1.5 - straight / (2 * mixed)) / 2;
  }
  return factors;
}

/// The factor of c·u in each weight.
CellValues linear_factors(const Scheme& scheme) {
  Scheme linear = scheme;
  linear.parameters[Parameter::d2] = linear.parameters[Parameter::d3] = 0;
  CellValues factors{};
  for (int i = 1; i < scheme.model->size; ++i) {
    const Vector<int>& c = scheme.model->velocities[i];
    const CellValues w = linear.weights({1.0 * c[0], 1.0 * c[1], 1.0 * c[2]});
    factors[i] = (w[i] - w[opposite(i)]) / (2 * dot(c, c));
  }
  return factors;
}

LinkWeights empty_weights(const Model& model, const RimmedBox& box, Precision precision) {
  constexpr int line = RimmedBox::line;
  return {box, Field({line, static_cast<int>(box.size() / line), LinkWeights::array_count(model)},
                     1, precision)};
}

template <class Real>
class LinkWeigher {
 public:
  LinkWeigher(const Scheme& scheme, const Passages& passages, const SideVelocity& sides,
              double scale, LinkWeights& weights)
      : model_(*scheme.model),
        passages_(passages),
        sides_(sides),
        scale_(scale),
        weights_(weights),
        box_(weights.box),
        values_(weights.values.as<Real>()),
        linear_(linear_factors(scheme)),
        square_(square_factors(model_)) {
    weights.even = scheme.weights();
    for (int i = 1; i < model_.size; ++i) {
      const Vector<int>& c = model_.velocities[i];
      // Near a wall an axis carries more than its factor says, so a small one must not divide.
      const double linear = dot(c, c) == 1 ? std::max(std::abs(linear_[i]), 0.05) : linear_[i];
      weights.curvature[i] = std::abs(linear) > 1e-6 ? square_[i] / (linear * linear) : 0;
      if (!is_forward(i)) continue;
      if (dot(c, c) == 1) {
        axis_links_[std::ranges::find(c, 1) - c.begin()] = i;
      } else {
        diagonals_.push_back({i, detours_of(c)});
      }
    }
  }

  void weigh() {
    for (const Diagonal& diagonal : diagonals_) {
      for_own_cells(passages_.grid(), box_, [&](const Cell&, Index n) {
        flux(diagonal.link)[n] = on_diagonal(diagonal, n);
      });
      share(flux(diagonal.link));
    }
    passages_.for_each([&](int axis, Index n, const Cell&, int) {
      flux(axis_links_[axis])[n] = on_axis(axis, n);
    });
    for (int axis = 0; axis < model_.dimensions; ++axis) share(flux(axis_links_[axis]));
    for_own_cells(passages_.grid(), box_, [&](const Cell&, Index n) { lifts()[n] = lift(n); });
    share(lifts());
  }

  double least_rest_weight() const {
    const Grid& grid = passages_.grid();
    return sum_over_cells<ValueRange>(grid,
                                      [&](ValueRange& range, const Cell& cell, Index dense) {
                                        if (!grid.is_solid(dense))
                                          range.include(rest_weight(box_.index(cell)));
                                      })
        .least;
  }

 private:
  struct Diagonal {
    int link = 0;
    std::vector<Detour> detours;
  };

  std::span<Real> flux(int link) const {
    return values_.subspan((link - 1) / 2 * box_.size(), box_.size());
  }
  std::span<Real> lifts() const { return values_.last(box_.size()); }
  void share(std::span<Real> array) const {
    fill_rim(passages_.grid(), passages_.periodic(), box_, array);
  }

  /// The weight against the stream, without lifts.
  double lesser_weight(int link, double v) const {
    return weights_.even[link] + weights_.curvature[link] * v * v - std::abs(v);
  }

  /// From the mean of the sides that it passes. Beside a boundary it carries nothing.
  Real on_diagonal(const Diagonal& diagonal, Index n) const {
    double along = 0;
    for (const auto& [axis, owner, share] : diagonal.detours) {
      const Index side = n + box_.offset(owner);
      if (passages_.at(axis, side) != SideKind::inner) return 0;
      along += share > 0 ? sides_.on[axis][side] : -sides_.on[axis][side];
    }
    const Vector<int>& c = model_.velocities[diagonal.link];
    const double v = linear_[diagonal.link] * scale_ * along * dot(c, c) /
                     static_cast<double>(diagonal.detours.size());
    return lesser_weight(diagonal.link, v) > least_share * weights_.even[diagonal.link]
               ? static_cast<Real>(v)
               : 0;
  }

  /// What the diagonals leave of a side's flux. So the links have no divergence either.
  Real on_axis(int axis, Index n) const {
    double v = scale_ * sides_.on[axis][n] / 2;
    if (passages_.at(axis, n) != SideKind::inner) return static_cast<Real>(v);
    for (const Diagonal& diagonal : diagonals_) {
      for (const Detour& detour : diagonal.detours) {
        if (detour.axis == axis)
          v -= detour.share * flux(diagonal.link)[n - box_.offset(detour.owner)];
      }
    }
    return static_cast<Real>(v);
  }

  /// A cell's half of −|u|²/4, or more where a weight would otherwise be too small.
  Real lift(Index n) const {
    double square = 0;
    double needed = -1;
    for (int axis = 0; axis < model_.dimensions; ++axis) {
      const int link = axis_links_[axis];
      const Index before = n - box_.stride(axis);
      square += std::pow(scale_ * (sides_.on[axis][before] + sides_.on[axis][n]) / 2, 2);
      for (const Index side : {before, n}) {
        const double lack =
            least_share * weights_.even[link] - lesser_weight(link, flux(link)[side]);
        needed = std::max(needed, passages_.at(axis, side) == SideKind::inner ? lack / 2 : lack);
      }
    }
    return static_cast<Real>(std::max(needed, diagonals_.empty() ? 0 : -square / 8));
  }

  double rest_weight(Index n) const {
    double rest = 1;
    for (int i = 1; i < model_.size; ++i) {
      const Vector<int>& c = model_.velocities[i];
      const Index there = n + box_.offset(c);
      const double v = flux(i)[is_forward(i) ? n : there];
      rest -= weights_.even[i] + weights_.curvature[i] * v * v;
      if (dot(c, c) == 1) rest -= lifts()[n] + lifts()[there];
    }
    return rest;
  }

  const Model& model_;
  const Passages& passages_;
  const SideVelocity& sides_;
  double scale_;
  const LinkWeights& weights_;
  RimmedBox box_;
  std::span<Real> values_;
  CellValues linear_;
  CellValues square_;
  Vector<int> axis_links_{};
  std::vector<Diagonal> diagonals_;
};

}  // namespace

LinkWeights weigh_links(const Scheme& scheme, const Passages& passages, const SideVelocity& sides,
                        double scale, Precision precision) {
  LinkWeights weights = empty_weights(*scheme.model, passages.box(), precision);
  const double rest = weights.values.visit([&]<class Real>(std::span<Real>) {
    LinkWeigher<Real> weigher(scheme, passages, sides, scale, weights);
    weigher.weigh();
    return weigher.least_rest_weight();
  });
  if (!(rest > 0)) throw InputError("its velocity is too fast for the lattice; shorten time.step");
  return weights;
}

LinkWeights weigh_links(const Scheme& scheme, const Grid& grid, const Vector<double>& velocity,
                        Precision precision) {
  LinkWeights weights = empty_weights(*scheme.model, RimmedBox::of_one_row(grid), precision);
  const CellValues w = scheme.weights(velocity);
  for (int i = 0; i < scheme.model->size; ++i) {
    weights.even[i] = (w[i] + w[opposite(i)]) / 2;
    if (!is_forward(i)) continue;
    weights.values.visit([&]<class Real>(std::span<Real> values) {
      std::ranges::fill(values.subspan(i / 2 * weights.box.size(), weights.box.size()),
                        static_cast<Real>((w[i] - w[opposite(i)]) / 2));
    });
  }
  return weights;
}

/// The moments are orthogonal, so each parameter is a projection.
void match_link_equilibrium(Scheme& scheme) {
  const Model& model = *scheme.model;
  const CellValues factors = square_factors(model);
  CellValues wanted = scheme.weights();  // at a unit speed along x, but for its odd part
  for (int i = 1; i < model.size; ++i) {
    const Vector<int>& c = model.velocities[i];
    const double added = factors[i] * c[0] * c[0] - (dot(c, c) == 1 ? 0.25 : 0);
    wanted[i] += added;
    wanted[0] -= added;
  }
  scheme.parameters[Parameter::d2] = scheme.parameters[Parameter::d3] = 0;
  for (const auto& [parameter, group] :
       {std::pair(Parameter::a, Group::energy_square), {Parameter::b, Group::stress_energy}}) {
    if (!model.has(parameter)) continue;
    const auto k = std::ranges::find(model.groups, group) - model.groups.begin();
    const double target =
        std::inner_product(wanted.begin(), wanted.end(), model.matrix[k].begin(), 0.0);
    solve_for(
        scheme, parameter,
        [k](const Scheme& s) {
          return s.equilibrium_moments(1, {1, 0, 0})[k];
        },
        target);
  }
}

}  // namespace advecta::internal
