// Polynomials with exact rational coefficients, in the symbols of a scheme.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

/// A variable of the polynomials.
struct Symbol {
  int index = 0;

  static Symbol derivative(int axis) { return {axis}; }
  static Symbol velocity(int axis) { return {3 + axis}; }
  static Symbol of(Parameter parameter) { return {6 + static_cast<int>(parameter)}; }
  static Symbol sigma(Group group) { return {first_sigma + static_cast<int>(group)}; }

  static constexpr int first_sigma = 6 + parameter_names.size();
  static constexpr int count = first_sigma + group_names.size();
};

enum class Notation { text, latex };

class Polynomial {
 public:
  Polynomial();
  Polynomial(int value);  // NOLINT(google-explicit-constructor): the equilibria write 3 * x
  /// Exactly the binary fraction that `value` is.
  explicit Polynomial(double value);
  explicit Polynomial(Symbol symbol);
  Polynomial(const Polynomial& other);
  Polynomial(Polynomial&& other) noexcept;
  Polynomial& operator=(Polynomial other) noexcept;
  ~Polynomial();

  friend Polynomial operator+(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);
  /// Throws `std::domain_error` if it leaves a remainder.
  friend Polynomial operator/(const Polynomial& a, const Polynomial& b);
  friend bool operator==(const Polynomial& a, const Polynomial& b);
  Polynomial operator-() const { return 0 - *this; }
  Polynomial& operator+=(const Polynomial& other) { return *this = *this + other; }

  bool is_zero() const;
  /// What multiplies symbolᵖᵒʷᵉʳ.
  Polynomial coefficient(Symbol symbol, int power) const;
  /// Of a polynomial without symbols.
  double value() const;
  /// The terms, each with its sign: "+ 3*alpha/4", "- Vx^2".
  std::vector<std::string> terms(Notation notation) const;
  std::string to_string(Notation notation = Notation::text) const;

 private:
  struct Data;
  std::unique_ptr<Data> data_;
};

}  // namespace advecta::internal
