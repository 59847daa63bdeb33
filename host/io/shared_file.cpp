#include "io/shared_file.hpp"

#include <fcntl.h>
#include <cerrno>

namespace advecta::internal {

SharedFile::SharedFile(const std::filesystem::path& path, Ranks& ranks, std::span<const Range> own)
    : file_(path, O_WRONLY), ranks_(ranks) {
  if (!file_) throw_write_error(path, errno);
  for (const Range& range : own) {
    const Index first = std::min(range.end, (range.first + block - 1) / block * block);
    const Range whole =
        ranks.is_first() ? range : Range{first, std::max(first, range.end / block * block)};
    blocks_.push_back(whole);
    ends_.insert(ends_.end(), {{range.first, whole.first}, {whole.end, range.end}});
    held_back_.resize(held_back_.size() + range.size() - whole.size());
  }
}

void SharedFile::write(std::span<const std::byte> bytes, Index offset) const {
  const auto with_part_in = [&](const Range& range, const auto& use) {
    const Index first = std::max(offset, range.first);
    const Index end = std::min<Index>(offset + std::ssize(bytes), range.end);
    if (first < end) use(bytes.subspan(first - offset, end - first), first);
  };
  for (const Range& range : blocks_)
    with_part_in(range, [&](auto part, Index at) { file_.write(part, at); });
  auto held = held_back_.begin();
  for (const Range& range : ends_) {
    with_part_in(range,
                 [&](auto part, Index at) { std::ranges::copy(part, held + (at - range.first)); });
    held += range.size();
  }
}

void SharedFile::finish() {
  file_.sync();
  const std::vector<Range> ends = ranks_.gather(std::span<const Range>(ends_));
  const std::vector<std::byte> all = ranks_.gather(std::span<const std::byte>(held_back_));
  if (ranks_.is_first() && !all.empty()) {
    std::span<const std::byte> rest = all;
    for (const Range& range : ends) {
      file_.write(rest.first(range.size()), range.first);
      rest = rest.subspan(range.size());
    }
    file_.sync();
  }
  ranks_.barrier();
}

}  // namespace advecta::internal
