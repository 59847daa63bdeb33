// Cases that mix all that a back end can do.
#pragma once

#include "support/support.hpp"

namespace advecta::internal::test {

/// A small box, with a part of `model`'s kind in it.
std::string random_case(Random& random, const Model& model);

}  // namespace advecta::internal::test
