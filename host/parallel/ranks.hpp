// The processes that share a run.
#pragma once

#include <algorithm>
#include <cstring>
#include <numeric>
#include <span>
#include <string>
#include <vector>

namespace advecta::internal {

/// The ranks form a ring, in the order of their slabs.
enum Side { below, above };

/// This class is one process alone; MPI overrides it. All ranks must gather in the same order.
class Ranks {
 public:
  struct Place {
    int rank = 0;
    int count = 1;
  };

  virtual ~Ranks() = default;

  static Ranks& alone();

  virtual Place in_run() const { return {}; }
  virtual Place on_machine() const { return {}; }
  bool is_first() const { return in_run().rank == 0; }

  /// The values of all ranks, in their order.
  template <class T>
  std::vector<T> gather(std::span<const T> own) {
    static_assert(std::is_trivially_copyable_v<T>);
    const std::vector<std::byte> bytes = gather_bytes(std::as_bytes(own));
    std::vector<T> all(bytes.size() / sizeof(T));
    std::ranges::copy(bytes, std::as_writable_bytes(std::span(all)).begin());
    return all;
  }
  template <class T>
  std::vector<T> each(const T& own) {
    return gather(std::span(&own, 1));
  }
  template <class T>
  T sum(const T& own) {
    const std::vector<T> all = each(own);
    return std::accumulate(all.begin() + 1, all.end(), all.front());
  }
  template <class T>
  T max(const T& own) {
    return std::ranges::max(each(own));
  }
  void barrier() { each(0); }
  /// The first rank's text.
  std::string broadcast(const std::string& text);

  // Messages between two neighbours match in the order of the calls. Their bytes must stay in
  // place until `finish_messages`.
  virtual void send(Side to, std::span<const std::byte> bytes);
  virtual void receive(Side from, std::span<std::byte> bytes);
  virtual void finish_messages() {}
  /// Lets messages move on while the host is busy.
  virtual void tend_messages() {}
  virtual bool reaches_gpu_memory() const { return false; }

  /// Ends this rank's part in the run. If any rank has a `code` other than zero, all end with that
  /// code, and one prints its `message` to standard error. Returns the exit code.
  virtual int leave(int code, const std::string& message);

 protected:
  virtual std::vector<std::byte> gather_bytes(std::span<const std::byte> own) {
    return {own.begin(), own.end()};
  }
};

}  // namespace advecta::internal
