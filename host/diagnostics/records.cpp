#include "diagnostics/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "advecta/error.hpp"
#include "core/stencil.hpp"
#include "core/vectors.hpp"
#include "diagnostics/budget.hpp"

namespace advecta::internal {
namespace {

/// Weighted sums of values.
struct Moments {
  double weight = 0;
  double origin = 0;  ///< one of the values: about zero, a small variance would be lost in rounding
  double first = 0;
  double second = 0;

  static Moments of(double value, double weight) { return {weight, value}; }
  Moments operator+(const Moments& b) const {
    if (weight == 0 && first == 0) return b;
    const double shift = b.origin - origin;
    return {weight + b.weight, origin, first + b.first + shift * b.weight,
            second + b.second + shift * (2 * b.first + shift * b.weight)};
  }
  double total() const { return first + origin * weight; }
  double mean() const { return weight != 0 ? origin + first / weight : 0; }
  /// The standard deviation over the mean, of the values plus a background.
  double variation(double background) const {
    const double size = std::abs(mean() + background);
    return weight > 0 && size > 0
               ? std::sqrt(std::max(0.0, second / weight - std::pow(first / weight, 2))) / size
               : 0;
  }
};

/// Of the values on a surface, by the speed through it and by its area.
struct Passing {
  Moments by_flow;
  Moments by_area;

  Passing operator+(const Passing& b) const { return {by_flow + b.by_flow, by_area + b.by_area}; }
  const Moments& moments() const { return by_flow.weight > 0 ? by_flow : by_area; }
};

class Recorder {
 public:
  Recorder(Simulation& simulation, int part)
      : simulation_(simulation),
        plan_(simulation.plan()),
        grid_(plan_.grid()),
        units_(plan_.units),
        part_(part),
        is_flow_(plan_.parts[part].is_flow()),
        background_(plan_.parts[part].form.background),
        own_(plan_.domain_of(part)) {}

  PartRecord take() {
    add_statistics();
    add_fluxes();
    add_outlets();
    const Gauges& gauges = simulation_.gauges(part_);
    const OutputCase& output = plan_.setup().output;
    add_pressures(gauges.surfaces);
    for (std::size_t k = 0; k < output.planes.size(); ++k)
      add_plane(output.planes[k], gauges.planes[k]);
    for (std::size_t k = 0; k < output.probes.size(); ++k)
      add_probe(output.probes[k], gauges.probes[k]);
    return {plan_.parts[part_].name, values_};
  }

 private:
  void add_statistics() {
    const Statistics& s = simulation_.statistics(part_);
    if (!is_flow_) {
      values_ = {{"total", s.total * grid_.cell_volume()}, {"min", s.min}, {"max", s.max}};
      return;
    }
    const auto cells = static_cast<double>(plan_.domain->fluid_cells);
    const double cell_mass = units_.density * grid_.cell_volume();
    values_ = {
        {"mass", (cells + s.total) * cell_mass},
        {"min_density", (1 + s.min) * units_.density},
        {"max_density", (1 + s.max) * units_.density},
        {"max_speed", std::sqrt(s.speed_square_max) * units_.speed()},
        {"kinetic_energy", s.speed_square_sum / 2 * std::pow(units_.speed(), 2) * cell_mass}};
    for (int a = 0; a < grid_.dimensions; ++a) {
      values_.emplace_back(fmt::format("mean_velocity_{}", "xyz"[a]),
                           s.velocity_sum[a] / cells * units_.speed());
    }
  }

  /// The account of a surface includes its named regions.
  template <class T>
  T total_of(int account, std::span<const T> own) const {
    T total = own[account];
    const std::vector<Account>& accounts = own_.boundaries.accounts;
    for (int other = account + 1; other < std::ssize(accounts); ++other) {
      if (accounts[other].surface == account) total = total + own[other];
    }
    return total;
  }

  void add_fluxes() {
    Inflow inflow = inflow_ = last_inflow(simulation_, part_);
    if (own_.boundaries.any_condition(&Condition::reaction) && simulation_.step() > 0) {
      Sums<most_accounts> made{};
      for (const auto& [account, amount] : simulation_.made_at_walls(part_)) made[account] = amount;
      inflow.by_account = inflow.by_account + grid_.ranks().sum(made);
    }
    const Boundaries& boundaries = own_.boundaries;
    const double scale = (is_flow_ ? units_.density : 1) * grid_.cell_volume() / units_.time;
    for (int account = 0; account < std::ssize(boundaries.accounts); ++account) {
      const auto& [name, surface] = boundaries.accounts[account];
      if (boundaries.surfaces[surface].empty()) continue;
      values_.emplace_back("flux." + name, total_of<double>(account, inflow.by_account) * scale);
    }
    if (is_flow_ && grid_.solid) add_loads(scale * units_.speed());
  }

