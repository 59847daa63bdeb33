#include "medium/weigh_links.hpp"

#include <bit>
#include <cmath>

#include "advecta/error.hpp"
#include "core/closed_links.hpp"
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

/// The numbers of the cells around one, as far as they are fluid.
class Around {
 public:
  Around(const Region& region, const Numbering& numbers, const Cell& cell)
      : numbers_(numbers), fluid_(fluid_around(region, cell)) {
    for (int axis = 0; axis < 3; ++axis) {
      for (const int step : {-1, 0, 1})
        places_[axis][step + 1] = shifted(cell[axis], step, numbers.cells[axis]);
    }
  }

  bool has_all(std::uint32_t cells) const { return (fluid_ & cells) == cells; }
  bool has(const Vector<int>& shift) const { return has_all(bit_around(shift)); }
  Index operator[](const Vector<int>& shift) const {
    return numbers_.of(
        {places_[0][shift[0] + 1], places_[1][shift[1] + 1], places_[2][shift[2] + 1]});
  }

 private:
  const Numbering& numbers_;
  std::uint32_t fluid_;
  Vector<Vector<int>> places_{};
};

/// It works with a capacity of one. Divided by its `unit`, the equation has the weights of a faster
/// stream.
template <class Real>
class LinkWeigher {
 public:
  LinkWeigher(const Scheme& scheme, const SideVelocity& sides, double scale, Medium& medium)
      : model_(*scheme.model),
        sides_(sides),
        grid_(sides.grid()),
        numbers_(grid_.numbering()),
        scale_(scale / medium.unit),
        medium_(medium),
        at_rest_(scheme.weights()),
        linear_(linear_factors(scheme)),
        forward_(Field::stored_like(grid_, model_.size / 2 + 1, medium.links.precision())),
        values_(forward_.as<Real>()) {
    const CellValues squares = square_factors(model_);
    for (int i = 1; i < model_.size; ++i) {
      const Vector<int>& c = model_.velocities[i];
      // Near a wall an axis carries more than its factor says, so a small one must not divide.
      const double linear = dot(c, c) == 1 ? std::max(std::abs(linear_[i]), 0.05) : linear_[i];
      curvature_[i] = std::abs(linear) > 1e-6 ? squares[i] / (linear * linear) : 0;
      medium.curvature[i] = curvature_[i] / medium.unit;
      if (!is_forward(i) || dot(c, c) == 1) continue;
      Diagonal& diagonal = diagonals_.emplace_back(Diagonal{i, detours_of(c), bit_around(c)});
      for (const Detour& detour : diagonal.detours) {
        Vector<int> end = detour.owner;
        ++end[detour.axis];
        diagonal.cells |= bit_around(detour.owner) | bit_around(end);
        crossing_[detour.axis].push_back(
            {i, {-detour.owner[0], -detour.owner[1], -detour.owner[2]}, detour.share});
      }
    }
  }

  /// Returns the least weight of a rest population.
  double weigh(const Grid& own) {
    const auto for_cells = [&](auto visit) {
      for_own_fluid(grid_, [&](const Cell& cell, Index n) {
        visit(Around(sides_.region(), numbers_, cell), cell, n);
      });
      forward_.fill_ghosts(grid_);
    };
    if (!diagonals_.empty()) {
      for_cells([&](const Around& around, const Cell&, Index n) {
        for (const Diagonal& diagonal : diagonals_)
          held(n, diagonal.link) = on_diagonal(diagonal, around);
      });
    }
    for_cells([&](const Around& around, const Cell&, Index n) {
      for (int axis = 0; axis < model_.dimensions; ++axis)
        held(n, 2 * axis + 1) = on_inner_side(axis, around, n);
    });
    for_cells([&](const Around& around, const Cell& cell, Index n) {
      widening(n) = widening_for(around, sides_.around(cell, n), n);
    });
    const Region of_scalar = own.region(sides_.region().periodic);
    const auto add = [&](ValueRange& range, const Cell& cell, Index n) {
      range.include(write_links(of_scalar, cell, n));
    };
    return sum_over_fluid<ValueRange>(own, add).least;
  }

 private:
  struct Diagonal {
    int link = 0;
    std::vector<Detour> detours;
    std::uint32_t cells = 0;  ///< that those pass, as in `fluid_around`
  };

  /// A diagonal that passes the upper side of a cell.
  struct Passing {
    int link = 0;
    Vector<int> start{};
    double share = 0;
  };

  /// The half-flux of a forward link between two fluid cells.
  Real& held(Index n, int link) const { return values_[n * forward_.components() + link / 2]; }
  Real& widening(Index n) const { return values_[(n + 1) * forward_.components() - 1]; }

  /// The weight against the stream, without the extra.
  double lesser_weight(int link, double v) const {
    return at_rest_[link] + curvature_[link] * v * v - std::abs(v);
  }

