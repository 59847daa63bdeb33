#include "steady/steady_search.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "steady/error_left.hpp"

namespace advecta::internal {
namespace {

constexpr int first_window = 8;
constexpr int longest_window = 64;

/// Rounds in which the change must halve. Then the window is doubled, or the search given up.
constexpr int patience = 20;
constexpr int last_patience = 100;

/// The values are kept every so many rounds, for plain steps to go on from.
constexpr int rounds_between_keeps = 6;

/// The passes that the end of a search may take after a round.
constexpr int closing_passes = 4;

}  // namespace

SteadySearch::SteadySearch(Rounds given, std::span<const Field> values, std::vector<Scalar> scalars,
                           const Goal& goal)
    : ScalarShortcut(std::move(given), values), goal_(goal) {
  rounds().set_window(first_window);
  rounds().restart(0);
  for (int k = 0; k < rounds().count(); ++k) {
    reacting_ += rounds()[k].reacts() ? 1 : 0;
    Scalar& scalar = scalars[k];
    Watched& watched = watched_.emplace_back(Watched{scalar.name, {}, scalar.leaks});
    if (!scalar.pockets || scalar.pockets->count() == 0) continue;
    const Pockets& pockets = watched.pockets.emplace(std::move(*scalar.pockets));
    const Unknown& unknown = rounds()[k];
    unknown.collect(unknown.arrays().capacity, rounds().scratch(k));
    const std::vector<double> capacity = unknown.read(rounds().scratch(k));
    const std::vector<double> initial = unknown.at_nodes(scalar.initial);
    watched.has_reacted.resize(pockets.count());
    watched.capacities = pockets.sums([&](int n) { return capacity[n]; });
    watched.totals = pockets.sums([&](int n) { return capacity[n] * initial[n]; });
  }
}

Index SteadySearch::advance(Index now, Index wanted, const SetClock& /*set_clock*/) {
  const Index before = rounds().passes();
  const auto reached = [&] { return now + rounds().passes() - before; };
  if (before == 0) start();
  while (reached() < wanted && state() == State::going) {
    const Index left = goal_.last_step - reached();
    if (left > rounds().window() + closing_passes + 1) {
      take_round();
    } else {
      restore_totals(filling_.empty());
      rounds().relax(goal_.last_step - reached());
    }
  }
  return reached();
}

/// The first pass sends zeros, so the second one finds what is supplied whatever the values.
void SteadySearch::start() {
  rounds().evaluate();
  rounds().move_to(kept(), false);
  for (int k = 0; k < rounds().count(); ++k) {
    if (watched_[k].pockets && !rounds()[k].reacts()) stop_pockets_from_filling(k);
  }

  for (int k = 0; k < rounds().count(); ++k) {
    const std::string& name = watched_[k].name;
    if (watched_[k].leaks)
      return give_up(fmt::format("no boundary gives {} a value where the fluid enters", name));
    // Reactions of several scalars may keep sums, which only steps in time would keep too.
    if (note_reactions_in_pockets(k) && reacting_ > 1)
      return give_up(
          fmt::format("{} reacts in a closed space, where the end depends on the way", name));
  }
}

/// A pocket that is supplied more than it loses has no steady state. It is given the one that it
/// would have if the excess were taken away evenly.
void SteadySearch::stop_pockets_from_filling(int k) {
  Watched& watched = watched_[k];
  const Pockets& pockets = watched.pockets.value();
  const Unknown& unknown = rounds()[k];
  const Unknown::Vector& vector = rounds().scratch(k);
  unknown.collect(unknown.arrays().gain, vector);
  if (unknown.extent(vector).largest() == 0) return;
  const std::vector<double> gains = unknown.read(vector);
  const std::vector<double> net = pockets.sums([&](int n) { return gains[n]; });
  const std::vector<double> gross = pockets.sums([&](int n) { return std::abs(gains[n]) / 2; });
  std::vector<double> added(gains.size());
  for (const auto& [node, pocket] : pockets.members())
    added[node] = -net[pocket] / watched.capacities[pocket];
  unknown.write(vector, added);
  unknown.scatter(vector, unknown.arrays().added);

  Index filling = 0;
  for (Index p = 0; p < pockets.count(); ++p)
    filling += std::abs(net[p]) > goal_.tolerance * gross[p] ? 1 : 0;
  if (filling > 0 && filling_.empty())
    filling_ = fmt::format(
        "{} has no steady state: in {} of the domain, what enters and leaves differs, and no "
        "boundary holds a value. The result shows that with its initial total",
        watched.name,
        filling == 1 ? "one connected part" : fmt::format("{} connected parts", filling));
}

/// Their totals are not kept. Returns whether there are any.
bool SteadySearch::note_reactions_in_pockets(int k) {
  Watched& watched = watched_[k];
  const Unknown& unknown = rounds()[k];
  if (!watched.pockets || !unknown.reacts()) return false;
  rounds().collect_source(k);
  const std::vector<double> source = unknown.read(rounds().scratch(k));
  const std::vector<double> made =
      watched.pockets->sums([&](int n) { return std::abs(source[n]); });
  for (std::size_t p = 0; p < made.size(); ++p)
    watched.has_reacted[p] = watched.has_reacted[p] || made[p] != 0;
  return std::ranges::count(watched.has_reacted, true) > 0;
}

/// It takes one pass.
void SteadySearch::restore_totals(bool clamps) {
  keep();
  for (int k = 0; k < rounds().count(); ++k) {
    const Watched& watched = watched_[k];
    if (!watched.pockets) continue;
    note_reactions_in_pockets(k);
    const Unknown& unknown = rounds()[k];
    unknown.collect(unknown.arrays().capacity, rounds().scratch(k));
    const std::vector<double> capacity = unknown.read(rounds().scratch(k));
    std::vector<double> values = unknown.read(kept()[k]);
    const std::vector<double> totals =
        watched.pockets->sums([&](int n) { return capacity[n] * values[n]; });
    for (const auto& [node, pocket] : watched.pockets->members()) {
      if (!watched.has_reacted[pocket])
        values[node] += (watched.totals[pocket] - totals[pocket]) / watched.capacities[pocket];
    }
    unknown.write(kept()[k], values);
  }
  rounds().move_to(kept(), clamps);
}

/// Over what is allowed.
double SteadySearch::error_of(int k, const Rounds::Progress& progress) {
  const Unknown& unknown = rounds()[k];
  Watched& watched = watched_[k];
  const double change =
      std::max(unknown.root_mean_square(progress.change), unknown.root_mean_square(progress.shift));
  const double variation = unknown.variation(progress.values);
  watched.changes.push_back(change);
  watched.widest = std::max({watched.widest, variation, change});
  if (change <= goal_.rounding * unknown.root_mean_square(progress.values)) return 0;

  // A field that levels out has no variation left to be judged against.
  const double scale = std::max(variation, 1e-3 * watched.widest);
  return error_left(watched.changes) / (goal_.tolerance * scale);
}

bool SteadySearch::balances() {
  rounds().evaluate();
  for (int k = 0; k < rounds().count(); ++k) {
    const double gain = rounds().gain(k);
    const Unknown& unknown = rounds()[k];
    const std::vector<double>& changes = watched_[k].changes;
    const Extent::Sum values = unknown.extent(kept()[k]);
    const double turnover = rounds().turnover(k, gain);
    // Where nothing passes through, there is nothing to measure a balance against.
    if (unknown.variation(values) < 1e-3 * watched_[k].widest || turnover <= 0.51 * std::abs(gain))
      continue;
    const bool is_rounding = changes.back() <= goal_.rounding * unknown.root_mean_square(values);
    if (std::abs(gain) > std::max(goal_.tolerance, is_rounding ? 1e-2 : 0) * turnover) return false;
  }
  return true;
}

/// What is cut to the bounds here is within the tolerance. A pocket that fills has no bounds.
void SteadySearch::close() {
  if (!filling_.empty()) return end(State::never_steady, filling_);
  rounds().evaluate(true);
  rounds().evaluate();
  end(State::settled);
}

void SteadySearch::take_round() {
  // Beyond its bounds, a reaction may have no slope that leads back.
  const std::vector<Rounds::Progress> progress = rounds().round(reacting_ > 0 && filling_.empty());
  double error = 0;
  double change = 0;
  for (int k = 0; k < rounds().count(); ++k) {
    if (progress[k].feeds_itself)
      return give_up(fmt::format("{} makes more of itself, so it may have several steady states",
                                 watched_[k].name));
    if (!std::isfinite(progress[k].values.squares)) return give_up("the rounds diverged");
    const double own = error_of(k, progress[k]);
    error = std::max(error, own);
    if (own > 0) change = std::max(change, watched_[k].changes.back() / watched_[k].widest);
  }
  good_rounds_ = error <= 1 ? good_rounds_ + 1 : 0;
  if (good_rounds_ >= 2) {
    restore_totals(false);
    if (balances()) return close();
    good_rounds_ = rounds_since_kept_ = 0;
  }
  mind_stalls(change);
}

/// A longer window brings the rounds nearer to plain steps.
void SteadySearch::mind_stalls(double change) {
  if (change < mark_ / 2) {
    mark_ = change;
    rounds_since_mark_ = 0;
  }
  if (++rounds_since_kept_ == rounds_between_keeps) {
    rounds_since_kept_ = 0;
    if (change < 4 * mark_) keep();
  }
  const bool is_last = rounds().is_at_rest() || rounds().window() >= longest_window;
  if (++rounds_since_mark_ <= (is_last ? last_patience : patience)) return;
  if (is_last) {
    rounds().move_to(kept(), false);
    restore_totals(true);
    return end(State::given_up, "the rounds stalled");
  }
  rounds().set_window(2 * rounds().window());
  mark_ = INFINITY;
}

}  // namespace advecta::internal
