#include "yaml/entry.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>
#include <set>

#include "advecta/error.hpp"
#include "expression/formula.hpp"

namespace advecta::internal {
namespace {

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replace = diagonal + (letter == b[j] ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({replace, row[j] + 1, diagonal + 1});
    }
  }
  return row.back();
}

/// Of a number, or of a formula without variables.
std::optional<double> constant_value(const std::string& text, const Names& names) {
  if (const std::optional<double> value = parse_number(text)) return value;
  try {
    return parse_formula(text, {}, names).constant();
  } catch (const InputError&) {
    return std::nullopt;  // the caller says what it expected
  }
}

int line_of(const YAML::Node& node) {
  return node.Mark().line + 1;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

std::string suggest(const std::string& word, const Words& words) {
  const auto distance = [&](const std::string& to) {
    return edit_distance(lowered(word), lowered(to));
  };
  const auto nearest = std::ranges::min_element(words, {}, distance);
  if (nearest == words.end()) return "there is none to choose from";
  if (distance(*nearest) <= std::max<std::size_t>(2, nearest->size() / 3)) {
    return fmt::format("did you mean '{}'?", *nearest);
  }
  return fmt::format("choose from: {}", fmt::join(words, ", "));
}

Entry::Entry(Document& document) : document_(&document), node_(document.root()) {}

Entry::Entry(const Entry& parent, const std::string& key, const YAML::Node& node, int line,
             bool present)
    : document_(parent.document_),
      node_(node),
      key_(key),
      path_(parent.path_.empty() ? key : parent.path_ + "." + key),
      line_(line),
      present_(present) {}

bool Entry::is_word(std::string_view word) const {
  return node_.IsScalar() && lowered(node_.Scalar()) == lowered(word);
}

Entry Entry::operator[](const std::string& key) const {
  if (is_map()) {
    for (const auto& entry : node_) {
      if (entry.first.Scalar() == key)
        return {*this, key, entry.second, line_of(entry.first), true};
    }
  }
  return {*this, key, YAML::Node(), line_, false};
}

Entry Entry::required(const std::string& key) const {
  Entry child = (*this)[key];
  if (!child && is_map()) child.fail("this key is required");
  return child;
}

std::vector<Entry> Entry::children() const {
  std::vector<Entry> all;
  for (const auto& entry : node_) {
    all.push_back(is_map()
                      ? Entry(*this, entry.first.Scalar(), entry.second, line_of(entry.first), true)
                      : Entry(*this, std::to_string(all.size()), entry, line_of(entry), true));
  }
  return all;
}

std::vector<Entry> Entry::one_or_many() const {
  if (is_list()) return children();
  return present_ ? std::vector{*this} : std::vector<Entry>{};
}

void Entry::fail(const std::string& message) const {
  document_->report(line_, path_, message);
}

std::string Entry::found() const {
  if (is_map()) return "a map";
  if (is_list()) return fmt::format("a list of {}", node_.size());
  return node_.IsScalar() ? fmt::format("'{}'", node_.Scalar()) : "nothing";
}

bool Entry::expect_map() const {
  if (!present_) return false;
  if (!is_map()) {
    fail("expected a map of keys, found " + found());
    return false;
  }
  std::set<std::string> seen;
  for (const Entry& child : children()) {
    if (!seen.insert(child.key_).second) child.fail("this key is given twice");
  }
  return true;
}

bool Entry::expect_map(const Words& keys) const {
  if (!expect_map()) return false;
  for (const Entry& child : children()) {
    if (std::ranges::find(keys, child.key_) != keys.end()) continue;
    std::string advice = suggest(child.key_, keys);
    if (parse_number(child.key_) && child.node_.IsNull())
      advice = "write decimals with a point, not a comma";
    if (child.key_.find('?') != std::string::npos)
      advice = "put a formula that has a colon in quotes";
    child.fail("unknown key; " + advice);
  }
  return true;
}

std::optional<std::string> Entry::text() const {
  if (!present_) return std::nullopt;
  if (node_.IsScalar() && !node_.Scalar().empty()) return node_.Scalar();
  fail("expected text, found " + found());
  return std::nullopt;
}

std::optional<double> Entry::number(Sign sign) const {
  if (!present_) return std::nullopt;
  const std::optional<double> value = constant_value(node_.Scalar(), document_->names());
  if (!value) {
    const bool comma = node_.Scalar().find(',') != std::string::npos;
    fail(fmt::format("expected a finite number, found {}{}", found(),
                     comma ? "; write decimals with a point, and no comma" : ""));
  } else if (sign == Sign::positive && *value <= 0) {
    fail("must be greater than zero, found " + found());
  } else if (sign == Sign::not_negative && *value < 0) {
    fail("must not be negative, found " + found());
  } else {
    return value;
  }
  return std::nullopt;
}

std::optional<Index> Entry::integer(Index least, Index most) const {
  const std::optional<double> value = number();
  if (!value) return std::nullopt;
  if (*value != std::floor(*value)) {
    fail("expected a whole number, found " + found());
  } else if (*value < static_cast<double>(least)) {
    fail(fmt::format("must be at least {}, found {}", least, found()));
  } else if (*value > static_cast<double>(most)) {
    fail(fmt::format("must be at most {}, found {}", most, found()));
  } else {
    return static_cast<Index>(*value);
  }
  return std::nullopt;
}

std::optional<int> Entry::choice(const Words& words) const {
  const std::optional<std::string> word = text();
  if (!word) return std::nullopt;
  auto match = std::ranges::find(words, *word);
  if (match == words.end()) match = std::ranges::find(words, lowered(*word), lowered);
  if (match != words.end()) return static_cast<int>(match - words.begin());
  fail(fmt::format("'{}' is not valid here; {}", *word, suggest(*word, words)));
  return std::nullopt;
}

std::optional<std::vector<Entry>> Entry::per_axis(int dimensions) const {
  if (!present_) return std::nullopt;
  const auto size = static_cast<int>(is_list() ? node_.size() : 0);
  if (dimensions == 0 ? size == 2 || size == 3 : size == dimensions) return children();
  fail(fmt::format("expected a list of {}, one for each axis, found {}{}",
                   dimensions == 0 ? "2 or 3" : std::to_string(dimensions), found(),
                   size > 3 ? "; write decimals with a point, not a comma" : ""));
  return std::nullopt;
}

std::optional<Vector<double>> Entry::vector(int dimensions) const {
  const auto items = per_axis(dimensions);
  if (!items) return std::nullopt;
  Vector<double> values{};
  for (std::size_t axis = 0; axis < items->size(); ++axis) {
    values[axis] = (*items)[axis].number().value_or(0);
  }
  return values;
}

std::optional<double> Entry::constant() const {
  try {
    return parse_formula(node_.Scalar(), {}, document_->names()).constant();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::optional<Profile> Entry::profile() const {
  std::optional<Profile> result = reactive_profile();
  if (!result || !result->names_a_scalar()) return result;
  fail("this formula names a scalar, which only a 'source' or a 'flux' may do, or a 'diffusivity'");
  return std::nullopt;
}

std::optional<Profile> Entry::reactive_profile() const {
  if (!present_) return std::nullopt;
  if (!node_.IsScalar()) {
    fail("expected a number or a formula, found " + found());
    return std::nullopt;
  }
  if (const std::optional<double> value = parse_number(node_.Scalar())) return Profile(*value);
  if (is_word(".nan") || is_word(".inf") || is_word("-.inf")) {
    fail("expected a finite number or a formula, found " + found());
    return std::nullopt;
  }
  try {
    Profile result = parse_formula(node_.Scalar(), citation(), document_->names());
    if (result.formula() && !document_->names().tables.empty())
      document_->formulas().push_back(*result.formula());
    return result;
  } catch (const InputError& error) {
    fail(error.what());
    return std::nullopt;
  }
}

VectorProfile Entry::profiles(int dimensions) const {
  VectorProfile all;
  const std::vector<Entry> items = per_axis(dimensions).value_or(std::vector<Entry>{});
  for (std::size_t axis = 0; axis < items.size(); ++axis)
    all[axis] = items[axis].profile().value_or(Profile());
  return all;
}

std::optional<Profile> Entry::steady_profile() const {
  std::optional<Profile> result = profile();
  if (result && result->is_unsteady()) fail("this formula cannot depend on the time t");
  return result;
}

std::optional<Vector<int>> Entry::cells() const {
  const auto items = per_axis(0);
  if (!items) return std::nullopt;
  Vector<int> counts{1, 1, 1};
  for (std::size_t axis = 0; axis < items->size(); ++axis) {
    counts[axis] = static_cast<int>((*items)[axis].integer(1, most_cells_on_an_axis).value_or(1));
  }
  return counts;
}

}  // namespace advecta::internal
