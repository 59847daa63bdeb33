#include "run/progress.hpp"

#include <sstream>

#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

std::string hour_of_progress(Progress::Style style) {
  std::ostringstream out;
  Progress progress(out, style);
  for (int second = 1; second <= 3600; ++second) progress.update(0, second, 3600, second, 123);
  progress.finish();
  return out.str();
}

TEST(Progress, ABarShowsTheSpeedAndTheTimeLeft) {
  const std::string bar = hour_of_progress(Progress::Style::bar);
  EXPECT_THAT(
      bar, HasSubstr("\r[##########..........]  50%  step 1800/3600  123 MLUPS  30 min 00 s left"));
  EXPECT_EQ(std::ranges::count(bar, '\n'), 1);
}

TEST(Progress, ALogGetsOccasionalPlainLines) {
  const std::string log = hour_of_progress(Progress::Style::lines);
  EXPECT_EQ(log.find_first_of("\r\x1b"), std::string::npos);
  EXPECT_THAT(std::ranges::count(log, '\n'), AllOf(::testing::Gt(5), ::testing::Lt(40)));
  EXPECT_EQ(hour_of_progress(Progress::Style::silent), "");
}

}  // namespace
}  // namespace advecta::internal::test
