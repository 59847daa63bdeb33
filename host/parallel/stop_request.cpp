#include "parallel/stop_request.hpp"

#include <utility>

namespace advecta::internal {
namespace {

thread_local StopRequest* request_of_thread = nullptr;

}  // namespace

bool StopRequest::is_made() {
  using std::chrono::steady_clock;
  if (!is_made_ && is_wanted_ && std::this_thread::get_id() == owner_ &&
      steady_clock::now() >= next_look_) {
    // The caller's code may itself use the engine.
    const Abandonable not_inside(nullptr);
    if (is_wanted_()) make();
    next_look_ = steady_clock::now() + std::chrono::milliseconds(50);
  }
  return is_made_;
}

Abandonable::Abandonable(StopRequest* request)
    : outer_(std::exchange(request_of_thread, request)) {}

Abandonable::~Abandonable() {
  request_of_thread = outer_;
}

StopRequest* Abandonable::request() {
  return request_of_thread;
}

}  // namespace advecta::internal
