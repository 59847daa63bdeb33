#include "simulation/cell_formulas.hpp"

#include "expression/clock.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {

Expression CellFormulas::of(const Profile& profile) {
  const std::optional<Expression> formula = profile.expression();
  return formula ? *formula : add(profile);
}

Expression CellFormulas::of(FewValues values) {
  for (int i = 0; i < std::ssize(arrays_); ++i) {
    const auto* known = std::get_if<1>(&arrays_[i]);
    if (known != nullptr && **known == values) return Expression::of(Variable::first_array + i);
  }
  return add(std::make_shared<const FewValues>(std::move(values)));
}

Expression CellFormulas::of(std::span<const std::pair<Expression, FewValues>> rates) {
  FewValues numbers;
  for (const auto& [rate, values] : rates) {
    TimedRate& timed = timing_.rates.emplace_back(TimedRate{rate});
    timed.quadrature.add(rate);
    for (const auto& [cell, value] : values) {
      const auto [place, is_new] = numbers.emplace(cell, timing_.amount_count);
      timing_.amount_count += is_new ? 1 : 0;
      timed.shares.emplace_back(static_cast<int>(place->second), value);
    }
  }
  Expression amount = of(std::move(numbers));
  amount.program.push_back({Instruction::Type::amount});
  return amount;
}

Expression CellFormulas::add(Array array) {
  const Variable variable = Variable::first_array + static_cast<int>(arrays_.size());
  if (variable == Variable::helper) throw too_many_places();
  arrays_.push_back(std::move(array));
  return Expression::of(variable);
}

void CellFormulas::fill(Index cell, Variables& variables) const {
  const Vector<double> position = grid_.centre(cell_at(grid_.cells, cell));
  std::ranges::copy(position, variables.begin());
  auto* value = &variables[static_cast<int>(Variable::first_array)];
  for (const Array& array : arrays_) {
    if (const auto* few = std::get_if<1>(&array)) {
      const auto found = (*few)->find(cell);
      *value++ = found != (*few)->end() ? found->second : 0;
    } else if (const auto* part = std::get_if<Component>(&array)) {
      const auto [field, component] = *part;
      *value++ = (*field)[grid_.number_of(cell) * field->components() + component];
    } else {
      *value++ = std::get<Profile>(array).if_finite(position, 0).value_or(0);
    }
  }
}

TimedProgram CellFormulas::program_for(const Formulas& formulas) const {
  SplitProgram parts = split(formulas);
  FieldProgram program{std::move(parts.code)};
  for (std::size_t i = 0; i < parts.places.size(); ++i)
    program.places.push_back(Field::stored_like(grid_, 1, Precision::float64));
  const Numbering numbers = grid_.numbering();
  const Range rows = parts.places.empty() ? Range{} : grid_.own_rows();
  parallel_for(rows.size(), [&, variables = Variables{}](Index k) mutable {
    const Index row = rows.first + k;
    numbers.for_each_in_row(row, [&, first = numbers.of_row(row).first](int x, int n) {
      fill(row * grid_.cells[0] + x, variables);
      for (std::size_t i = 0; i < parts.places.size(); ++i)
        program.places[i].as<double>()[first + n] = parts.places[i].evaluate(variables.data());
    });
  });
  ProgramTiming timing = timing_;
  timing.clocks = std::move(parts.clocks);
  ClockFinder finder(Dependence::affine);
  for (const Expression& result : formulas.results) {
    timing.quadrature.add(result);
    finder.add(result);
  }
  timing.is_affine = finder.clock() && timing.clocks.size() == 1;
  return {std::move(program), std::move(timing)};
}

}  // namespace advecta::internal
