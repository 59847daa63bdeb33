// Loops on all threads.
#pragma once

#include <exception>

#include "advecta/internal/lattice/vocabulary.hpp"
#include "parallel/stop_request.hpp"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace advecta::internal {

/// While it lives, this thread treats denormal numbers as zero. The tails of a Gaussian are
/// denormal, and many processors take a hundred times longer over them.
class FlushDenormals {
 public:
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
#if defined(__x86_64__)
  FlushDenormals() {
    _mm_setcsr(saved_ | flush_results | flush_operands);
  }
  ~FlushDenormals() {
    _mm_setcsr(saved_);
  }

 private:
  static constexpr unsigned flush_results = 0x8000;
  static constexpr unsigned flush_operands = 0x0040;
  unsigned saved_ = _mm_getcsr();
#else
  FlushDenormals() {}
#endif
};

/// Calls `body(i)` for i = 0 … count − 1. Each thread has a copy of `body`, so what it captures by
/// value is scratch space. Of the exceptions thrown, the one with the lowest i is passed on.
template <class Body>
void parallel_for(Index count, const Body& body) {
  std::exception_ptr failure;
  Index failed_at = count;
  StopRequest* const stop = Abandonable::request();
#pragma omp parallel if (count > 1)
  {
    const FlushDenormals flush;
    Body own = body;
    bool failed = false;
#pragma omp for schedule(static)
    for (Index i = 0; i < count; ++i) {
      try {
        if (failed) continue;
        if (i % 8 == 0) abandon_if_asked(stop);
        own(i);
      } catch (...) {
        failed = true;
#pragma omp critical(advecta_parallel_for)
        if (i < failed_at) {
          failed_at = i;
          failure = std::current_exception();
        }
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace advecta::internal
