// A file that several ranks write at once, safely also on NFS.
//
// Linux's NFS client widens a write to whole pages, with whatever its cache holds of the rest. So a
// rank writes only the blocks that are all its own, and hands the ends of its ranges to the first.
#pragma once

#include <vector>

#include "advecta/internal/kernel/cells.hpp"
#include "io/files.hpp"
#include "parallel/ranks.hpp"

namespace advecta::internal {

class SharedFile {
 public:
  /// The largest page of any processor that Linux runs on in practice.
  static constexpr Index block = 65536;

  /// The file must exist. `own` are the ranges of bytes that this rank will write in full.
  SharedFile(const std::filesystem::path& path, Ranks& ranks, std::span<const Range> own);

  const std::filesystem::path& path() const { return file_.path(); }

  /// Bytes within one of the ranges, from any thread.
  void write(std::span<const std::byte> bytes, Index offset) const;
  /// All ranks call it. It returns once all bytes have reached the disk.
  void finish();

 private:
  OpenFile file_;
  Ranks& ranks_;
  std::vector<Range> blocks_;
  std::vector<Range> ends_;
  /// Those of all the ends, in order. Threads fill different parts.
  mutable std::vector<std::byte> held_back_;
};

}  // namespace advecta::internal
