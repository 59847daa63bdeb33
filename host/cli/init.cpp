#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "advecta/error.hpp"
#include "cli/common.hpp"
#include "cli/examples.hpp"

namespace advecta::internal::cli {
namespace {

/// An example's first sentence says what it shows.
std::string first_sentence(const std::string& text) {
  std::string sentence = text.substr(2, std::min(text.find(". "), text.find(".\n")) - 1);
  for (std::size_t at = 0; (at = sentence.find("\n#")) != std::string::npos;) sentence.erase(at, 2);
  return sentence;
}

void list_examples(bool as_json) {
  Json json;
  for (const auto& [name, text] : examples()) {
    json[name] = first_sentence(text);
    if (!as_json) fmt::print("{:<28} {}\n", name, first_sentence(text));
  }
  if (as_json) fmt::print("{}", to_text(json));
}

/// An earlier `init` may have left the same mesh there.
void write_mesh(const std::filesystem::path& file, const std::string& text) {
  if (!exists(symlink_status(file))) return write_text(file, text);
  std::ostringstream present;
  present << std::ifstream(file, std::ios::binary).rdbuf();
  if (present.str() != text)
    throw InputError(
        fmt::format("the example needs the name {}, which another file has; use another folder",
                    file.string()));
}

}  // namespace

int init(const Options& options) {
  if (options.name.empty()) {
    list_examples(options.json);
    return success;
  }
  std::filesystem::path file = options.name;
  if (file.extension() != ".yaml" && file.extension() != ".yml") file += ".yaml";
  std::string example = options.example;
  if (example.empty()) example = examples().contains(file.stem()) ? file.stem() : "starter";
  if (!examples().contains(example)) {
    throw InputError(fmt::format("there is no example '{}'; 'advecta init' lists them", example));
  }
  if (exists(symlink_status(file))) {
    throw InputError(fmt::format("{} exists already; choose another name", file.string()));
  }
  if (example_meshes().contains(example))
    write_mesh(file.parent_path() / (example + ".stl"), example_meshes().at(example));
  write_text(file, examples().at(example));
  fmt::print("{}", options.json
                       ? to_text({{"file", file.string()}, {"example", example}})
                       : fmt::format("wrote {0}, from the example '{1}'\nnext: advecta check {0}\n",
                                     file.string(), example));
  return success;
}

}  // namespace advecta::internal::cli
