#include "parallel/ranks.hpp"

#include <cstdio>
#include <stdexcept>

namespace advecta::internal {

Ranks& Ranks::alone() {
  static Ranks instance;
  return instance;
}

std::string Ranks::broadcast(const std::string& text) {
  const std::vector<char> all = gather(std::span(text).first(is_first() ? text.size() : 0));
  return {all.begin(), all.end()};
}

void Ranks::send(Side /*to*/, std::span<const std::byte> /*bytes*/) {
  throw std::logic_error("a process alone has no neighbour");
}

void Ranks::receive(Side /*from*/, std::span<std::byte> /*bytes*/) {
  throw std::logic_error("a process alone has no neighbour");
}

int Ranks::leave(int code, const std::string& message) {
  std::fwrite(message.data(), 1, message.size(), stderr);
  return code;
}

}  // namespace advecta::internal