  void add_loads(double unit) {
    const Vector<double> force = scaled(Vector<double>(inflow_.force), unit);
    for (int a = 0; a < grid_.dimensions; ++a)
      values_.emplace_back(fmt::format("force_{}", "xyz"[a]), force[a]);
    const Vector<double> first{grid_.domain_centre(0, 0), grid_.domain_centre(1, 0),
                               grid_.domain_centre(2, 0)};
    const Vector<double> torque =
        moved(cross(minus(first, plan_.setup().flow.value().torque_about), force),
              Vector<double>(inflow_.torque), unit * units_.length);
    for (int a = grid_.dimensions == 2 ? 2 : 0; a < 3; ++a)
      values_.emplace_back(fmt::format("torque_{}", "xyz"[a]), torque[a]);
  }

  /// The mean over each outflow, weighted by the velocity through it.
  void add_outlets() {
    const Boundaries& boundaries = own_.boundaries;
    const auto is_outlet = [](const Condition& c) { return c.passage() == Passage::open; };
    if (is_flow_ || !boundaries.any_condition(is_outlet)) return;
    const std::vector<BoundarySide>& sides = simulation_.boundary(part_)->outlet_sides();
    std::vector<Cell> cells(sides.size());
    std::ranges::transform(sides, cells.begin(), &BoundarySide::cell);
    const std::vector<Sample<double>> samples = simulation_.solver().probe(part_, cells);
    std::vector<Passing> sums(boundaries.accounts.size());

    for (std::size_t i = 0; i < sides.size(); ++i) {
      const int face = sides[i].face;
      const double outward =
          std::max(0.0, samples[i].velocity[face / 2] * (face % 2 == 0 ? -1 : 1));
      Passing& sum = sums[sides[i].account];
      sum = sum + Passing{Moments::of(samples[i].value, outward), Moments::of(samples[i].value, 1)};
    }
    for (int account = 0; account < std::ssize(sums); ++account) {
      const Account& named = boundaries.accounts[account];
      const auto counts = [&](const Patch& patch) {
        return is_outlet(*patch.condition) &&
               (account == named.surface || account == patch.account);
      };
      if (account == solid_surface ||
          std::ranges::none_of(boundaries.surfaces[named.surface], counts))
        continue;
      const Passing all = grid_.ranks().sum(total_of<Passing>(account, sums));
      values_.emplace_back(
          "outlet." + named.name,
          background_ +
              value_that_left(account, all.by_flow.weight).value_or(all.moments().mean()));
      values_.emplace_back("variation." + named.name, all.moments().variation(background_));
    }
  }

  /// Where the weights follow the flux, the last cells are half a cell short of what leaves. That
  /// is known from the books, if the account has nothing else and next to nothing comes back.
  std::optional<double> value_that_left(int account, double outflow) const {
    const Boundaries& boundaries = own_.boundaries;
    const int surface = boundaries.accounts[account].surface;
    const auto is_other = [&](const Patch& patch) {
      return patch.condition->passage() == Passage::either &&
             (account == surface || account == patch.account);
    };
    if (!plan_.parts[part_].form.follows_flux() ||
        std::ranges::any_of(boundaries.surfaces[surface], is_other))
      return std::nullopt;
    const double fluid = total_of<double>(account, inflow_.fluid_by_account);
    if (!(outflow > 0 && -fluid > 0.9 * outflow)) return std::nullopt;
    return total_of<double>(account, inflow_.by_account) / fluid - background_;
  }

  /// Of `term(sample, weight)` over a stencil, on all ranks.
  template <class Term>
  auto sum_over(const Stencil& stencil, Term term) const {
    const std::vector<Sample<double>> samples = simulation_.solver().probe(part_, stencil.cells);
    decltype(term(Sample<double>{}, 0.0)) sum{};
    for (std::size_t i = 0; i < samples.size(); ++i)
      sum = sum + term(samples[i], stencil.weights[i]);
    return grid_.ranks().sum(sum);
  }

  Moments moments_over(const Stencil& stencil) const {
    return sum_over(stencil,
                    [](const Sample<double>& s, double w) { return Moments::of(s.value, w); });
  }

