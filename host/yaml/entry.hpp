// A place in a case file, and the ways to read it.
#pragma once

#include <limits>
#include <optional>

#include "expression/profile.hpp"
#include "io/words.hpp"
#include "yaml/document.hpp"

namespace advecta::internal {

using Words = std::vector<std::string>;

template <class Names>
Words words_of(const Names& names) {
  return {names.begin(), names.end()};
}

inline constexpr Index most_cells_on_an_axis = Index{1} << 30;

enum class Sign { any, positive, not_negative };

/// A reader that finds something wrong reports it to the document and returns nothing, so that
/// reading goes on and the user sees all problems at once. An absent entry gives nothing, silently.
class Entry {
 public:
  explicit Entry(Document& document);

  explicit operator bool() const { return present_; }
  bool is_map() const { return node_.IsMap(); }
  bool is_list() const { return node_.IsSequence(); }
  bool is_word(std::string_view word) const;
  const std::string& key() const { return key_; }
  std::string citation() const { return document_->citation(line_, path_); }

  Entry operator[](const std::string& key) const;
  /// As `[]`, but reports a missing key.
  Entry required(const std::string& key) const;
  /// The values of a map or the items of a list.
  std::vector<Entry> children() const;

  /// The items of a list, or else this entry if it is present.
  std::vector<Entry> one_or_many() const;

  void fail(const std::string& message) const;
  /// Reports anything but a map, and repeated keys. False if this is no map.
  bool expect_map() const;
  /// Also reports keys that are not among `keys`.
  bool expect_map(const Words& keys) const;

  std::optional<std::string> text() const;
  std::optional<double> number(Sign sign = Sign::any) const;
  /// The same, but it reports nothing if this is no number.
  std::optional<double> constant() const;
  std::optional<Index> integer(Index least, Index most = Index{1} << 53) const;
  /// The position of this word among `words`, whatever its case.
  std::optional<int> choice(const Words& words) const;
  /// A list of one number for each dimension; of two or three where `dimensions` is zero.
  std::optional<Vector<double>> vector(int dimensions) const;
  std::optional<std::vector<Entry>> per_axis(int dimensions) const;
  /// A number or a formula.
  std::optional<Profile> profile() const;
  /// One that may also name the scalars.
  std::optional<Profile> reactive_profile() const;
  /// A number or a formula for each axis; zeros where the entry is absent or wrong.
  VectorProfile profiles(int dimensions) const;
  /// A profile that does not depend on time.
  std::optional<Profile> steady_profile() const;
  /// Two or three counts of cells.
  std::optional<Vector<int>> cells() const;

  template <class Enum, class Names>
  std::optional<Enum> choice_of(const Names& names) const {
    const std::optional<int> index = choice(words_of(names));
    return index ? std::optional(static_cast<Enum>(*index)) : std::nullopt;
  }

 private:
  Entry(const Entry& parent, const std::string& key, const YAML::Node& node, int line,
        bool present);
  std::string found() const;

  Document* document_;
  const YAML::Node node_;  // const: assigning to a YAML node would change the tree
  std::string key_;
  std::string path_;
  int line_ = 1;
  bool present_ = true;
};

/// "did you mean 'x'?" where one of `words` is near, and otherwise the list of them.
std::string suggest(const std::string& word, const Words& words);

/// A finite number, whatever the locale.
std::optional<double> parse_number(std::string_view text);

}  // namespace advecta::internal
