// A pointer into an array. In a build with sanitizers it checks each access, since an index that is
// wrong by a slot or a plane jumps over their guard zones.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <type_traits>

#include "advecta/internal/lattice/vocabulary.hpp"

/// Before a short loop in a kernel, which nvcc would unroll for nothing.
#ifdef __CUDA_ARCH__
#define ADVECTA_KEEP_LOOP _Pragma("unroll 1")
#else
#define ADVECTA_KEEP_LOOP
#endif

namespace advecta::internal {

/// A whole number as wide as `Real`, so that a vector holds as many.
template <class Real>
using Word = std::conditional_t<sizeof(Real) == 4, std::int32_t, std::int64_t>;

/// One of those for each `Real` in `T`.
template <class Real, class T>
using WordsOf = std::conditional_t<std::is_same_v<T, Real>, Word<Real>, decltype(T{} < T{})>;

template <class T>
class CheckedView {
 public:
  CheckedView(std::nullptr_t /*null*/ = nullptr) {}
  CheckedView(T* first, Index size, Index offset = 0)
      : first_(first), size_(size), offset_(offset) {}
  operator CheckedView<const T>() const requires(!std::is_const_v<T>) {
    return {first_, size_, offset_};
  }

  /// Ends the program unless the `count` values from here on all lie in the array.
  T* checked(Index count) const {
    if (offset_ >= 0 && offset_ + count <= size_) return first_ + offset_;
    std::fprintf(stderr, "%lld values at %lld lie outside an array of %lld\n",
                 static_cast<long long>(count), static_cast<long long>(offset_),
                 static_cast<long long>(size_));
    std::abort();
  }

  T& operator*() const { return *checked(1); }
  T& operator[](Index index) const { return *(*this + index); }
  CheckedView operator+(Index count) const { return {first_, size_, offset_ + count}; }
  CheckedView operator-(Index count) const { return *this + -count; }
  Index operator-(const CheckedView& other) const { return offset_ - other.offset_; }
  bool operator==(std::nullptr_t /*null*/) const { return first_ == nullptr; }

 private:
  T* first_ = nullptr;
  Index size_ = 0;
  Index offset_ = 0;
};

/// The plain pointer to `count` values.
template <class T>
T* address(const CheckedView<T>& view, Index count) {
  return view.checked(count);
}

template <class T>
ADVECTA_INLINE T* address(T* view, Index /*count*/) {
  return view;
}

#ifdef ADVECTA_CHECKS_BOUNDS
template <class T>
using View = CheckedView<T>;

template <class T>
View<T> view_of(T* first, Index size) {
  return {first, size};
}
#else
template <class T>
using View = T*;

template <class T>
View<T> view_of(T* first, Index /*size*/) {
  return first;
}
#endif

}  // namespace advecta::internal
