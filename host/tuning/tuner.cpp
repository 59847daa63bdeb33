#include "tuning/tuner.hpp"

#include <algorithm>
#include <cmath>

#include "advecta/error.hpp"
#include "advecta/internal/kernel/cells.hpp"
#include "tuning/preset_rules.hpp"
#include "tuning/presets.hpp"
#include "tuning/wall_schemes.hpp"

namespace advecta::internal {
namespace {

enum class Depth { glance, brief, modest, full, thorough };

/// The search costs in proportion to the cube of the lattice's size, the run to its updates.
Depth depth_for(const Regime& regime, Effort effort) {
  if (effort == Effort::thorough) return Depth::thorough;
  const double work = static_cast<double>(cell_count(regime.cells)) *
                      static_cast<double>(regime.steps) / std::pow(regime.model->size, 3);
  if (work < 100) return Depth::glance;
  if (work < 1000) return Depth::brief;
  // Only where a second stage follows can the first be cut short.
  return work < 4000 && regime.model->kind == Kind::scalar && regime.uniform && !regime.on_links
             ? Depth::modest
             : Depth::full;
}

class Tuner {
 public:
  Tuner(const SchemeRequest& request, const Regime& regime, Depth depth)
      : request_(request),
        regime_(regime),
        depth_(depth),
        guide_(regime, std::array{24, 32, 32, 56, 160}.at(static_cast<std::size_t>(depth))),
        judge_(regime, depth == Depth::glance ? 120 : 400),
        safe_(build_scheme(request, *regime.model, regime.transport)) {}

  Choice tune() {
    if (diffuses_through_pores(regime_) && !request_.fixes_a_value())
      offer_if_stable(finite_volumes(safe_, regime_),
                      "finite volumes, for diffusion through pores");
    if ((regime_.confined || regime_.has_fronts) && !best_) choose_for_walls();
    if (!best_) regime_.model->kind == Kind::scalar ? tune_scalar() : tune_flow();
    if (!best_) return {safe_, "auto", check_stability(safe_, regime_.velocities), {}};
    return {best_->scheme, "auto", best_->stability, fallback_};
  }

 private:
  std::optional<Scheme> start_from(const Guess& guess) const {
    try {
      return build_scheme(request_, *regime_.model, regime_.transport, guess);
    } catch (const InputError&) {
      return std::nullopt;  // the guess clashes with a value that the user has fixed
    }
  }

  void offer(const Verified& candidate, const std::string& fallback = {}) {
    if (best_ && regime_.on_links && !suits_links(candidate.scheme, regime_)) return;
    const double error = judge_.error(candidate.scheme);
    // Below this, rounding decides.
    if (best_ && !(error < worthwhile() * best_error_ && best_error_ > 1e-9)) return;
    best_ = candidate;
    best_error_ = error;
    fallback_ = fallback;
  }

  void offer_if_stable(const Scheme& scheme, const std::string& fallback) {
    if (any_grows(scheme, suspects_)) return;
    const Stability stability =
        check_stability(scheme, regime_.velocities, depth_ == Depth::glance ? 0.4 : 1);
    if (stability.stable()) {
      offer({scheme, stability}, fallback);
    } else {
      suspects_.push_back(stability.worst);
    }
  }

  void search_with_scans(const SearchSpace& space, const Scheme& start, int rounds) {
    StableSearch budget{rounds, 2};
    if (depth_ == Depth::thorough) budget = {3 * rounds, 8};
    if (best_) budget.to_beat = worthwhile() * guide_.error(best_->scheme);
    if (const auto found = descend_while_stable(space, guide_, regime_, start, budget)) {
      offer(*found);
    }
  }

  void choose_for_walls() {
    const std::string why = std::string("two rates, chosen for ") +
                            (regime_.confined ? "walls and steady states" : "sharp fronts");
    for (const Guess& guess : two_rate_guesses(safe_, regime_)) {
      if (const auto start = start_from(guess); start && !best_) offer_if_stable(*start, why);
    }
  }

  bool has_second_stage() const {
    return depth_ > Depth::brief && regime_.uniform && !regime_.on_links;
  }

  /// Scalars have two basins: near the usual weights with small σ, where stability can be proven,
  /// and near the second case of the paper's appendix 2, where it takes a scan.
  void tune_scalar() {
    using enum Parameter;
    const SearchSpace space = free_space(request_, regime_, std::array{alpha, beta, a, b, d1, d3});
    const std::string no_better = "no stable scheme is clearly more accurate here, so this is BGK";
    const auto is_proven = [&](const Scheme& scheme) {
      return std::ranges::all_of(regime_.velocities, [&](const Vector<double>& velocity) {
        return contraction_margins(scheme, velocity)[0] >= 0;
      });
    };
    offer_if_stable(safe_, no_better);
    if (space.size() == 0) return;

    const double usual_sigma = safe_.sigma[Group::flux];
    const auto cooler =
        start_from({.own_sigma = std::min(3 * usual_sigma, std::max(0.3, 0.7 * usual_sigma))});
    for (const auto& start : {std::optional(safe_), cooler}) {
      if (!start) continue;
      const Scheme found = descend(space, guide_, proof_limits(regime_.velocities), *start,
                                   depth_ == Depth::glance || depth_ == Depth::modest ? 8 : 20);
      if (is_proven(found)) offer({found, {{{}, regime_.velocities.front()}, {}, true}});
      if (depth_ == Depth::glance && best_) return;
    }
    if (best_ && !has_second_stage()) return;

    std::vector<Scheme> starts;
    for (const double sigma : {0.14, sigma_one_twelfth, 0.5}) {
      const auto start = start_from({.own_sigma = sigma});
      if (start && start->sound_speed_square() < 0.3 && (sigma < 0.5 || depth_ == Depth::thorough))
        starts.push_back(*start);
    }
    starts.push_back(best_ ? best_->scheme : safe_);
    if (depth_ != Depth::thorough && starts.size() > 1) {
      // There is time to follow only one, so a few free steps from each show which.
      for (Scheme& start : starts) start = descend(space, guide_, mode_limits({}, 0), start, 7);
      starts = {
          std::ranges::min(starts, {}, [&](const Scheme& start) { return guide_.error(start); })};
    }
    for (const Scheme& start : starts) search_with_scans(space, start, 6);
  }

