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
    for (const Probe& probe : plan_.setup().output.probes) add_probe(probe);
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
    std::vector<Sums<4>> sums(boundaries.accounts.size());

    for (std::size_t i = 0; i < sides.size(); ++i) {
      const int face = sides[i].face;
      const double outward =
          std::max(0.0, samples[i].velocity[face / 2] * (face % 2 == 0 ? -1 : 1));
      Sums<4>& sum = sums[sides[i].account];
      sum = sum + Sums<4>{{outward * samples[i].value, outward, samples[i].value, 1}};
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
      const auto [carried, flow, plain, count] =
          std::array<double, 4>(grid_.ranks().sum(total_of<Sums<4>>(account, sums)));
      const double in_cells = flow > 0 ? carried / flow : plain / std::max(count, 1.0);
      values_.emplace_back("outlet." + named.name,
                           background_ + value_that_left(account, flow).value_or(in_cells));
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

  void add_probe(const Probe& probe) {
    const Stencil stencil = stencil_at(probe.position, own_.grid, own_.boundaries.periodic());
    const std::vector<Sample<double>> samples = simulation_.solver().probe(part_, stencil.cells);
    Sums<4> sums{};
    for (std::size_t i = 0; i < samples.size(); ++i) {
      for (int a = 0; a < 3; ++a) sums[a] += stencil.weights[i] * samples[i].velocity[a];
      sums[3] += stencil.weights[i] * samples[i].value;
    }
    sums = grid_.ranks().sum(sums);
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
