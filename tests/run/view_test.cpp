#include "advecta/internal/kernel/view.hpp"

#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

TEST(CheckedView, EndsTheProgramAtAnAccessOutsideItsArray) {
  std::array values{1.0, 2.0, 3.0, 4.0, 5.0, 6.0};
  const CheckedView<double> middle = CheckedView<double>(&values[1], 4) + 1;
  EXPECT_EQ(middle[-1], 2);
  EXPECT_EQ(*address(middle, 3), 3);
  EXPECT_DEATH(middle[-2], "outside an array of 4");
  EXPECT_DEATH(middle[3], "outside an array of 4");
  EXPECT_DEATH(address(middle, 4), "outside an array of 4");
}

}  // namespace
}  // namespace advecta::internal::test
