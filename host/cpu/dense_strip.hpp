// Neighbouring rows of dense storage, as a kernel takes them.
#pragma once

#include <algorithm>

#include "cpu/kernels.hpp"

namespace advecta::internal::cpu {

/// The last cells of a row reach past its end, for entries that the periodic wrap puts at its
/// start. Those are copied into the row's padding before the update and back after it, so that the
/// vector loop has no special case. The other lanes in the padding compute values that nobody
/// reads.
template <bool back, class Real>
void wrap_rows(const Layout& layout, const Strip<Real>& strip) {
  const int length = layout.cells[0];
  for (int i = 2; i < layout.size; i += 2) {
    const int shift = -layout.velocities()[i][0];
    for (int x = std::max(0, length - shift); x < length; ++x) {
      const View<Real> periodic = strip.slots[i] + (shifted(x, shift, length) - shift);
      const View<Real> padding = strip.slots[i] + x;
      for (Index row = 0; row < strip.rows * strip.pitch; row += strip.pitch)
        (back ? periodic : padding)[row] = (back ? padding : periodic)[row];
    }
  }
}

/// No link of these rows may wrap along y unless all do: they then lie evenly spaced in each slot.
template <class Real>
Strip<Real> open_rows(const Sweep<Real>& sweep, int parity, Range ys, int z) {
  const Layout& layout = sweep.layout;
  const Cell corner{0, static_cast<int>(ys.first), z};
  Strip<Real> strip;
  strip.rows = ys.size();
  strip.length = layout.cells[0];
  strip.pitch = layout.pitch;
  strip.first = MediumPlace::of(sweep, corner);
  if (sweep.region.solid != nullptr) strip.solid = sweep.region.solid + strip.first.cell;
  for (int i = 0; i < layout.size; ++i) {
    const Vector<int> home = home_shift(i, layout.velocities()[i]);
    strip.slots[i] =
        sweep.populations + (layout.row_start(parity, i, home, corner[1], z) + home[0]);
  }
  wrap_rows<false>(layout, strip);
  return strip;
}

template <class Real>
void close_rows(const Sweep<Real>& sweep, const Strip<Real>& strip) {
  wrap_rows<true>(sweep.layout, strip);
}

}  // namespace advecta::internal::cpu
