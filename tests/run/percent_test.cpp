#include "core/percent.hpp"

#include <gtest/gtest.h>

namespace advecta::internal {
namespace {

TEST(Percent, HasTwoDigitsAndNoExponentWhenLarge) {
  EXPECT_EQ(percent(0.00421), "0.42%");
  EXPECT_EQ(percent(0.0421), "4.2%");
  EXPECT_EQ(percent(0.0999), "10%");
  EXPECT_EQ(percent(0.999), "100%");
  EXPECT_EQ(percent(1.14), "114%");
  EXPECT_EQ(signed_percent(0.0421), "+4.2%");
  EXPECT_EQ(signed_percent(-1.14), "-114%");
}

}  // namespace
}  // namespace advecta::internal
