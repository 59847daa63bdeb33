// The text of a PTX file, split into statements.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ptx {

struct Statement {
  std::string text;
  std::vector<std::string> labels;
  std::string guard;  ///< a predicate, which may start with '!'
  /// The opcode or directive, and its modifiers: `ld.global.f32` gives ld, global and f32.
  std::vector<std::string> words;
  /// A list in braces or parentheses has several items. So has an address: its base and offset.
  std::vector<std::vector<std::string>> operands;

  bool has(const std::string& word) const;
};

/// What `.param .align 8 .b8 name[16]` and the like declare.
struct Variable {
  std::string name;
  std::size_t bytes = 0;
};
Variable parse_variable(const std::string& declaration);

struct FunctionText {
  std::vector<Variable> parameters;  ///< the result comes first, if there is one
  std::vector<Statement> body;
};

class Module {
 public:
  explicit Module(const std::filesystem::path& file);

  bool has_kernel(const std::string& name) const;
  /// A kernel, or a function that one calls.
  FunctionText function(const std::string& name) const;
  /// The bytes of a table in global or constant memory. It has none if the host fills it.
  std::vector<unsigned char> table(const std::string& name) const;

 private:
  std::string text_;
};

}  // namespace ptx
