#include "module.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace ptx {
namespace {

constexpr std::string_view blanks = " \t\r\n";

std::vector<std::string> split(std::string_view text, const std::string& separators) {
  std::vector<std::string> items;
  const std::string skipped = separators + std::string(blanks);
  for (std::size_t end = 0, at = 0; (at = text.find_first_not_of(skipped, end)) != text.npos;) {
    end = std::min(text.find_first_of(skipped, at), text.size());
    items.emplace_back(text.substr(at, end - at));
  }
  return items;
}

std::string without_comments(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t comment = std::min(text.find("//", at), text.size());
    result += text.substr(at, comment - at);
    at = text.find('\n', comment);
  }
  return result;
}

/// Takes the first word off a text. Braces before it only open or close a scope.
std::string take_word(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n{}"), text.size()));
  std::string word(text.substr(0, text.find_first_of(blanks)));
  text.remove_prefix(word.size());
  return word;
}

Statement parse_statement(std::string_view text) {
  Statement statement{.text = std::string(text)};
  std::string word = take_word(text);
  for (; word.ends_with(':'); word = take_word(text))
    statement.labels.push_back(word.substr(0, word.size() - 1));
  if (word.starts_with('@')) {
    statement.guard = word.substr(1);
    word = take_word(text);
  }
  statement.words = split(word, ".");
  for (std::size_t at = 0; (at = text.find_first_not_of(" \t\r\n,")) != text.npos;) {
    const bool is_list = text[at] == '{' || text[at] == '(' || text[at] == '[';
    const std::size_t end =
        std::min(text.find_first_of(is_list ? "})]" : ",", at), text.size() - 1);
    statement.operands.push_back(split(text.substr(at, end + 1 - at), "{}()[],+"));
    text.remove_prefix(end + 1);
  }
  return statement;
}

}  // namespace

bool Statement::has(const std::string& word) const {
  return std::ranges::find(words, word) != words.end();
}

Variable parse_variable(const std::string& declaration) {
  const std::vector<std::string> words = split(declaration, "[]{}()");
  const bool is_array = declaration.find('[') != std::string::npos;
  const std::size_t name = words.size() - (is_array ? 2 : 1);
  const std::size_t bits =
      is_array ? 8 * std::stoul(words.back()) : std::stoul(words[name - 1].substr(2));
  return {words[name], bits / 8};
}

Module::Module(const std::filesystem::path& file) {
  std::ostringstream all;
  all << std::ifstream(file).rdbuf();
  text_ = all.str();
}

bool Module::has_kernel(const std::string& name) const {
  return text_.find(".entry " + name + "(") != std::string::npos;
}

FunctionText Module::function(const std::string& name) const {
  std::size_t at = text_.find(".entry " + name + "(");
  // A function may be declared before it is defined.
  if (at == std::string::npos) at = text_.rfind(" " + name + "(\n");
  if (at == std::string::npos) throw std::runtime_error("there is no function " + name);
  const std::size_t body = text_.find("\n{", at);
  const std::size_t line = text_.rfind('\n', at);
  const std::string head = text_.substr(line, body - line);

  FunctionText function;
  for (at = 0; (at = head.find(".param", at)) != std::string::npos; ++at)
    function.parameters.push_back(
        parse_variable(head.substr(at, head.find_first_of(",)", at) - at)));
  std::istringstream statements(
      without_comments(std::string_view(text_).substr(body, text_.find("\n\n}\n", body) - body)));
  for (std::string text; std::getline(statements, text, ';');)
    function.body.push_back(parse_statement(text));
  return function;
}

std::vector<unsigned char> Module::table(const std::string& name) const {
  const std::size_t at = text_.find(".b8 " + name + "[");
  if (at == std::string::npos) throw std::runtime_error("there is no symbol " + name);
  const std::vector<std::string> items =
      split(text_.substr(at, text_.find(';', at) - at), "[]={},");
  if (items.size() == 3) return {};
  std::vector<unsigned char> bytes(std::stoul(items.at(2)));
  for (std::size_t i = 3; i < items.size(); ++i)
    bytes.at(i - 3) = static_cast<unsigned char>(std::stoi(items[i]));
  return bytes;
}

}  // namespace ptx
