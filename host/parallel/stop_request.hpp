// A caller's wish to stop, in a process whose signals are not ours.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

namespace advecta::internal {

class StopRequest {
 public:
  /// `is_wanted` is called on this thread alone, and at most 20 times a second. It may be empty.
  explicit StopRequest(std::function<bool()> is_wanted) : is_wanted_(std::move(is_wanted)) {}

  /// Any thread may call these. Once a request is made, it stays so.
  bool is_made();
  void make() { is_made_ = true; }

 private:
  std::function<bool()> is_wanted_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point next_look_;
  std::atomic<bool> is_made_ = false;
};

/// A request to stop has ended work that leaves nothing behind.
struct Abandoned {};

/// While it lives, the loops that this thread starts throw `Abandoned` once the request is made.
/// That suits a set-up, but not steps, which must end in a whole state.
class Abandonable {
 public:
  /// The request may be null.
  explicit Abandonable(StopRequest* request);
  Abandonable(const Abandonable&) = delete;
  Abandonable& operator=(const Abandonable&) = delete;
  ~Abandonable();

  /// That of this thread, or null.
  static StopRequest* request();

 private:
  StopRequest* outer_;
};

inline void abandon_if_asked(StopRequest* request = Abandonable::request()) {
  if (request != nullptr && request->is_made()) throw Abandoned{};
}

}  // namespace advecta::internal
