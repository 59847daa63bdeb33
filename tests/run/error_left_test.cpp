#include "steady/error_left.hpp"

#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

TEST(ErrorLeft, IsTheRestOfAGeometricSeries) {
  std::vector<double> changes{1};
  while (changes.size() < 12) changes.push_back(0.9 * changes.back());
  EXPECT_NEAR(error_left(changes), 9 * changes.back(), 1e-12);
}

}  // namespace
}  // namespace advecta::internal::test