  /// A flow keeps its equilibrium, on which the nonlinear terms depend. It also keeps a bulk
  /// viscosity if it can: that damps sound, which the analysis of shear waves does not see.
  void tune_flow() {
    const std::string no_better =
        "no stable scheme is clearly more accurate here than this safe one";
    const double own = safe_.sigma[Group::stress];
    const double damped = std::max(0.3, own);
    // The odd rates carry the anomalous advection, which is least when they are like the
    // viscosity's.
    const double odd = std::min(own, 1 / (12 * own));
    for (const Guess& guess : {Guess{0, damped, odd},
                               {0, damped, 0.05},
                               {0, damped},
                               {0, 0.1},
                               {},
                               {0, 0.5},
                               {0, 0.03},
                               {0, 1.0}}) {
      if (const auto start = start_from(guess)) offer_if_stable(*start, no_better);
      if (best_) break;
    }

    // In 3-D the scans are slow, and the guesses come close to the best.
    const bool flat = regime_.model->dimensions == 2;
    if (!best_ || flat || depth_ == Depth::thorough) {
      SchemeRequest limited = request_;
      if (best_) limited.sigma[Group::energy] = best_->scheme.sigma[Group::energy];
      const SearchSpace space = free_space(limited, regime_, std::array{Parameter::c1});
      if (space.size() > 0) search_with_scans(space, best_ ? best_->scheme : safe_, flat ? 8 : 3);
      const auto slow = start_from({0, damped});
      if (space.size() > 0 && flat && slow) search_with_scans(space, *slow, 8);
    }
    if (!best_ || judge_.error(safe_) < worthwhile() * best_error_)
      offer_if_stable(safe_, no_better);
  }

  /// A scheme has to be this much better than the safer one that it replaces. A flow has less to
  /// gain.
  double worthwhile() const { return regime_.model->kind == Kind::flow ? 0.99 : 0.9; }

  const SchemeRequest& request_;
  const Regime& regime_;
  Depth depth_;
  ErrorModel guide_;  ///< steers the search
  ErrorModel judge_;  ///< has waves that the search has not seen
  Scheme safe_;
  std::optional<Verified> best_;
  double best_error_ = 0;
  std::string fallback_;
  std::vector<Mode> suspects_;
};

}  // namespace

Choice choose_scheme(const SchemeRequest& request, const Regime& regime, Effort effort) {
  const bool is_free = request.preset == Preset::automatic;
  if (request.preset == Preset::cumulant)
    return {cumulant_scheme(request, regime), "cumulant", {}, {}};
  if (regime.is_turbulent && !is_free)
    throw InputError("turbulence needs the scheme auto or cumulant");
  if (regime.is_turbulent || (is_free && needs_cumulants(regime) && !request.fixes_a_value() &&
                              !regime.model->has(Parameter::c1)))
    return {cumulant_scheme(request, regime),
            "auto",
            {},
            "cumulants, chosen for a high Reynolds number"};
  if (is_free) {
    return Tuner(request, regime, depth_for(regime, effort)).tune();
  }
  if (effort == Effort::none && !request.preset) {
    return {build_scheme(request, *regime.model, regime.transport), "custom", {}, {}};
  }
  const Verified found = choose_preset(request, regime);
  return {found.scheme,
          request.preset ? preset_names.at(static_cast<std::size_t>(*request.preset)) : "custom",
          found.stability,
          {}};
}

/// Where the velocity varies, the links beside a wall take about 3.6 u² from the rest population.
bool suits_links(const Scheme& scheme, const Regime& regime) {
  const bool is_one_velocity = regime.velocities.size() == 1 && !regime.confined;
  CellValues weights =
      scheme.weights(is_one_velocity ? regime.velocities.front() : Vector<double>{});
  if (!is_one_velocity) weights[0] -= 3.6 * std::pow(regime.top_speed(), 2);
  return std::ranges::min(std::span(weights).first(scheme.model->size)) > 1e-6;
}

double predict_error(const Scheme& scheme, const Regime& regime, int waves) {
  return ErrorModel(regime, waves).error(scheme);
}

}  // namespace advecta::internal
