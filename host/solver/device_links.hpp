// A part's boundary links in a device's memory.
#pragma once

#include <set>
#include <vector>

#include "advecta/internal/kernel/device.hpp"
#include "core/grid.hpp"
#include "core/links.hpp"

namespace advecta::internal {

template <class Real>
class DeviceLinks {
 public:
  /// What a link with one donor takes. The host holds the tables too, while it uploads them.
  static constexpr int table_bytes =
      sizeof(LinkRule<Real>) + sizeof(Booking) + sizeof(DonorWeight<Real>) + sizeof(Entries);
  static constexpr int saved_bytes = 2 * sizeof(Real);

  /// Uploads the links, and points `sweep.links` at them.
  void set(Device<Real>& device, const Grid& grid, const Links& links, Sweep<Real>& sweep);
  /// Uploads the unsteady ones again.
  void update(Device<Real>& device, const Links& links, LinkTable<Real>& table);
  /// Those that have a link here.
  const std::set<int>& accounts() const { return accounts_; }

 private:
  /// The host keeps its copy only if some of it is unsteady.
  template <class T>
  struct Mirrored {
    std::vector<T> on_host;
    DeviceArray<T> on_device;

    const T* upload(Device<Real>& device, bool keep) {
      on_device.assign(device.arrays(), on_host);
      if (!keep) on_host = std::vector<T>();
      return on_device.data();
    }
    void upload_again(Device<Real>& device, Range range) const {
      on_device.write(device.arrays(), range.first,
                      std::span(on_host).subspan(range.first, range.size()));
    }
  };

  std::set<int> accounts_;
  Mirrored<LinkRule<Real>> rules_;
  Mirrored<Booking> bookings_;
  Mirrored<DonorWeight<Real>> terms_;
  Mirrored<ExchangeRule<Real>> exchanges_;
  Mirrored<Real> amplitudes_;
  Mirrored<SwapRule> swaps_;
  Mirrored<Entries> donors_;
  Mirrored<LinkStart> row_starts_;
  Mirrored<FluidWord> wall_words_;
  Mirrored<LinkStart> wall_starts_;
  Mirrored<CellBounces> bounces_;
  std::array<DeviceArray<Real>, 2> saved_;
  std::array<DeviceArray<Real>, 2> carried_;
  DeviceArray<Gain<Real>> gains_;
};

}  // namespace advecta::internal
