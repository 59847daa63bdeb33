// Any text is a case or an `InputError`.
#include "advecta/error.hpp"
#include "case/case.hpp"
#include "case/fingerprint.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace advecta::internal;
  try {
    Checksums known;
    fingerprint(parse_case(std::string(data, data + size), "case.yaml").document, ".", known);
  } catch (const advecta::InputError&) {
  }
  return 0;
}
