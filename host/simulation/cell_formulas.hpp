// Formulas that may also use arrays of values for the cells.
#pragma once

#include <map>

#include "core/timetable.hpp"
#include "expression/profile.hpp"
#include "expression/quadrature.hpp"
#include "expression/split.hpp"

namespace advecta::internal {

/// By the dense index of a cell. The other cells have zero.
using FewValues = std::map<Index, double>;

/// A rate that depends on time, and the amounts to which it adds with their factors.
struct TimedRate {
  Expression rate;
  Quadrature quadrature;
  std::vector<std::pair<int, double>> shares;
};

/// What the host works out for a program at each step.
struct ProgramTiming {
  std::vector<Expression> clocks;
  Quadrature quadrature;
  bool is_affine = false;  ///< in its one clock, whose mean then gives that of the results
  std::vector<TimedRate> rates;
  int amount_count = 1;  ///< the first is zero
};
using TimedProgram = std::pair<FieldProgram, ProgramTiming>;

class CellFormulas {
 public:
  /// The grid must outlive this.
  explicit CellFormulas(const Grid& grid) : grid_(grid) {}

  Expression of(const Profile& profile);
  Expression of(FewValues values);
  /// One that is stored as the grid is. It must outlive this.
  Expression of(const Field* field, int component = 0) { return add(Component{field, component}); }

  /// The sum of rates that depend on time alone, each times its values. The host works it out for
  /// those few cells, so any number of them take one array.
  Expression of(std::span<const std::pair<Expression, FewValues>> rates);

  /// Sets the position and the arrays.
  void fill(Index cell, Variables& variables) const;
  TimedProgram program_for(const Formulas& formulas) const;

 private:
  using Component = std::pair<const Field*, int>;
  using Array = std::variant<Profile, std::shared_ptr<const FewValues>, Component>;
  Expression add(Array array);

  const Grid& grid_;
  std::vector<Array> arrays_;
  ProgramTiming timing_;  ///< of the rates
};

}  // namespace advecta::internal
