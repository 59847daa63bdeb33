#include "analysis/polynomial.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <stdexcept>

// Last, because FLINT defines macros with common names.
// From version 3.2 on, FLINT declares its functions for GMP only if this comes first.
#include <gmp.h>

#include <flint/fmpq_mpoly.h>

namespace advecta::internal {
namespace {

const fmpq_mpoly_ctx_struct* ring() {
  static const fmpq_mpoly_ctx_struct context = [] {
    fmpq_mpoly_ctx_struct made;
    fmpq_mpoly_ctx_init(&made, Symbol::count, ORD_LEX);
    return made;
  }();
  return &context;
}

struct Rational {
  Rational() { fmpq_init(value); }
  Rational(const Rational&) = delete;
  Rational& operator=(const Rational&) = delete;
  ~Rational() { fmpq_clear(value); }
  fmpq_t value;
};

std::string digits(const fmpz* integer) {
  std::string text(fmpz_sizeinbase(integer, 10) + 2, '\0');
  return fmpz_get_str(text.data(), 10, integer);
}

std::string symbol_name(int index, Notation notation) {
  const bool latex = notation == Notation::latex;
  if (index < 3) return fmt::format("{}{}", latex ? "\\partial_" : "d", "xyz"[index]);
  if (index < 6) return fmt::format("{}{}", latex ? "V_" : "V", "xyz"[index - 3]);
  if (index < Symbol::first_sigma) {
    std::string name = parameter_names.at(index - 6);
    if (!latex || name.size() == 1) return name;
    return name.size() == 2 ? fmt::format("{}_{}", name[0], name[1]) : "\\" + name;
  }
  std::string name = group_names.at(index - Symbol::first_sigma);
  if (!latex) return "sigma_" + name;
  std::ranges::replace(name, '_', ' ');
  return fmt::format("\\sigma_{{\\text{{{}}}}}", name);
}

}  // namespace

struct Polynomial::Data {
  Data() { fmpq_mpoly_init(value, ring()); }
  Data(const Data&) = delete;
  Data& operator=(const Data&) = delete;
  ~Data() { fmpq_mpoly_clear(value, ring()); }
  fmpq_mpoly_t value;
};

Polynomial::Polynomial() : data_(std::make_unique<Data>()) {}

Polynomial::Polynomial(int value) : Polynomial() {
  fmpq_mpoly_set_si(data_->value, value, ring());
}

Polynomial::Polynomial(double value) : Polynomial() {
  mpq_t binary;
  mpq_init(binary);
  mpq_set_d(binary, value);
  Rational exact;
  fmpq_set_mpq(exact.value, binary);
  mpq_clear(binary);
  fmpq_mpoly_set_fmpq(data_->value, exact.value, ring());
}

Polynomial::Polynomial(Symbol symbol) : Polynomial() {
  fmpq_mpoly_gen(data_->value, symbol.index, ring());
}

Polynomial::Polynomial(const Polynomial& other) : Polynomial() {
  fmpq_mpoly_set(data_->value, other.data_->value, ring());
}

Polynomial::Polynomial(Polynomial&& other) noexcept = default;
Polynomial::~Polynomial() = default;

Polynomial& Polynomial::operator=(Polynomial other) noexcept {
  data_.swap(other.data_);
  return *this;
}

Polynomial operator+(const Polynomial& a, const Polynomial& b) {
  Polynomial result;
  fmpq_mpoly_add(result.data_->value, a.data_->value, b.data_->value, ring());
  return result;
}

Polynomial operator-(const Polynomial& a, const Polynomial& b) {
  Polynomial result;
  fmpq_mpoly_sub(result.data_->value, a.data_->value, b.data_->value, ring());
  return result;
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  Polynomial result;
  fmpq_mpoly_mul(result.data_->value, a.data_->value, b.data_->value, ring());
  return result;
}

Polynomial operator/(const Polynomial& a, const Polynomial& b) {
  Polynomial result;
  if (b.is_zero() ||
      fmpq_mpoly_divides(result.data_->value, a.data_->value, b.data_->value, ring()) == 0) {
    throw std::domain_error("the polynomials do not divide");
  }
  return result;
}

bool operator==(const Polynomial& a, const Polynomial& b) {
  return fmpq_mpoly_equal(a.data_->value, b.data_->value, ring()) != 0;
}

bool Polynomial::is_zero() const {
  return fmpq_mpoly_is_zero(data_->value, ring()) != 0;
}

Polynomial Polynomial::coefficient(Symbol symbol, int power) const {
  const slong variable = symbol.index;
  const ulong exponent = power;
  Polynomial result;
  fmpq_mpoly_get_coeff_vars_ui(result.data_->value, data_->value, &variable, &exponent, 1, ring());
  return result;
}

double Polynomial::value() const {
  if (fmpq_mpoly_is_fmpq(data_->value, ring()) == 0) throw std::domain_error("not a number");
  Rational exact;
  fmpq_mpoly_get_fmpq(exact.value, data_->value, ring());
  return fmpq_get_d(exact.value);
}

std::vector<std::string> Polynomial::terms(Notation notation) const {
  const bool latex = notation == Notation::latex;
  std::vector<std::string> all;
  for (slong term = fmpq_mpoly_length(data_->value, ring()) - 1; term >= 0; --term) {
    Rational factor;
    fmpq_mpoly_get_term_coeff_fmpq(factor.value, data_->value, term, ring());
    const char sign = fmpq_sgn(factor.value) < 0 ? '-' : '+';
    fmpq_abs(factor.value, factor.value);
    std::array<ulong, Symbol::count> powers{};
    fmpq_mpoly_get_term_exp_ui(powers.data(), data_->value, term, ring());

    std::vector<std::string> factors{digits(fmpq_numref(factor.value))};
    for (int i = 0; i < Symbol::count; ++i) {
      if (powers[i] == 0) continue;
      factors.push_back(symbol_name(i, notation) +
                        (powers[i] > 1 ? fmt::format("^{}", powers[i]) : ""));
    }
    if (factors.size() > 1 && factors.front() == "1") factors.erase(factors.begin());
    std::string text = fmt::format("{}", fmt::join(factors, latex ? " " : "*"));
    if (const std::string below = digits(fmpq_denref(factor.value)); below != "1") {
      text = latex ? fmt::format("\\frac{{{}}}{{{}}}", text, below)
                   : fmt::format("{}/{}", text, below);
    }
    all.push_back(fmt::format("{} {}", sign, text));
  }
  return all;
}

std::string Polynomial::to_string(Notation notation) const {
  if (is_zero()) return "0";
  const std::string text = fmt::format("{}", fmt::join(terms(notation), " "));
  return (text.front() == '-' ? "-" : "") + text.substr(2);
}

}  // namespace advecta::internal
