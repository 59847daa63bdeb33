#include "run/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace advecta::internal {
namespace {

std::string duration_text(double seconds) {
  const auto whole = static_cast<Index>(std::ceil(std::min(seconds, 1e12)));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

}  // namespace

void Progress::update(Index first_step, Index step, Index steps, double seconds, double mlups) {
  if (!display_.write || step == first_step) return;
  const double interval = display_.is_bar ? 0.1 : std::clamp(last_shown_ / 4, 10.0, 600.0);
  if (step != steps && seconds < last_shown_ + interval) return;
  last_shown_ = seconds;

  const double done = steps > 0 ? static_cast<double>(step) / static_cast<double>(steps) : 0;
  const std::string status =
      steps > 0 ? fmt::format("{:3.0f}%  step {}/{}  {:.0f} MLUPS  {} left", std::floor(100 * done),
                              step, steps, mlups,
                              duration_text(seconds * static_cast<double>(steps - step) /
                                            static_cast<double>(step - first_step)))
                : fmt::format("step {}, until steady  {:.0f} MLUPS  {} so far", step, mlups,
                              duration_text(seconds));
  if (!display_.is_bar) return display_.write(status + "\n");
  constexpr int width = 20;
  const std::string filled(static_cast<std::size_t>(width * done), '#');
  display_.write(fmt::format("\r[{:.<{}}] {}\x1b[K", filled, width, status));
  bar_open_ = true;
}

void Progress::finish() {
  if (bar_open_) display_.write("\n");
  bar_open_ = false;
}

}  // namespace advecta::internal
