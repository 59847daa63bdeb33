#include "expression/quadrature.hpp"

#include <cmath>
#include <deque>

#include "expression/interval.hpp"
#include "expression/table.hpp"
#include "expression/tree.hpp"

namespace advecta::internal {
namespace {

// Gauss's rules on the span from zero to one.
constexpr std::array<Instant, 2> two_nodes{{{0.21132486540518713, 0.5}, {0.7886751345948129, 0.5}}};
constexpr std::array<Instant, 3> three_nodes{
    {{0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}}};

/// Halving ends at this share of the span, or at so many pieces.
constexpr double shortest_piece = 1e-12;
constexpr std::size_t most_pieces = 2000;
constexpr std::size_t most_corners = 1'000'000;

/// The terms of a sum are taken one by one, so that a large one hides no small one.
void collect_clocks(const Node& node, std::vector<Expression>& clocks) {
  if ((node.uses & Node::time) == 0) return;
  if (node.uses != Node::time || node.is(Binary::add) || node.is(Binary::subtract)) {
    for (const Node& operand : node.operands) collect_clocks(operand, clocks);
  } else if (Expression clock = node.expression(); std::ranges::count(clocks, clock) == 0) {
    clocks.push_back(std::move(clock));
  }
}

ValueRange enclose_in_time(const Expression& clock, double from, double to) {
  return enclose(clock, [&](Variable) { return ValueRange{from, to}; });
}

}  // namespace

double mean_of(const Expression& clock, const std::vector<Instant>& nodes, double usual) {
  double mean = nodes.empty() ? clock({}, usual) : 0;
  for (const auto [when, weight] : nodes) mean += weight * clock({}, when);
  return mean;
}

void Quadrature::add(const Expression& formula) {
  collect_clocks(Node::of(formula), clocks_);
}

/// Two rules must agree, and the bounds must leave no room for much that the samples have not seen.
bool Quadrature::is_smooth(double from, double to, const std::vector<double>& scales) const {
  for (std::size_t k = 0; k < clocks_.size(); ++k) {
    ValueRange seen;
    const auto mean_by = [&](const auto& rule) {
      double mean = 0;
      for (const auto [share, weight] : rule) {
        const double value = clocks_[k]({}, from + share * (to - from));
        seen.include(value);
        mean += weight * value;
      }
      return mean;
    };
    const double disagreement = std::abs(mean_by(three_nodes) - mean_by(two_nodes));
    const double scale = std::isfinite(scales[k]) ? scales[k] : std::max(-seen.least, seen.most);
    const double room = enclose_in_time(clocks_[k], from, to).width();
    if (disagreement > 1e-5 * scale ||
        (std::isfinite(room) && room > std::max(3 * seen.width(), 1e-3 * scale)))
      return false;
  }
  return true;
}

/// The ends, and the points of each table whose argument is linear in the time.
std::vector<double> Quadrature::corners_within(double from, double to) const {
  std::vector<double> times{from, to};
  for (const Expression& clock : clocks_) {
    for (std::size_t n = 1; n < clock.program.size(); ++n) {
      const Instruction& argument = clock.program[n - 1];
      if (clock.program[n].type != Instruction::Type::lookup ||
          argument.type != Instruction::Type::variable)
        continue;
      const auto at = [&](double time) {
        return ValueRange::of(argument.factor * time + argument.offset);
      };
      const std::size_t known = times.size();
      add_corners(clock.program[n].curve, at(from) + at(to), most_corners, times);
      for (double& time : std::span(times).subspan(known))
        time = std::clamp((time - argument.offset) / argument.factor, from, to);
    }
  }
  std::ranges::sort(times);
  return times;
}

std::vector<Instant> Quadrature::over(double from, double to) const {
  std::vector<double> scales;
  for (const Expression& clock : clocks_) {
    const ValueRange range = enclose_in_time(clock, from, to);
    scales.push_back(std::max(-range.least, range.most));
  }
  std::vector<Instant> instants;
  std::deque<ValueRange> pieces;
  const std::vector<double> corners = corners_within(from, to);
  for (std::size_t n = 1; n < corners.size(); ++n) pieces.push_back({corners[n - 1], corners[n]});
  for (std::size_t count = 1; !pieces.empty(); pieces.pop_front()) {
    const ValueRange piece = pieces.front();
    const double share = piece.width() / (to - from);
    if (share > shortest_piece && count < most_pieces &&
        !is_smooth(piece.least, piece.most, scales)) {
      const double middle = (piece.least + piece.most) / 2;
      pieces.insert(pieces.end(), {{piece.least, middle}, {middle, piece.most}});
      ++count;
      continue;
    }
    for (const Instant& node : three_nodes)
      instants.push_back({piece.least + node.time * piece.width(), node.weight * share});
  }

  // Between its jumps, a switch needs only one.
  std::ranges::sort(instants, {}, &Instant::time);
  std::vector<Instant> merged;
  for (const Instant& instant : instants) {
    const auto is_alike = [&](const Expression& clock) {
      return clock({}, instant.time) == clock({}, merged.back().time);
    };
    if (!merged.empty() && std::ranges::all_of(clocks_, is_alike)) {
      merged.back().weight += instant.weight;
    } else {
      merged.push_back(instant);
    }
  }
  return merged;
}

/// The mirror image of `usual` cancels the slope, as the next step will. A look ahead gives a
/// smooth formula its size where it touches zero.
std::vector<Instant> Quadrature::finer_than(double usual, double from, double to) const {
  if (clocks_.empty() || !(from < to)) return {};
  std::vector<Instant> instants = over(from, to);
  const auto is_resolved = [&](const Expression& clock) {
    double mean = 0;
    double size = 0;
    for (const auto [time, weight] : instants) {
      const double value = clock({}, time);
      mean += weight * value;
      size += weight * std::abs(value);
    }
    const double ahead = std::abs(clock({}, to + 16 * (to - from)));
    const double error = std::abs(mean - (clock({}, usual) + clock({}, from + to - usual)) / 2);
    return !(error > 8e-4 * std::max(size, std::min(ahead, 1e4 * size)));
  };
  if (std::ranges::all_of(clocks_, is_resolved)) instants.clear();
  return instants;
}

}  // namespace advecta::internal
