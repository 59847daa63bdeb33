// A scalar that is being solved for, as vectors in a device's memory.
#pragma once

#include "core/solver.hpp"
#include "linear/multigrid.hpp"
#include "steady/volumes.hpp"

namespace advecta::internal {

/// A vector has a value for each of the rank's own cells, in the order of the multigrid.
class Unknown {
 public:
  using Vector = DeviceArray<double>;
  using Terms = std::initializer_list<std::pair<double, const Vector&>>;

  /// The solver and the part must outlive this. It `reacts` if its source names scalars.
  Unknown(Solver& solver, int index, const Part& part, const Volumes& volumes, bool reacts);

  int index() const { return index_; }
  const Part& part() const { return part_; }
  bool reacts() const { return reacts_; }
  const SettlingArrays& arrays() const { return arrays_; }
  Multigrid& multigrid() { return multigrid_; }
  Index size() const { return multigrid_.size(); }
  Vector new_vector() const { return multigrid_.new_vector(); }

  void collect(AnyArray from, const Vector& to, double factor = 1) const {
    device_.run(size(), Collect{places_.data(), from, to.data(), factor});
  }
  void scatter(const Vector& from, AnyArray to, double least = -INFINITY) const {
    device_.run(size(), Scatter{places_.data(), from.data(), to, least});
  }

  /// to = Σ factor · vector
  void combine(const Vector& to, Terms terms) const;

  // Over all ranks.
  Extent::Sum extent(const Vector& vector) const {
    return part_.grid.ranks().sum(device_.sum(size(), Extent{vector.data()}));
  }
  double product(const Vector& a, const Vector& b) const {
    return part_.grid.ranks().sum(device_.sum(size(), InnerProducts{a.data(), {b.data()}})[0]);
  }
  double root_mean_square(const Extent::Sum& extent) const {
    return std::sqrt(extent.squares / count_);
  }
  /// The same about the mean.
  double variation(const Extent::Sum& extent) const {
    return std::sqrt(std::max(0.0, extent.squares - extent.total * extent.total / count_) / count_);
  }

  // Between the device and the host.
  std::vector<double> read(const Vector& vector) const { return vector.read(device_, size()); }
  void write(const Vector& vector, std::span<const double> values) const {
    vector.write(device_, 0, values);
  }
  /// The field is stored as the grid is.
  std::vector<double> at_nodes(const Field& field) const;

 private:
  ArrayDevice& device_;
  int index_;
  const Part& part_;
  bool reacts_;
  SettlingArrays arrays_;
  Multigrid multigrid_;
  DeviceArray<int> places_;  ///< of the nodes in the solver's arrays
  double count_;
};

}  // namespace advecta::internal
