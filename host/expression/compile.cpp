#include "expression/compile.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>
#include <map>
#include <numbers>

#include "advecta/error.hpp"

namespace advecta::internal {
namespace {

using Type = Instruction::Type;

template <class Which>
Instruction instruction(Type type, Which which) {
  return {type, static_cast<std::uint8_t>(which)};
}

/// muParser reads the text and folds its constants. Each function is defined with a pointer to its
/// operation, by which it is known again in muParser's own program.
class Compiler {
 public:
  Compiler() {
    for (std::size_t i = 0; i < 4; ++i) parser_.DefineVar({"xyzt"[i]}, &variables_[i]);
    parser_.DefineConst("pi", std::numbers::pi);
    parser_.ClearFun();
    for (auto& [name, operation] : unary_) parser_.DefineFunUserData(name, call_unary, &operation);
    for (auto& [name, operation] : binary_)
      parser_.DefineFunUserData(name, call_binary, &operation);
    for (auto& [name, fold] : folds_) parser_.DefineFunUserData(name, call_fold, &fold);
  }

  bool knows(const std::string& name) const {
    return parser_.GetVar().contains(name) || parser_.GetConst().contains(name) ||
           parser_.GetFunDef().contains(name);
  }

  Expression translate(const std::string& text, const Names& names) && {
    for (const auto& [name, value] : names.constants) parser_.DefineConst(name, value);
    for (const auto& [name, curve] : tables_ = names.tables)
      parser_.DefineFunUserData(name, call_curve, &tables_[name]);
    for (int i = 0; i < std::min<int>(std::ssize(names.scalars), most_nameable_scalars); ++i) {
      if (const std::string& name = names.scalars[i]; is_identifier(name) && !knows(name))
        parser_.DefineVar(name, &variables_[static_cast<int>(Variable::first_scalar + i)]);
    }
    parser_.SetExpr(text);
    parser_.Eval();
    if (parser_.GetNumResults() != 1) throw InputError("write decimals with a point, not a comma");
    for (const mu::SToken* token = parser_.GetByteCode().GetBase(); token->Cmd != mu::cmEND;
         ++token)
      add(*token);
    return {std::move(program_)};
  }

 private:
  /// A function of any number of arguments.
  struct Fold {
    Binary operation;
    bool is_mean = false;
  };

  static double call_unary(void* operation, double a) {
    return result_of(*static_cast<Unary*>(operation), a);
  }
  static double call_curve(void* curve, double a) { return (*static_cast<TableView*>(curve))(a); }
  static double call_binary(void* operation, double a, double b) {
    return result_of(*static_cast<Binary*>(operation), a, b);
  }
  static double call_fold(void* data, const double* values, int count) {
    const Fold& fold = *static_cast<Fold*>(data);
    double result = values[0];
    for (int i = 1; i < count; ++i) result = result_of(fold.operation, result, values[i]);
    return fold.is_mean ? result / count : result;
  }

  void add(const mu::SToken& token) {
    if (const auto found = operators_.find(token.Cmd); found != operators_.end())
      return program_.push_back(instruction(Type::binary, found->second));
    if (token.Cmd == mu::cmIF || token.Cmd == mu::cmELSE) return;  // both branches are evaluated
    if (token.Cmd == mu::cmENDIF) return program_.push_back({Type::select});
    if (token.Cmd == mu::cmVAL) return program_.push_back({Type::number, 0, token.Val.data2});
    if (token.Cmd == mu::cmFUNC) return add_call(token.Fun.cb, token.Fun.argc);

    if (token.Cmd != mu::cmVAR && token.Cmd != mu::cmVARMUL && !powers_.contains(token.Cmd))
      throw InputError("it has an operation that advecta does not know");
    Instruction& variable =
        program_.emplace_back(instruction(Type::variable, token.Val.ptr - variables_.data()));
    if (token.Cmd == mu::cmVARMUL) {
      variable.factor = token.Val.data;
      variable.offset = token.Val.data2;
    } else if (token.Cmd != mu::cmVAR) {
      program_.push_back(instruction(Type::unary, powers_.at(token.Cmd)));
    }
  }

