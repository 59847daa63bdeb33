#include "yaml/yaml_text.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <yaml-cpp/eventhandler.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>
#include <vector>

#include "advecta/error.hpp"

namespace advecta::internal {
namespace {

/// Nothing if the bytes are not valid in the encoding `from`.
std::optional<std::string> converted(std::string bytes, const char* from, const char* to) {
  std::string result(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = result.data();
  std::size_t left = bytes.size();
  std::size_t room = result.size();
  iconv_t converter = iconv_open(to, from);
  iconv(converter, &in, &left, &out, &room);
  iconv_close(converter);
  result.resize(result.size() - room);
  return left == 0 ? std::optional(result) : std::nullopt;
}

/// Empties the first and the last line if they are a Markdown fence, so that all keep their
/// numbers.
std::string without_fence(std::string text) {
  const std::size_t first =
      text.find_first_not_of(" \r\n", text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  if (first == std::string::npos || text.compare(first, 3, "```") != 0) return text;
  text.erase(first, text.find('\n', first) - first);
  const std::size_t last = text.rfind("\n```");
  if (last != std::string::npos && text.find_first_not_of("` \r\n", last) == std::string::npos)
    text.resize(last + 1);
  return text;
}

/// The number of the first line for which `holds` is true, or zero.
template <class Predicate>
int first_line(const std::string& text, Predicate holds) {
  std::istringstream lines(text);
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    if (holds(line)) return number;
  }
  return 0;
}

bool leaves_a_quote_open(const std::string& line) {
  for (const char quote : {'"', '\''}) {
    const std::size_t at = line.find(std::string(": ") + quote);
    if (at < line.find('#') && line.find(quote, at + 3) == std::string::npos) return true;
  }
  return false;
}

bool is_indented_by_a_tab(const std::string& line) {
  const std::size_t content = line.find_first_not_of(" \t\r");
  return content != std::string::npos && line[content] != '#' && line.find('\t') < content;
}

/// The parser's own words seldom name the cause, so the usual ones are looked for first.
std::string explain(const YAML::Exception& error, const std::string& text,
                    const std::string& name) {
  if (const int line = first_line(text, is_indented_by_a_tab); line != 0) {
    return fmt::format("{}:{}: indent with spaces; YAML allows no tabs", name, line);
  }
  const auto is_fence = [](const std::string& line) { return line.starts_with("```"); };
  if (const int line = first_line(text, is_fence); line != 0)
    return fmt::format("{}:{}: this is a Markdown fence; keep only the case that it encloses", name,
                       line);
  std::string message = fmt::format(
      "{}:{}: not valid YAML: {}", name,
      std::min<std::ptrdiff_t>(error.mark.line, std::ranges::count(text, '\n')) + 1, error.msg);
  if (const std::size_t at = text.find("\u00A0"); at != std::string::npos) {
    message += fmt::format("; line {} has a no-break space",
                           1 + std::ranges::count(text.substr(0, at), '\n'));
  }
  if (const int line = first_line(text, leaves_a_quote_open); line != 0)
    message += fmt::format("; the quote in line {} is not closed there", line);
  if (text.find(" ? ") != std::string::npos)
    message += "; put a formula that has a colon in quotes";
  return message;
}

/// yaml-cpp lets the end of the text close a quote. This comment, put after the text, then shows up
/// in a value.
constexpr std::string_view end_mark = "# \x7F the end";

/// Measures a text as its aliases expand it, before any tree is built.
class LimitCheck final : public YAML::EventHandler {
 public:
  explicit LimitCheck(const std::string& name) : name_(name) {}

 private:
  struct Size {
    std::size_t entries = 0;
    std::size_t bytes = 0;
    std::size_t depth = 0;
  };

  void OnDocumentStart(const YAML::Mark& mark) override {
    // yaml-cpp finds endless empty documents after a stray comma.
    if (++documents_ > 100) throw YAML::ParserException(mark, "a stray comma");
  }
  void OnDocumentEnd() override { anchors_.clear(); }
  void OnNull(const YAML::Mark& /*mark*/, YAML::anchor_t anchor) override { add(anchor, {1}); }
  /// An anchor that is still open would hold itself.
  void OnAlias(const YAML::Mark& /*mark*/, YAML::anchor_t anchor) override {
    add(YAML::NullAnchor,
        anchors_.contains(anchor) ? anchors_[anchor] : Size{1, 0, deepest_nesting + 1});
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    if (value.find(end_mark) != std::string::npos)
      throw InputError(
          fmt::format("{}:{}: the quote that opens here is never closed", name_, mark.line + 1));
    if (!converted(value, "UTF-8", "UTF-16LE")) {
      throw InputError(
          fmt::format("{}:{}: a character here is in an unknown code page; save the file as UTF-8",
                      name_, mark.line + 1));
    }
    add(anchor, {1, value.size()});
  }
  void OnSequenceStart(const YAML::Mark& /*mark*/, const std::string& /*tag*/,
                       YAML::anchor_t anchor, YAML::EmitterStyle::value /*style*/) override {
    open(anchor);
  }
  void OnMapStart(const YAML::Mark& /*mark*/, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

  void open(YAML::anchor_t anchor) {
    open_.push_back({anchor, {1}});
    add(YAML::NullAnchor, {});
  }

  void close() {
    const auto [anchor, size] = open_.back();
    open_.pop_back();
    add(anchor, size);
  }

  void add(YAML::anchor_t anchor, const Size& size) {
    constexpr std::size_t most_entries = 100'000;
    constexpr std::size_t most_bytes = std::size_t{1} << 20;
    anchors_[anchor] = size;
    if (open_.empty()) return;
    Size& parent = open_.back().second;
    parent = {parent.entries + size.entries, parent.bytes + size.bytes,
              std::max(parent.depth, size.depth + 1)};
    if (parent.entries <= most_entries && parent.bytes <= most_bytes &&
        open_.size() + size.depth <= deepest_nesting)
      return;
    throw InputError(
        fmt::format("{}: with its aliases expanded, it is nested more than {} deep, or has more "
                    "than {} entries or {} bytes",
                    name_, deepest_nesting, most_entries, most_bytes));
  }

  const std::string& name_;
  int documents_ = 0;
  std::vector<std::pair<YAML::anchor_t, Size>> open_;
  std::map<YAML::anchor_t, Size> anchors_;
};

}  // namespace

std::string plain_text(std::string text, const std::string& name) {
  const bool big = text.starts_with("\xFE\xFF") || text.find('\0') == 0;
  if (big || text.starts_with("\xFF\xFE") || text.find('\0') == 1) {
    text = converted(text, big ? "UTF-16BE" : "UTF-16LE", "UTF-8").value_or(std::string(1, '\0'));
  }
  if (text.find('\0') != std::string::npos)
    throw InputError(name + ": it is not text in UTF-8 or UTF-16");
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] != '\n') text[i] = '\n';
  }
  return text;
}

YAML::Node load_yaml(const std::string& bytes, const std::string& name) {
  const std::string text = without_fence(plain_text(bytes, name));
  std::vector<YAML::Node> documents;
  try {
    std::istringstream stream(fmt::format("{}\n{}\n", text, end_mark));
    LimitCheck check(name);
    for (YAML::Parser parser(stream); parser.HandleNextDocument(check);) continue;
    documents = YAML::LoadAll(text);
  } catch (const YAML::Exception& error) {
    throw InputError(explain(error, text, name));
  }
  std::optional<YAML::Node> only;
  for (const YAML::Node& document : documents) {
    if (document.IsNull()) continue;
    if (only) {
      throw InputError(fmt::format("{}:{}: a second YAML document starts here; a case has one",
                                   name, document.Mark().line + 1));
    }
    only.emplace(document);
  }
  return only.value_or(YAML::Node());
}

}  // namespace advecta::internal
