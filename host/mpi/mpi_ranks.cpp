// A rank that fails sends a notice to all others, and every wait watches for one. So no rank hangs,
// and all meet to agree on one exit code and one message.
#include <mpi.h>
#if __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

#include <array>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <stdexcept>

#include "mpi/launch.hpp"
#include "mpi/launcher.hpp"

namespace advecta::internal {
namespace {

Ranks::Place place_in(MPI_Comm group) {
  Ranks::Place place;
  MPI_Comm_rank(group, &place.rank);
  MPI_Comm_size(group, &place.count);
  return place;
}

/// MPI's own errors end the run by themselves, so no call here is checked.
class MpiRanks final : public Ranks {
 public:
  MpiRanks() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_dup(MPI_COMM_WORLD, &notices_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    in_run_ = place_in(MPI_COMM_WORLD);
    on_machine_ = place_in(machine);
    MPI_Comm_free(&machine);
#if defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT
    reaches_gpu_memory_ = MPIX_Query_cuda_support() == 1;
#endif
  }

  Place in_run() const override {
    return in_run_;
  }
  Place on_machine() const override {
    return on_machine_;
  }
  bool reaches_gpu_memory() const override {
    return reaches_gpu_memory_;
  }

  // The tag is the direction of travel: of two ranks, each is on both sides of the other.
  void send(Side to, std::span<const std::byte> bytes) override {
    in_pieces(bytes, [&](const std::byte* data, int count) {
      MPI_Isend(data, count, MPI_BYTE, neighbour(to), to, MPI_COMM_WORLD,
                &requests_.emplace_back());
    });
  }

  void receive(Side from, std::span<std::byte> bytes) override {
    in_pieces(bytes, [&](std::byte* data, int count) {
      MPI_Irecv(data, count, MPI_BYTE, neighbour(from), 1 - from, MPI_COMM_WORLD,
                &requests_.emplace_back());
    });
  }

  void tend_messages() override {
    int done = 0;
    MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &done, MPI_STATUSES_IGNORE);
    if (done != 0) requests_.clear();
  }

  /// On a notice it does not return: unwinding would free memory that messages still aim at.
  void finish_messages() override {
    for (tend_messages(); !requests_.empty(); tend_messages()) {
      int noticed = 0;
      MPI_Iprobe(MPI_ANY_SOURCE, 0, notices_, &noticed, MPI_STATUS_IGNORE);
      if (noticed != 0) std::_Exit(agree(0, {}));
    }
  }

  int leave(int code, const std::string& message) override {
    if (code == 0) {
      barrier();
      MPI_Finalize();
      return 0;
    }
    for (int rank = 0; rank < in_run_.count; ++rank)
      MPI_Isend(nullptr, 0, MPI_BYTE, rank, 0, notices_, &sent_notices_.emplace_back());
    return agree(code, message);
  }

 private:
  std::vector<std::byte> gather_bytes(std::span<const std::byte> own) override {
    const auto size = static_cast<std::int64_t>(own.size());
    std::vector<std::int64_t> sizes(in_run_.count);
    MPI_Iallgather(&size, 1, MPI_INT64_T, sizes.data(), 1, MPI_INT64_T, MPI_COMM_WORLD,
                   &requests_.emplace_back());
    finish_messages();
    if (std::reduce(sizes.begin(), sizes.end()) > std::numeric_limits<int>::max()) {
      throw std::length_error("the domain has too many layers for MPI");
    }
    const std::vector<int> counts(sizes.begin(), sizes.end());
    std::vector<int> starts(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
    std::vector<std::byte> all(starts.back() + counts.back());
    MPI_Iallgatherv(own.data(), counts[in_run_.rank], MPI_BYTE, all.data(), counts.data(),
                    starts.data(), MPI_BYTE, MPI_COMM_WORLD, &requests_.emplace_back());
    finish_messages();
    return all;
  }

  /// MPI counts in `int`.
  template <class Byte, class Post>
  static void in_pieces(std::span<Byte> bytes, Post post) {
    constexpr std::size_t most = std::size_t{1} << 30;
    for (std::size_t at = 0; at < bytes.size(); at += most) {
      post(bytes.data() + at, static_cast<int>(std::min(most, bytes.size() - at)));
    }
  }

  int neighbour(Side side) const {
    return (in_run_.rank + (side == above ? 1 : in_run_.count - 1)) % in_run_.count;
  }

  /// The lowest rank that has failed speaks for all.
  int agree(int code, const std::string& message) {
    std::vector<int> codes(in_run_.count);
    MPI_Allgather(&code, 1, MPI_INT, codes.data(), 1, MPI_INT, notices_);
    const auto speaker = std::ranges::find_if(codes, [](int c) { return c != 0; });
    if (speaker - codes.begin() == in_run_.rank) Ranks::leave(code, message);
    std::fflush(nullptr);
    for (int rank = 0; rank < in_run_.count; ++rank) {
      if (codes[rank] != 0) MPI_Recv(nullptr, 0, MPI_BYTE, rank, 0, notices_, MPI_STATUS_IGNORE);
    }
    MPI_Waitall(static_cast<int>(sent_notices_.size()), sent_notices_.data(), MPI_STATUSES_IGNORE);
    // This also keeps a rank from exiting early, at which the launcher would kill the others.
    int is_pending = requests_.empty() ? 0 : 1;
    MPI_Allreduce(MPI_IN_PLACE, &is_pending, 1, MPI_INT, MPI_MAX, notices_);
    // A gather that a failed rank never joined cannot be cancelled, and MPI must not end with it.
    if (is_pending == 0) MPI_Finalize();
    return *speaker;
  }

  Place in_run_;
  Place on_machine_;
  bool reaches_gpu_memory_ = false;
  MPI_Comm notices_ = MPI_COMM_NULL;
  std::vector<MPI_Request> requests_;
  std::vector<MPI_Request> sent_notices_;
};

}  // namespace

std::unique_ptr<Ranks> join_ranks() {
  return is_one_of_several_processes() ? std::make_unique<MpiRanks>() : std::make_unique<Ranks>();
}

std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string all = text.data();
  return all.substr(0, all.find_first_of(",\n"));
}

}  // namespace advecta::internal