  void add_pressures(std::span<const Stencil> surfaces) {
    std::vector<Moments> sums;
    sums.reserve(surfaces.size());
    for (const Stencil& stencil : surfaces) sums.push_back(moments_over(stencil));
    for (int account = 0; account < std::ssize(sums); ++account) {
      const Account& named = own_.boundaries.accounts[account];
      const auto all = total_of<Moments>(account, sums);
      const bool is_wet = all.weight != 0 && !own_.boundaries.surfaces[named.surface].empty();
      if (account != solid_surface && is_wet)
        values_.emplace_back("pressure." + named.name, all.mean() * plan_.pressure_unit());
    }
  }

  void add_plane(const Plane& plane, const PlaneGauge& gauge) {
    const auto speed_of = [&](const Sample<double>& s) {
      return dot(s.velocity, plane.normal) * units_.speed();
    };
    const Moments crossing = sum_over(gauge.area, [&](const Sample<double>& s, double w) {
      return Moments::of(s.value, w * speed_of(s));
    });
    const Passing all = sum_over(gauge.area, [&](const Sample<double>& s, double w) {
      return Passing{Moments::of(s.value, w * std::abs(speed_of(s))), Moments::of(s.value, w)};
    });
    const std::string key = "plane." + plane.name;
    if (is_flow_) {
      const bool is_squeezed = !plan_.problem.parts[part_].is_incompressible;
      values_.emplace_back(
          key + ".flux", units_.density * (crossing.weight + (is_squeezed ? crossing.total() : 0)));
      values_.emplace_back(key + ".pressure", all.by_area.mean() * plan_.pressure_unit());
      return;
    }
    values_.emplace_back(key + ".flux", crossing.total() + background_ * crossing.weight +
                                            moments_over(gauge.diffusion).total());
    values_.emplace_back(key + ".mean",
                         gauge.area.has_fluid ? background_ + all.moments().mean() : 0);
    values_.emplace_back(key + ".variation", all.moments().variation(background_));
  }

  void add_probe(const Probe& probe, const Stencil& stencil) {
    const Sums<4> sums = sum_over(stencil, [](const Sample<double>& s, double w) {
      return Sums<4>{{w * s.velocity[0], w * s.velocity[1], w * s.velocity[2], w * s.value}};
    });
    const Sample<double> mean{sums[3], {sums[0], sums[1], sums[2]}};
    const std::string key = "probe." + probe.name;
    if (!is_flow_) {
      values_.emplace_back(key, stencil.has_fluid ? background_ + mean.value : 0);
      return;
    }
    values_.emplace_back(key + ".density", (1 + mean.value) * units_.density);
    for (int a = 0; a < grid_.dimensions; ++a) {
      values_.emplace_back(fmt::format("{}.velocity_{}", key, "xyz"[a]),
                           mean.velocity[a] * units_.speed());
    }
    values_.emplace_back(key + ".pressure", mean.value * plan_.pressure_unit());
  }

  Simulation& simulation_;
  const Plan& plan_;
  const Grid& grid_;
  const Units& units_;
  int part_;
  bool is_flow_;
  double background_;
  const PartDomain& own_;
  Inflow inflow_;
  Record values_;
};

}  // namespace

double PartRecord::operator[](const std::string& key) const {
  const auto found = std::ranges::find(values, key, &Record::value_type::first);
  if (found == values.end())
    throw std::out_of_range(fmt::format("{}.{} is not recorded", name, key));
  return found->second;
}

std::vector<PartRecord> take_records(Simulation& simulation) {
  std::vector<PartRecord> all(simulation.plan().parts.size());
  for (int part = 0; part < std::ssize(all); ++part) all[part] = Recorder(simulation, part).take();
  return all;
}

void check_probes(const Domain& domain) {
  if (domain.setup().has_more_cells) return;
  for (const Probe& probe : domain.setup().output.probes) {
    int holders = 0;
    int lacking = 0;
    for (const PartDomain& part : domain.parts)
      ++(stencil_at(probe.position, part.grid, part.boundaries.periodic()).has_fluid ? holders
                                                                                     : lacking);
    // In a solid that conducts, the other parts show what their fields do.
    if (holders == 0 ||
        (lacking > 0 && std::ranges::none_of(domain.parts, &PartDomain::conducts_in_solid)))
      throw InputError(probe.citation + ": it lies in the solid");
  }
}

}  // namespace advecta::internal
