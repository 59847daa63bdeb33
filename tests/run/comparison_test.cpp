#include "diagnostics/comparison.hpp"

#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

TEST(Comparison, FindsTheOneCellThatDiffers) {
  Field a({4, 3, 2}, 1, Precision::float64);
  a.rescale(0, 2);
  Field b = a;
  EXPECT_TRUE(difference(a, b).within(0));

  b.as<double>()[17] = 1.5;
  const FieldDifference gap = difference(a, b);
  EXPECT_EQ(gap.where, (Cell{1, 1, 1}));
  EXPECT_EQ(gap.relative(), 0.25);
  EXPECT_FALSE(gap.within(0.2));
}

TEST(Comparison, NeverPassesANan) {
  Field a({4, 1, 1}, 1, Precision::float32);
  a.as<float>()[1] = std::numeric_limits<float>::quiet_NaN();
  EXPECT_FALSE(difference(a, a).within(1e30));
}

}  // namespace
}  // namespace advecta::internal::test
