#include "run/pacer.hpp"

#include <algorithm>

namespace advecta::internal {
namespace {

/// What the ranks tell one another after a burst.
struct News {
  double seconds = 0;
  int signal = 0;
  bool is_writing = false;

  News operator+(const News& b) const {
    return {std::max(seconds, b.seconds), std::max(signal, b.signal), is_writing || b.is_writing};
  }
};

}  // namespace

void Pacer::take_steps(Simulation& simulation, Index steps) {
  const Plan& plan = simulation.plan();
  const Grid& grid = plan.grid();
  const Bursts::Burst burst = bursts_.take(simulation, steps);

  const News news = grid.ranks().sum(News{burst.seconds, own_signal_(), frames_.is_busy()});
  seconds_ += news.seconds;
  updates_ += static_cast<double>(cell_count(grid.whole())) * static_cast<double>(burst.steps);
  signal_ = news.signal;
  if (!news.is_writing) frames_.finish();
  bursts_.learn({burst.steps, news.seconds});
  progress_.update(first_step_, simulation.step(), plan.setup().time.until_steady ? 0 : plan.steps,
                   clock_.seconds(), speed());
}

}  // namespace advecta::internal
