// From a case's boundary conditions to the rule of each link.
#pragma once

#include "boundary/crossings.hpp"
#include "core/layers.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

class LinkBuilder {
 public:
  /// The plan must outlive the builder.
  LinkBuilder(const Plan& plan, int part);

  /// The rules at a time, in the user's units.
  const Links& build(double time);
  /// Brings the unsteady rules of the last `build` to another time.
  const Links& update(double time);
  const Links& links() const { return links_; }
  /// Of the fixed and ambient values so far, on this rank.
  const ValueRange& given_values() const { return given_values_; }

 private:
  using CellCrossings = std::array<std::optional<Crossing>, max_populations>;

  /// What the sides of a cell with a flux or a transfer condition put into a link.
  struct Supply {
    double flux = 0;
    double rate = 0;
    double weight = 1;  ///< the link's part of a uniform unit value
  };

  std::array<Supply, max_populations> supplies(Index cell, const CellCrossings& crossings);
  bool is_unsteady(const Condition& condition) const;
  Links::Link& add_link(const Slot& slot, const Crossing& crossing);
  void add_term(const Slot& tap, double weight);
  void evaluate(Links::Link& link, const Crossing& crossing, const Supply& supply);
  const CellValues& weights_at(const Vector<double>& velocity);
  Vector<double> in_lattice_units(const VectorProfile& velocity,
                                  const Vector<double>& position) const;
  Vector<double> carrying_velocity(const Slot& slot, const Vector<double>& position) const;
  void number_taps();
  void share_taps(std::span<std::uint32_t> tapped);

  const Plan& plan_;
  const Part& part_;
  const ScalarCase* scalar_;  ///< null for the flow
  Crossings crossings_;
  std::optional<Crossings> flow_crossings_;
  std::vector<Index> cells_;
  double time_ = 0;
  Links links_;
  bool has_taps_ = false;
  std::vector<Slot> term_slots_;
  std::vector<Slot> outgoing_slots_;
  std::optional<std::pair<Vector<double>, CellValues>> last_weights_;
  ValueRange given_values_;
};

}  // namespace advecta::internal