  /// muParser gives the count of a fold's arguments a minus sign.
  void add_call(const mu::generic_callable_type& function, int count) {
    void* data = function._pUserData;
    if (data == nullptr) {  // a leading + or -
      if (function.call_fun<1>(1.0) < 0)
        program_.push_back(instruction(Type::unary, Unary::negate));
    } else if (std::ranges::any_of(tables_,
                                   [&](const auto& table) { return &table.second == data; })) {
      program_.push_back({.type = Type::lookup, .curve = *static_cast<TableView*>(data)});
    } else if (count == 1) {
      program_.push_back(instruction(Type::unary, *static_cast<Unary*>(data)));
    } else if (count == 2) {
      program_.push_back(instruction(Type::binary, *static_cast<Binary*>(data)));
    } else {
      const Fold& fold = *static_cast<Fold*>(data);
      program_.insert(program_.end(), -count - 1, instruction(Type::binary, fold.operation));
      if (!fold.is_mean) return;
      program_.push_back({Type::number, 0, static_cast<double>(-count)});
      program_.push_back(instruction(Type::binary, Binary::divide));
    }
  }

  std::map<std::string, Unary> unary_{
      {"sin", Unary::sin},     {"cos", Unary::cos},     {"tan", Unary::tan},
      {"asin", Unary::asin},   {"acos", Unary::acos},   {"atan", Unary::atan},
      {"sinh", Unary::sinh},   {"cosh", Unary::cosh},   {"tanh", Unary::tanh},
      {"asinh", Unary::asinh}, {"acosh", Unary::acosh}, {"atanh", Unary::atanh},
      {"exp", Unary::exp},     {"log", Unary::log},     {"log2", Unary::log2},
      {"log10", Unary::log10}, {"sqrt", Unary::sqrt},   {"abs", Unary::abs},
      {"sign", Unary::sign},   {"floor", Unary::floor}, {"rint", Unary::rint},
      {"erf", Unary::erf},     {"erfc", Unary::erfc},   {"ln", Unary::log}};
  std::map<std::string, Binary> binary_{
      {"pow", Binary::pow}, {"mod", Binary::mod}, {"atan2", Binary::atan2}};
  std::map<std::string, Fold> folds_{{"min", {Binary::min}},
                                     {"max", {Binary::max}},
                                     {"sum", {Binary::add}},
                                     {"avg", {Binary::add, true}}};
  std::map<mu::ECmdCode, Binary> operators_{
      {mu::cmADD, Binary::add},    {mu::cmSUB, Binary::subtract}, {mu::cmMUL, Binary::multiply},
      {mu::cmDIV, Binary::divide}, {mu::cmPOW, Binary::pow},      {mu::cmLT, Binary::less},
      {mu::cmLE, Binary::at_most}, {mu::cmGT, Binary::greater},   {mu::cmGE, Binary::at_least},
      {mu::cmEQ, Binary::equal},   {mu::cmNEQ, Binary::unequal},  {mu::cmLAND, Binary::both},
      {mu::cmLOR, Binary::either}};
  std::map<mu::ECmdCode, Unary> powers_{{mu::cmVARPOW2, Unary::square},
                                        {mu::cmVARPOW3, Unary::cube},
                                        {mu::cmVARPOW4, Unary::fourth_power}};
  std::map<std::string, TableView> tables_;
  Variables variables_{};
  mu::Parser parser_;
  std::vector<Instruction> program_;
};

}  // namespace

Expression compile(const std::string& text, const Names& names) {
  try {
    return Compiler().translate(text, names);
  } catch (const mu::Parser::exception_type& error) {
    if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN) throw InputError(error.GetMsg());
    std::string more;
    for (const auto& [name, value] : names.constants) more += ", " + name;
    if (!more.empty()) more = "; the constants are" + more.substr(1);
    for (const auto& [name, curve] : names.tables) more += "; " + name + "(…) is a table";
    if (!names.scalars.empty())
      more += fmt::format("; a source, a flux or a diffusivity may also name {}",
                          fmt::join(names.scalars, ", "));
    throw InputError(fmt::format("'{}' is unknown; the variables are x, y, z and t{}",
                                 error.GetToken().substr(0, error.GetToken().find(' ')), more));
  }
}

bool is_identifier(const std::string& name) {
  constexpr std::size_t longest = 99;  // for muParser
  const auto is_letter = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  };
  return !name.empty() && name.size() <= longest && is_letter(name[0]) &&
         std::ranges::all_of(name, [&](char c) { return is_letter(c) || (c >= '0' && c <= '9'); });
}

bool is_built_in(const std::string& name) {
  return Compiler().knows(name);
}

}  // namespace advecta::internal