  /// From the mean of the sides that it passes. Beside a boundary it carries nothing.
  Real on_diagonal(const Diagonal& diagonal, const Around& around) const {
    if (!around.has_all(diagonal.cells)) return 0;
    double along = 0;
    for (const auto& [axis, owner, share] : diagonal.detours)
      along += (share > 0 ? 1 : -1) * sides_.upper(around[owner], axis);
    const Vector<int>& c = model_.velocities[diagonal.link];
    const double v = linear_[diagonal.link] * scale_ * along * dot(c, c) /
                     static_cast<double>(diagonal.detours.size());
    return lesser_weight(diagonal.link, v) > least_share * at_rest_[diagonal.link]
               ? static_cast<Real>(v)
               : 0;
  }

  /// What the diagonals leave of a side's flux. So the links have no divergence either.
  Real on_inner_side(int axis, const Around& around, Index n) const {
    double v = scale_ * sides_.upper(n, axis) / 2;
    for (const auto& [link, start, share] : crossing_[axis])
      v -= around.has(start) ? share * held(around[start], link) : 0;
    return static_cast<Real>(v);
  }

  /// Of the forward direction of link i.
  Real half_flux(const Around& around, const std::array<double, 6>& speeds, Index n, int i) const {
    const Vector<int>& c = model_.velocities[i];
    if (around.has(c)) return held(is_forward(i) ? n : around[c], is_forward(i) ? i : i - 1);
    return i > 2 * model_.dimensions ? 0 : static_cast<Real>(scale_ * speeds[face_of_link(i)] / 2);
  }

  /// A cell's half of the extra weight of its links. That is −|u|²/4, or more where a weight would
  /// otherwise be too small.
  Real widening_for(const Around& around, const std::array<double, 6>& speeds, Index n) const {
    double square = 0;
    double needed = -1;
    for (int i = 1; i <= 2 * model_.dimensions; ++i) {
      if (is_forward(i)) square += std::pow(scale_ * (speeds[i - 1] + speeds[i]) / 2, 2);
      const double lack =
          least_share * at_rest_[i] - lesser_weight(i, half_flux(around, speeds, n, i));
      needed = std::max(needed, around.has(model_.velocities[i]) ? lack / 2 : lack);
    }
    return static_cast<Real>(std::max(needed, diagonals_.empty() ? 0 : -square / 8));
  }

  /// Returns the weight of the cell's rest population.
  double write_links(const Region& own, const Cell& cell, Index n) const {
    const Around around(sides_.region(), numbers_, cell);
    const std::array<double, 6> speeds =
        sides_.open_faces(n) != 0 ? sides_.around(cell, n) : std::array<double, 6>{};
    const LinkLayout& layout = medium_.layout;
    Real* out = &medium_.links.as<Real>()[layout.index(cell)];
    double rest = 1;
    for (int i = 1; i < model_.size; ++i) {
      const Vector<int>& c = model_.velocities[i];
      const double v = half_flux(around, speeds, n, i);
      const bool is_on_axis = i <= 2 * model_.dimensions;
      const double extra =
          is_on_axis ? double{widening(n)} + (around.has(c) ? widening(around[c]) : 0) : 0;
      rest -= at_rest_[i] + curvature_[i] * v * v + extra;
      if (layout.is_written_by_neighbour(grid_, own, cell, i, c)) continue;
      out[layout.to_flux[i]] = static_cast<Real>(medium_.unit * v);
      if (is_on_axis) out[layout.to_extra[i]] = static_cast<Real>(medium_.unit * extra);
    }
    return rest;
  }

  const Model& model_;
  const SideVelocity& sides_;
  const Grid& grid_;
  Numbering numbers_;
  double scale_;
  Medium& medium_;
  CellValues at_rest_;
  CellValues linear_;
  CellValues curvature_{};
  std::vector<Diagonal> diagonals_;
  Vector<std::vector<Passing>> crossing_;
  Field forward_;  ///< the half-flux of each forward link, and then the widening
  std::span<Real> values_;
};

}  // namespace

void weigh_links(const Scheme& scheme, const SideVelocity& sides, const Grid& own, double scale,
                 Precision precision, Medium& medium) {
  medium.lay_out(own, *scheme.model, false, precision);
  std::ranges::transform(scheme.weights(), medium.at_rest.begin(),
                         [&](double w) { return w * medium.unit; });
  const double rest = medium.links.visit([&]<class Real>(std::span<Real>) {
    return LinkWeigher<Real>(scheme, sides, scale, medium).weigh(own);
  });
  if (!(rest > 0)) throw InputError("its velocity is too fast for the lattice; shorten time.step");
}

void weigh_links(const Scheme& scheme, const Grid& grid, const Vector<double>& velocity,
                 Precision precision, Medium& medium) {
  medium.lay_out(grid, *scheme.model, true, precision);
  const CellValues w = scheme.weights(scaled(velocity, 1 / medium.unit));
  for (int i = 0; i < scheme.model->size; ++i) {
    medium.at_rest[i] = medium.unit * (w[i] + w[opposite(i)]) / 2;
    const double v = medium.unit * (w[i] - w[opposite(i)]) / 2;
    // Sparse storage has a solid, so it is at rest.
    for (Index n = 0; n < medium.layout.array_size && is_forward(i) && v != 0; ++n)
      medium.links.set(medium.layout.to_flux[i] + n, v);
  }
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
