#include "run/progress.hpp"

#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

std::string hour_of_progress(bool is_bar) {
  std::string out;
  Progress progress({[&](const std::string& text) { out += text; }, is_bar});
  for (int second = 1; second <= 3600; ++second) progress.update(0, second, 3600, second, 123);
  progress.finish();
  return out;
}

TEST(Progress, ABarShowsTheSpeedAndTheTimeLeft) {
  const std::string bar = hour_of_progress(true);
  EXPECT_THAT(
      bar, HasSubstr("\r[##########..........]  50%  step 1800/3600  123 MLUPS  30 min 00 s left"));
  EXPECT_EQ(std::ranges::count(bar, '\n'), 1);
}

TEST(Progress, ALogGetsOccasionalPlainLines) {
  const std::string log = hour_of_progress(false);
  EXPECT_EQ(log.find_first_of("\r\x1b"), std::string::npos);
  EXPECT_THAT(std::ranges::count(log, '\n'), AllOf(::testing::Gt(5), ::testing::Lt(40)));
}

}  // namespace
}  // namespace advecta::internal::test
