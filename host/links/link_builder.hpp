// From a case's boundary conditions to the rule of each link.
#pragma once

#include "boundary/site.hpp"
#include "expression/quadrature.hpp"
#include "links/free_bounces.hpp"
#include "links/porous_links.hpp"
#include "links/walls.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

/// The side of a cell, on a surface whose flux names scalars.
struct ReactiveSide {
  Index cell = 0;
  int axis = 0;
  const Expression* flux = nullptr;
  int account = 0;
  double area = 1;   ///< of the true surface that it stands for, in sides
  double magic = 0;  ///< the product of the two σ there, if the weights follow the flux
};

class LinkBuilder {
 public:
  /// `is_sparse` is that of the solver.
  LinkBuilder(std::shared_ptr<const Plan> plan, int part, bool is_sparse = false);
  LinkBuilder(const LinkBuilder&) = delete;
  LinkBuilder& operator=(const LinkBuilder&) = delete;

  /// The rules at a time, in the user's units. The `rates` are needed if the weights follow the
  /// flux.
  const Links& build(double time, const MediumCells* rates = nullptr);
  /// Brings the unsteady rules of the last `build` to another time.
  const Links& update(double time);
  /// The same for a span in which they change linearly with a phase. That is zero at the time
  /// `from`, and one at the time `to`.
  const Links& update(double from, double to);
  /// The same for the weighted mean of some times.
  const Links& update_to_mean(std::span<const Instant> nodes);
  const Links& links() const { return links_; }
  /// Where this rank's cells touch an outflow of a scalar.
  const std::vector<BoundarySide>& outlet_sides() const { return outlet_sides_; }
  const std::vector<ReactiveSide>& reactive_sides() const { return reactive_sides_; }
  /// The values towards which the conditions have pulled so far, on this rank.
  const ValueRange& given_values() const { return given_values_; }

 private:
  using CellCrossings = std::array<std::optional<Crossing>, max_populations>;

  struct Share {
    Supply supply;
    double weight = 1;  ///< the link's part of a uniform unit value
  };

  template <class Visit>
  void visit_links(Index cell, const CellCrossings& crossings, Visit visit);
  std::array<Share, max_populations> share_supplies(Index cell, const CellCrossings& crossings);
  CellCrossings crossings_of(Index cell, std::uint32_t links) const;
  void start_with(std::span<const Index> cells, double time, const MediumCells* rates);
  void append(const LinkBuilder& later);
  void add_cell(Index cell);
  void add_rules(Index cell, std::uint32_t links);
  void add_porous_links(Index cell, std::uint32_t closed);
  void slow_rule();
  void note_side();
  double diffusivity_at(const Slot& slot, const Crossing& crossing) const;
  bool is_in_solid(Index cell) const { return plan_.grid().is_solid(cell); }
  Wall wall_of(const Slot& slot, const Crossing& crossing);
  Supply true_supply(const Slot& side, const Crossing& crossing);
  void add_link();
  void store_rule(const Slot& slot, const LinearSum& sum, int account, const Slot& outgoing);
  bool flow_borrows(const Slot& slot);
  bool add_exchange();
  void write_amounts(Links::Exchange& exchange) const;
  void write_rule();
  bool is_unsteady(const Condition& condition) const;
  Vector<double> carrying_velocity(const Slot& slot, const Vector<double>& position) const;
  int want(const Slot& donor);
  void number_donors();

  std::shared_ptr<const Plan> kept_plan_;
  const Plan& plan_;
  int part_;
  const PartDomain& domain_;
  const ScalarCase* scalar_;  ///< null for the flow
  bool on_links_;
  bool is_sparse_;

  Openings openings_;
  Crossings crossings_;
  std::optional<Crossings> flow_crossings_;
  FreeBounces free_bounces_;
  std::uint32_t may_bounce_ = 0;  ///< the links of the present cell that may go without a rule
  std::uint32_t bounces_ = 0;     ///< those that do, at the solid
  const MediumCells* rates_ = nullptr;  ///< during a build
  Site site_;
  LinearRule rule_;
  /// What the links of the present cell have borrowed from its rest population, and for whom.
  struct Loans {
    LinearSum sum;
    std::optional<int> account;
    bool is_unsteady = false;
  } loans_;
  Walls walls_;
  std::optional<Walls> flow_walls_;
  std::optional<PorousLinks> porous_;
  std::vector<BoundarySide> outlet_sides_;
  std::vector<ReactiveSide> reactive_sides_;
  Links links_;
  std::vector<Slot> wanted_;
  ValueRange given_values_;
};

}  // namespace advecta::internal
